"""The true delay from one satellite to the receiver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from gnss_icd.navigation.atmosphere import troposphere_delay_m
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.path import trace_back
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.group_delays import inter_signal_corrections
from gnss_icd.simulation.scenario import Scenario

# Two data sets disagree by up to a few metres, and a real satellite does not jump from one to the
# other. The truth moves over to the new set in this time.
_CUTOVER_BLEND_S = 60.0


@dataclass(frozen=True)
class Delay:
    """The receiver's GPS time less the satellite's clock, as the signal shows it."""

    common_s: float
    l1_ionosphere_s: float
    group_delays: Mapping[str, float]

    def _ionosphere_s(self, signal: Signal) -> float:
        return (L1_HZ / signal.carrier_hz) ** 2 * self.l1_ionosphere_s

    def code_s(self, signal: Signal) -> float:
        return self.common_s + self._ionosphere_s(signal) + signal.group_delay_s(self.group_delays)

    def carrier_s(self, signal: Signal) -> float:
        return self.common_s - self._ionosphere_s(signal)


class Link:
    """Must be asked in order of time."""

    def __init__(self, scenario: Scenario, prn: int) -> None:
        self._prn = prn
        self._scenario = scenario
        self._ionosphere = scenario.constellation.ionosphere(GpsTime.from_seconds(scenario.start))
        self._current: Ephemeris | None = None
        self._fading: tuple[Ephemeris, GpsTime] | None = None

    def advance(self, time: GpsTime) -> bool:
        """Takes up the data set of `time`, and tells whether the satellite is above the horizon."""
        ephemeris = self._scenario.constellation.data_set(self._prn, time)
        if self._fading and time - self._fading[1] >= _CUTOVER_BLEND_S:
            self._fading = None
        if ephemeris is None:
            self._current = self._fading = None
            return False
        if ephemeris != self._current and not self._fading:
            self._fading = (self._current, time) if self._current else None
            self._current = ephemeris
        place = self._scenario.place
        return place.look_angles(ephemeris.state(time).position_m - place.ecef_m)[1] > 0

    def delay(self, time: GpsTime) -> Delay:
        assert self._current is not None
        terms = self._terms(self._current, time)
        if self._fading:
            progress = min((time - self._fading[1]) / _CUTOVER_BLEND_S, 1.0)
            old_share = (1 + math.cos(math.pi * progress)) / 2
            old_terms = self._terms(self._fading[0], time)
            terms = [
                new + old_share * (old - new) for new, old in zip(terms, old_terms, strict=True)
            ]
        return Delay(
            terms[0], terms[1], dict(zip(_group_delays(self._current), terms[2:], strict=True))
        )

    def _terms(self, ephemeris: Ephemeris, time: GpsTime) -> list[float]:
        scenario, place = self._scenario, self._scenario.place
        offset_s = scenario.constellation.time_offset_s
        line_of_sight, state = trace_back(ephemeris, place.ecef_m, time + offset_s)
        azimuth, elevation = place.look_angles(line_of_sight)
        path_m, ionosphere_m = math.hypot(*line_of_sight), 0.0
        if scenario.troposphere:
            path_m += troposphere_delay_m(place, elevation)
        if scenario.ionosphere:
            ionosphere_m = self._ionosphere.delay_m(place, azimuth, elevation, time.tow, L1_HZ)
        return [
            path_m / SPEED_OF_LIGHT - state.clock_s - offset_s,
            ionosphere_m / SPEED_OF_LIGHT,
            *_group_delays(ephemeris).values(),
        ]


def _group_delays(ephemeris: Ephemeris) -> dict[str, float]:
    delays = ephemeris.delays()
    if ephemeris.message == "lnav":
        return delays | inter_signal_corrections(ephemeris.prn, delays["t_gd"])
    return delays
