"""Turns code phases into pseudoranges, with the time of week that the messages give."""

import functools
from collections.abc import Iterable, Iterator
from fractions import Fraction

from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.path import TYPICAL_FLIGHT_S
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.reception.observables.carrier_phase import CarrierPhases
from gnss_icd.reception.observables.clocks import SatelliteClocks
from gnss_icd.reception.observables.smoothing import (
    DLL_MEMORY_S,
    CarrierSmoother,
    Reading,
    Smoothed,
    code_minus_carrier_m,
)
from gnss_icd.reception.tracking.locks import is_code_locked, relative_lock_time_s
from gnss_icd.registry import SYSTEMS
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_WEEK_MS = 1000 * WEEK_S
# The receiver's clock is set again when no satellite's flight time looks like one any more.
_LARGEST_CLOCK_ERROR_S = 0.1
_PASSED_ON = ("doppler_hz", "cn0_dbhz", "phase_locked", "lock_time_s")
_OF_THE_BAND = ("interval_s", "allan_deviation")


def _history(signal: Signal, rows: list[list[float]]) -> list[list[float]]:
    """From changes of the code and carrier phase to those of the range and the RINEX phase."""
    period_s = float(signal.period_s)
    return [
        [seconds, SPEED_OF_LIGHT * (seconds - periods * period_s), -cycles, doppler_hz]
        for seconds, periods, cycles, doppler_hz in rows
    ]


class _SignalRanging:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._smoother = CarrierSmoother(signal)
        self._t = 0.0
        self.clocks = SatelliteClocks(signal)
        self.phases = CarrierPhases(signal)

    def observe(self, t: float, tracked: list[Record]) -> list[tuple[Record, Smoothed]]:
        """Each satellite's carrier keys, and what smoothing makes of its code."""
        # A slip of half a cycle is nothing to the smoother, but a DLL that is settling is.
        unbroken_s, self._t = t - self._t + DLL_MEMORY_S, t
        readings = {
            each["prn"]: Reading(
                code_minus_carrier_m(self._signal, t, each),
                each["cn0_dbhz"],
                relative_lock_time_s(each) >= unbroken_s,
            )
            for each in tracked
        }
        smoothed = self._smoother.update(t, readings)
        return [(self.phases.observe(t, each), smoothed[each["prn"]]) for each in tracked]


class Ranging:
    """The receiver's clock is the sample count plus a whole number of milliseconds."""

    def __init__(self) -> None:
        self._signals = functools.cache(lambda name: _SignalRanging(find_signal(name)))
        self._clock_ms: int | None = None
        self._stepped_ms = 0

    def process(self, records: Iterable[Record]) -> Iterator[Record]:
        """From messages and measurements, in order of time, to observables."""
        for record in records:
            if record.get("type") == "message":
                self.add_message(record)
            elif record.get("type") == "measurements":
                yield self.observe(record)

    def add_message(self, message: Record) -> None:
        if "track" in message:
            own = self._signals(message["signal"])
            own.phases.add_message(message)
            own.clocks.add_message(message)

    def observe(self, measurements: Record) -> Record:
        signal, t = find_signal(measurements["signal"]), measurements["t"]
        tracked = measurements["satellites"]
        clocks = self._signals(signal.name).clocks
        behind_gps_s = SYSTEMS[signal.system].behind_gps_s
        origins = {prn: own + behind_gps_s for prn, own in clocks.origins(t, tracked).items()}
        self._set_clock(list(origins.values()))

        satellites, observed = [], self._signals(signal.name).observe(t, tracked)
        for each, (carrier, smoothed) in zip(tracked, observed, strict=True):
            origin = None if each.get("coasting") else origins.get(each["prn"])
            pseudorange_m = None if origin is None else SPEED_OF_LIGHT * self._flight_s(origin)
            # A step of the clock is in the phase as it is in the range.
            carrier["carrier_phase_cycles"] += self._stepped_ms * (signal.carrier_hz / 1000)
            passed_on = satellite_keys(signal.system, each["prn"])
            passed_on |= {key: each[key] for key in _PASSED_ON}
            passed_on["code_locked"] = is_code_locked(each)
            if "history" in each:
                passed_on["history"] = _history(signal, each["history"])
            if clocks.is_rough:
                passed_on["rough_pseudorange_m"], pseudorange_m = pseudorange_m, None
            if pseudorange_m is None and not each.get("coasting"):
                sent_s = each["period_fraction"] * float(signal.period_s)
                passed_on["ambiguous_pseudorange_m"] = SPEED_OF_LIGHT * ((t - sent_s) % 1e-3)
            satellites.append(passed_on | smoothed.to_keys(pseudorange_m) | carrier)
        tow = None if self._clock_ms is None else (self._clock_ms / 1000 + t) % WEEK_S
        return {
            "type": "observables",
            "t": t,
            "signal": signal.name,
            "tow": tow,
            "satellites": satellites,
            "time_jump_s": clocks.take_jump_s(),
        } | {key: measurements[key] for key in _OF_THE_BAND if key in measurements}

    def _flight_s(self, origin: Fraction) -> float:
        assert self._clock_ms is not None
        return float(wrap(Fraction(self._clock_ms, 1000) - origin, WEEK_S))

    def _set_clock(self, origins: list[Fraction]) -> None:
        if origins and (
            self._clock_ms is None
            or min(abs(self._flight_s(origin) - TYPICAL_FLIGHT_S) for origin in origins)
            > _LARGEST_CLOCK_ERROR_S
        ):
            clock_ms = round(1000 * (origins[0] + TYPICAL_FLIGHT_S)) % _WEEK_MS
            if self._clock_ms is not None:
                self._stepped_ms += wrap(clock_ms - self._clock_ms, _WEEK_MS)
            self._clock_ms = clock_ms
