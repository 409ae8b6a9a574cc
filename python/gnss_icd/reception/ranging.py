"""Turns code phases into pseudoranges, with the time of week that the messages give."""

from fractions import Fraction

from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.gps_time import WEEK_S, wrap
from gnss_icd.navigation.path import TYPICAL_FLIGHT_S
from gnss_icd.reception.clocks import SatelliteClocks
from gnss_icd.reception.smoothing import CarrierSmoother
from gnss_icd.signals.catalog import find_signal

_WEEK_MS = 1000 * WEEK_S
# The receiver's clock is set again when no satellite's flight time looks like one any more.
_LARGEST_CLOCK_ERROR_S = 0.1


class Ranging:
    """The receiver's clock is the sample count plus a whole number of milliseconds."""

    def __init__(self) -> None:
        self._clocks = SatelliteClocks()
        self._smoothers: dict[str, CarrierSmoother] = {}
        self._clock_ms: int | None = None

    def add_message(self, message: Record) -> None:
        self._clocks.add_message(message)

    def observe(self, measurements: Record) -> Record:
        signal, t = find_signal(measurements["signal"]), measurements["t"]
        tracked = measurements["satellites"]
        # Each satellite's time when t was zero, had its range been as it is now.
        origins = {}
        for each in tracked:
            if (sent := self._clocks.time_sent(signal, each)) is not None:
                origins[each["prn"]] = sent - Fraction(t)
        self._set_clock(list(origins.values()))

        smoother = self._smoothers.setdefault(signal.name, CarrierSmoother(signal))
        satellites = []
        for each, noise_m, sigma_m in smoother.update(t, tracked):
            pseudorange_m = smoothed_m = None
            if each["prn"] in origins:
                pseudorange_m = SPEED_OF_LIGHT * self._flight_s(origins[each["prn"]])
                smoothed_m = pseudorange_m - noise_m
            satellites.append(
                {
                    "prn": each["prn"],
                    "pseudorange_m": pseudorange_m,
                    "smoothed_pseudorange_m": smoothed_m,
                    "smoothed_sigma_m": sigma_m,
                    # It grows with the range, as in RINEX.
                    "carrier_phase_cycles": -each["carrier_cycles"],
                    "doppler_hz": each["doppler_hz"],
                    "cn0_dbhz": each["cn0_dbhz"],
                    "phase_locked": each["phase_locked"],
                    "lock_time_s": each["lock_time_s"],
                }
            )
        tow = None if self._clock_ms is None else (self._clock_ms / 1000 + t) % WEEK_S
        return {
            "type": "observables",
            "t": t,
            "signal": signal.name,
            "tow": tow,
            "satellites": satellites,
        }

    def _flight_s(self, origin: Fraction) -> float:
        assert self._clock_ms is not None
        return float(wrap(Fraction(self._clock_ms, 1000) - origin, WEEK_S))

    def _set_clock(self, origins: list[Fraction]) -> None:
        if origins and (
            self._clock_ms is None
            or min(abs(self._flight_s(origin) - TYPICAL_FLIGHT_S) for origin in origins)
            > _LARGEST_CLOCK_ERROR_S
        ):
            self._clock_ms = round(1000 * (origins[0] + TYPICAL_FLIGHT_S)) % _WEEK_MS
