"""A fix from code phases alone, given a rough time and place (van Diggelen's coarse-time method).

A code phase gives the range only within a millisecond. The rough place supplies the whole
milliseconds, and the time becomes a fifth unknown.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.path import trace_back
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.integrity.exclusion import FaultMonitor
from gnss_icd.reception.pvt.least_squares import fit
from gnss_icd.reception.pvt.ranges import NoSolutionError, Range
from gnss_icd.reception.pvt.solver import Solution

_MILLISECOND_M = SPEED_OF_LIGHT / 1000
_LEAST_SATELLITES = 6
# Wrong milliseconds may fit by chance, but hardly near where the receiver is said to be.
_FURTHEST_M = 300e3
_FURTHEST_UP_M = 15e3
# Ranges draw apart by up to 1.6 km a second, so each trial covers half a minute to either side.
_TRIAL_TIMES_S = sorted(range(-600, 601, 60), key=abs)


def solve_coarsely(
    ranges: Sequence[Range], time: GpsTime, place: Place, atmosphere: Atmosphere, mask_deg: float
) -> tuple[Solution, set[Satellite]]:
    """With the satellites that were left out as faulty."""
    if (count := len({each.satellite for each in ranges})) < _LEAST_SATELLITES:
        raise NoSolutionError(f"only {count} of the 6 satellites that a snapshot needs are usable")
    for offset_s in _TRIAL_TIMES_S:
        try:
            epoch = _settled(
                _unwrapped(ranges, time + offset_s, place), time + offset_s, place, atmosphere
            )
            # With more exclusions, wrong milliseconds would fit at one of the trial times.
            solution, faulty = FaultMonitor(mask_deg, most_at_once=1).solve(epoch, 0.0)
        except NoSolutionError:
            continue
        is_near = math.dist(solution.position_m, place.ecef_m) < _FURTHEST_M
        height_m = Place.from_ecef(solution.position_m).height_m
        if solution.redundancy > 0 and is_near and abs(height_m - place.height_m) < _FURTHEST_UP_M:
            return solution, faulty
    raise NoSolutionError(
        "the code phases fit no position; the time must be within ten minutes, and the place "
        "within about 70 km"
    )


def solve_for_time(epoch: Epoch, place: Place, mask_deg: float) -> tuple[Solution, set[Satellite]]:
    """For whole ranges that are all off by the same unknown time."""
    if len(set(epoch.satellites)) < _LEAST_SATELLITES:
        raise NoSolutionError("the time is in doubt until the next message")
    settled = _settled(list(epoch.ranges), epoch.time, place, epoch.atmosphere)
    solution, faulty = FaultMonitor(mask_deg).solve(settled, 0.0)
    if solution.redundancy < 1:
        raise NoSolutionError("the time is in doubt until the next message")
    return solution, faulty


def _unwrapped(ranges: Sequence[Range], time: GpsTime, place: Place) -> list[Range]:
    expected_m = []
    for each in ranges:
        line_of_sight, state = trace_back(each.ephemeris, place.ecef_m, time)
        expected_m.append(math.hypot(*line_of_sight) - SPEED_OF_LIGHT * state.clock_s)
    turns = (np.array([each.pseudorange_m for each in ranges]) - expected_m) / _MILLISECOND_M
    # The receiver's clock is what they have in common, as a mean around the circle.
    common = np.angle(np.exp(2j * np.pi * turns).sum()) / (2 * np.pi)
    return [
        dataclasses.replace(each, pseudorange_m=each.pseudorange_m - _MILLISECOND_M * whole)
        for each, whole in zip(ranges, np.round(turns - common).tolist(), strict=True)
    ]


def _settled(ranges: list[Range], time: GpsTime, place: Place, atmosphere: Atmosphere) -> Epoch:
    """At a time near enough for the ranges to be straight lines."""
    position_m, rows = place.ecef_m, list(range(len(ranges)))
    for _ in range(8):
        epoch = Epoch(ranges, time, atmosphere, time_is_rough=True)
        geometry = epoch.geometry(position_m)
        step, _ = fit(epoch.design(geometry, rows), geometry.excess_m)
        if abs(step[-1]) < 0.1:
            return epoch
        if abs(step[-1]) > 3600:
            break
        position_m, time = position_m + step[:3], time + float(step[-1])
    raise NoSolutionError("the ranges do not meet in one place")
