# SPDX-License-Identifier: GPL-3.0-or-later
"""The true delay from one satellite to the receiver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from gnss_icd._kernels import Geophysics, troposphere_mapping
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.delays.ionosphere import share_above
from gnss_icd.navigation.delays.troposphere import zenith_delay_m
from gnss_icd.navigation.geodesy import SEMI_MAJOR_AXIS_M
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.path import trace_back
from gnss_icd.navigation.time.gps_time import GpsTime, days_from_2000
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.scenario.effects import Fault, active
from gnss_icd.simulation.scenario.scenario import Scenario

# Two data sets disagree by up to a few metres, and a real satellite does not jump from one to the
# other. The truth moves over to the new set in this time.
_CUTOVER_BLEND_S = 60.0
# From orbit a satellite is seen below the horizontal, until its signal grazes the atmosphere.
_LIMB_RADIUS_M = SEMI_MAJOR_AXIS_M + 100e3


@dataclass(frozen=True)
class Delay:
    """The receiver's clock less the satellite's transmit time."""

    common_s: float
    l1_ionosphere_s: float
    range_m: float
    troposphere_m: float
    azimuth: float
    elevation: float
    group_delays: Mapping[str, float]
    windup_cycles: float = 0.0

    def ionosphere_s(self, signal: Signal) -> float:
        return (L1_HZ / signal.carrier_hz) ** 2 * self.l1_ionosphere_s

    def code_s(self, signal: Signal) -> float:
        own_s = group_delay_s(tracked_code(signal), self.group_delays)
        return self.common_s + self.ionosphere_s(signal) + own_s

    def carrier_s(self, signal: Signal) -> float:
        return self.common_s - self.ionosphere_s(signal) + self.windup_cycles / signal.carrier_hz


class Link:
    """Times are on the receiver's clock. It must be advanced in order of time."""

    def __init__(self, scenario: Scenario, prn: int) -> None:
        self._prn = prn
        self._scenario = scenario
        self._start = GpsTime.from_seconds(scenario.start)
        self._ionosphere = scenario.constellation.true_ionosphere
        self._current: Ephemeris | None = None
        self._fading: tuple[Ephemeris, GpsTime] | None = None
        self._faults: list[Fault] = []
        self._windup_cycles = 0.0

    def advance(self, time: GpsTime) -> bool:
        """Applies the data set and the faults of `time`.

        Returns whether the satellite is in view.
        """
        constellation, seconds = self._scenario.constellation, time - self._start
        ephemeris = constellation.data_set(self._prn, time)
        if self._fading and time - self._fading[1] >= _CUTOVER_BLEND_S:
            self._fading = None
        if ephemeris is None:
            self._current = self._fading = None
            return False
        if ephemeris is not self._current and ephemeris != self._current and not self._fading:
            self._fading = (self._current, time) if self._current else None
            self._current = ephemeris
        faults = self._scenario.effects.fault
        self._faults = list(active(faults, constellation.system, self._prn, seconds + 1e-9))
        place = self._scenario.place(seconds)
        dip = math.acos(min(_LIMB_RADIUS_M / (SEMI_MAJOR_AXIS_M + place.height_m), 1.0))
        return place.look_angles(ephemeris.state(time).position_m - place.ecef_m)[1] > -dip

    @property
    def frequency_channel(self) -> int | None:
        return self._current.frequency_channel if self._current else None

    def delay(self, time: GpsTime) -> Delay:
        assert self._current is not None
        terms, angles = self._terms(self._current, time)
        if self._fading:
            progress = min((time - self._fading[1]) / _CUTOVER_BLEND_S, 1.0)
            old_share = (1 + math.cos(math.pi * progress)) / 2
            old_terms, _ = self._terms(self._fading[0], time)
            terms = [
                new + old_share * (old - new) for new, old in zip(terms, old_terms, strict=True)
            ]
        names = self._scenario.constellation.group_delays(self._current)
        group_delays = dict(zip(names, terms[4:], strict=True))
        return Delay(
            terms[0], terms[1], terms[2], terms[3], *angles, group_delays, self._windup_cycles
        )

    def _terms(
        self, ephemeris: Ephemeris, time: GpsTime
    ) -> tuple[list[float], tuple[float, float]]:
        scenario, seconds = self._scenario, time - self._start
        place = scenario.place(seconds)
        # The receiver's clock less the system's time.
        ahead_s = scenario.effects.oscillator.bias_s(seconds) - scenario.constellation.time_offset_s
        line_of_sight, state = trace_back(ephemeris, place.ecef_m, time + -ahead_s)
        azimuth, elevation = place.look_angles(line_of_sight)
        range_m, ionosphere_m = math.hypot(*line_of_sight), 0.0
        zenith_m = zenith_delay_m(place) if scenario.troposphere else 0.0
        troposphere_m = zenith_m * troposphere_mapping(math.sin(elevation))
        errors = scenario.effects.broadcast_errors
        if scenario.ionosphere and errors:
            ionosphere_m = errors.ionosphere_delay_m(place, azimuth, elevation, time)
        elif scenario.ionosphere:
            ionosphere_m = self._ionosphere.delay_m(place, azimuth, elevation, time, L1_HZ)
        fault_m = sum(e.range_m + e.rate_mps * (seconds - e.start) for e in self._faults)
        if orbits := scenario.true_orbits:
            error_m, clock_m = orbits.error(ephemeris, time) or (0.0, 0.0)
            range_m, fault_m = math.hypot(*(line_of_sight + error_m)), fault_m - clock_m
            earth = Geophysics(place.ecef_m, days_from_2000(time))
            fault_m += (rest_m := earth.delay_m(line_of_sight, 0.0))
            troposphere_m = earth.delay_m(line_of_sight, zenith_m) - rest_m
            turned = earth.windup_cycles(line_of_sight)
            self._windup_cycles = turned + round(self._windup_cycles - turned)
        terms = [
            (range_m + troposphere_m + fault_m) / SPEED_OF_LIGHT - state.clock_s + ahead_s,
            ionosphere_m * share_above(place.height_m) / SPEED_OF_LIGHT,
            range_m,
            troposphere_m,
            *scenario.constellation.group_delays(ephemeris).values(),
        ]
        return terms, (azimuth, elevation)
