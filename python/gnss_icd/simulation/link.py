"""The true delay from one satellite to the receiver."""

import math
from dataclasses import dataclass

from gnss_icd.navigation.atmosphere import troposphere_delay_m
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.path import trace_back
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.simulation.scenario import Scenario

# Two data sets disagree by up to a few metres, and a real satellite does not jump from one to the
# other. The truth moves over to the new set in this time.
_CUTOVER_BLEND_S = 60.0


@dataclass(frozen=True)
class Delay:
    """The receiver's GPS time less the satellite's clock, as the signal shows it."""

    common_s: float
    l1_ionosphere_s: float
    t_gd: float

    def _dispersion(self, carrier_hz: float) -> float:
        return (L1_HZ / carrier_hz) ** 2

    def code_s(self, carrier_hz: float) -> float:
        return self.common_s + self._dispersion(carrier_hz) * (self.t_gd + self.l1_ionosphere_s)

    def carrier_s(self, carrier_hz: float) -> float:
        return self.common_s - self._dispersion(carrier_hz) * self.l1_ionosphere_s


class Link:
    """Must be asked in order of time."""

    def __init__(self, scenario: Scenario, prn: int) -> None:
        self.prn = prn
        self._scenario = scenario
        self._ionosphere = scenario.constellation.ionosphere(GpsTime.from_seconds(scenario.start))
        self._current: Ephemeris | None = None
        self._fading: tuple[Ephemeris, GpsTime] | None = None

    def advance(self, time: GpsTime) -> bool:
        """Takes up the data set of `time`, and tells whether the satellite is above the horizon."""
        ephemeris = self._scenario.constellation.data_set(self.prn, time)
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
        return Delay(*terms)

    def _terms(self, ephemeris: Ephemeris, time: GpsTime) -> list[float]:
        scenario, place = self._scenario, self._scenario.place
        line_of_sight, state = trace_back(ephemeris, place.ecef_m, time)
        azimuth, elevation = place.look_angles(line_of_sight)
        path_m, ionosphere_m = math.hypot(*line_of_sight), 0.0
        if scenario.troposphere:
            path_m += troposphere_delay_m(place, elevation)
        if scenario.ionosphere:
            ionosphere_m = self._ionosphere.delay_m(place, azimuth, elevation, time.tow, L1_HZ)
        return [
            path_m / SPEED_OF_LIGHT - state.clock_s,
            ionosphere_m / SPEED_OF_LIGHT,
            ephemeris.t_gd or 0.0,
        ]
