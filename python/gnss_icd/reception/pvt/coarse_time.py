# SPDX-License-Identifier: GPL-3.0-or-later
"""A fix with the time as a fifth unknown (van Diggelen's coarse-time method)."""

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.integrity.exclusion import FaultMonitor
from gnss_icd.reception.pvt.least_squares import fit
from gnss_icd.reception.pvt.ranges import NoSolutionError, Range
from gnss_icd.reception.pvt.solver import Solution

_LEAST_SATELLITES = 6


def solve_for_time(epoch: Epoch, place: Place, mask_deg: float) -> tuple[Solution, set[Satellite]]:
    """Solves for a time error that is common to all the whole ranges."""
    if len(set(epoch.satellites)) < _LEAST_SATELLITES:
        raise NoSolutionError("the time is in doubt until the next message")
    settled = _settled(list(epoch.ranges), epoch.time, place, epoch.atmosphere)
    solution, faulty = FaultMonitor(mask_deg).solve(settled, 0.0)
    if solution.redundancy < 1:
        raise NoSolutionError("the time is in doubt until the next message")
    return solution, faulty


def _settled(ranges: list[Range], time: GpsTime, place: Place, atmosphere: Atmosphere) -> Epoch:
    """Iterates until the time is near enough for the ranges to be linear in it."""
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
