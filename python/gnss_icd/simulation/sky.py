"""The samples that an antenna would deliver in a scenario."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from gnss_icd._kernels import PIECE, Emitter, Synthesizer
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.signals.band import Band
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.cnav2_broadcast import Cnav2Broadcast
from gnss_icd.simulation.cnav_broadcast import CnavBroadcast
from gnss_icd.simulation.constellation import Constellation
from gnss_icd.simulation.emission import NODES, Broadcast, Emission
from gnss_icd.simulation.link import Link
from gnss_icd.simulation.lnav_broadcast import LnavBroadcast
from gnss_icd.simulation.navic_broadcast import NavicBroadcast
from gnss_icd.simulation.scenario import Scenario

BROADCASTS: dict[str, Callable[[Constellation, int], Broadcast]] = {
    "lnav": LnavBroadcast,
    "cnav": CnavBroadcast,
    "cnav2": Cnav2Broadcast,
    "navic-l1": NavicBroadcast,
}

# Over this time a cubic follows the range of a fixed receiver to far below a micrometre.
_SEGMENT_S = 1.0
# Each axis has this RMS with a full sky, which leaves five sigma below full scale.
_FULL_SKY_RMS = 0.2
_FULL_SKY_SATELLITES = 16
_CN0_RANGE_DBHZ = (0, 120)


class Sky:
    def __init__(
        self,
        scenarios: Mapping[str, Scenario],
        prns: Mapping[Signal, Sequence[int]],
        band: Band,
        cn0_dbhz: float | None,
        seed: int,
    ) -> None:
        """There is a scenario for each system.

        `cn0_dbhz` is each signal's power before the band limit; None gives no noise.
        """
        self._scenarios = scenarios
        self._prns = prns
        self._band = band
        satellites = sorted({(signal.system, prn) for signal in prns for prn in prns[signal]})
        self._links = {(system, prn): Link(scenarios[system], prn) for system, prn in satellites}
        self._emissions: dict[tuple[str, int], list[Emission]] = {}
        self._segment_samples = PIECE * round(_SEGMENT_S * band.sample_rate / PIECE)
        self._segment_start = next(iter(scenarios.values())).start

        emitters = sum(min(len(each), _FULL_SKY_SATELLITES) for each in prns.values())
        noise_to_signal = _noise_to_signal(band, cn0_dbhz)
        self._amplitude = _FULL_SKY_RMS * math.sqrt(2 / (emitters + noise_to_signal))
        noise_sigma = self._amplitude * math.sqrt(noise_to_signal / 2)
        if not isinstance(seed, int) or not 0 <= seed < 1 << 64:
            raise InputError(f"the seed must be a whole number from 0 to 2^64 - 1, not {seed!r}")
        # The bands of one scenario must not have the same noise.
        band_number = round(max(signal.carrier_hz for signal in prns) - L1_HZ)
        self._synthesizer = Synthesizer(noise_sigma, (seed + band_number) % (1 << 64))

    def visible_satellites(self) -> list[tuple[str, int]]:
        """Their systems and PRNs, at the start of the next segment."""
        time = GpsTime.from_seconds(self._segment_start)
        return [satellite for satellite, link in self._links.items() if link.advance(time)]

    def render(self, out: Samples) -> None:
        """Fills `out` with the next samples, which do not depend on how calls divide them."""
        done = 0
        while (done := done + self._synthesizer.render(out[done:])) < len(out):
            self._synthesizer.begin_segment(self._next_emitters(), self._segment_samples)

    def _next_emitters(self) -> list[Emitter]:
        start = self._segment_start
        length_s = self._segment_samples / Fraction(self._band.sample_rate)
        times = [GpsTime.from_seconds(start + node * length_s) for node in NODES]
        self._emissions = {
            satellite: self._emissions.get(satellite) or self._new_emissions(*satellite)
            for satellite in self.visible_satellites()
        }
        emitters = []
        for satellite, emissions in self._emissions.items():
            delays = [self._links[satellite].delay(time) for time in times]
            emitters += [each.emitter(start, length_s, delays) for each in emissions]
        self._segment_start += length_s
        return emitters

    def _new_emissions(self, system: str, prn: int) -> list[Emission]:
        return [
            Emission(signal, prn, self._band, self._broadcast(signal, prn), self._amplitude)
            for signal, prns in self._prns.items()
            if signal.system == system and prn in prns
        ]

    def _broadcast(self, signal: Signal, prn: int) -> Broadcast | None:
        scenario = self._scenarios[signal.system]
        if scenario.l2p_data or signal.message != "lnav":
            return BROADCASTS[signal.message](scenario.constellation, prn)
        return None if signal.data_can_be_off else LnavBroadcast(scenario.constellation, prn, False)


def _noise_to_signal(band: Band, cn0_dbhz: float | None) -> float:
    if cn0_dbhz is None:
        return 0.0
    if not _CN0_RANGE_DBHZ[0] <= cn0_dbhz <= _CN0_RANGE_DBHZ[1]:
        raise InputError(
            f"C/N0 must be {_CN0_RANGE_DBHZ[0]} to {_CN0_RANGE_DBHZ[1]} dB-Hz, not {cn0_dbhz:g}"
        )
    # Taking the real part folds the noise of the negative frequencies onto the signal.
    noise_bandwidth_hz = band.sample_rate / 2 if band.real else band.sample_rate
    return noise_bandwidth_hz / math.pow(10, cn0_dbhz / 10)
