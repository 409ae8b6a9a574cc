"""Velocity and clock drift from the Dopplers of a solution's ranges."""

import math
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.reception.pvt.least_squares import alarm_limit, fit
from gnss_icd.reception.pvt.ranges import ENOUGH_FOR_A_FIX, NoSolutionError
from gnss_icd.reception.pvt.solver import Solution

_TRACKED_NOISE_MPS = 0.01
# The change of the atmosphere's delay, which is not modelled, grows like this towards the horizon.
_ATMOSPHERE_AT_ZENITH_MPS = 4e-4
# Beyond this a Doppler is wrong, and not just noisier than thought.
_OUTLIER_SIGMAS = 15.0
_WEAKEST_SIGMA_MPS = 5.0


@dataclass(frozen=True)
class Motion:
    velocity_mps: Vector
    covariance: Vector
    clock_drift: float
    """The drift of the first clock."""


def find_motion(solution: Solution, noise_mps: float = _TRACKED_NOISE_MPS) -> Motion | None:
    """None if too few ranges have a Doppler. `noise_mps` is theirs at 45 dB-Hz."""
    epoch = solution.epoch
    rows = [n for n in solution.rows if epoch.ranges[n].doppler_hz is not None]
    while len({epoch.satellites[n] for n in rows}) >= ENOUGH_FOR_A_FIX:
        design, rates = _weighted_equations(solution, rows, noise_mps)
        try:
            unknowns, covariance = fit(design, rates)
        except NoSolutionError:
            break
        residuals, freedom = rates - design @ unknowns, len(rows) - len(unknowns)
        checked = np.maximum(1 - np.sum((design @ covariance) * design, axis=1), 1e-6)
        normalized = np.abs(residuals) / np.sqrt(checked)
        if freedom > 1 and normalized.max() > _OUTLIER_SIGMAS:
            del rows[int(normalized.argmax())]
            continue
        if (square := residuals @ residuals) > alarm_limit(freedom):
            covariance *= square / freedom
        if np.trace(covariance[:3, :3]) > _WEAKEST_SIGMA_MPS**2:
            break
        return Motion(unknowns[:3], covariance[:3, :3], float(unknowns[3]) / SPEED_OF_LIGHT)
    return None


def _weighted_equations(
    solution: Solution, rows: list[int], noise_mps: float
) -> tuple[Vector, Vector]:
    epoch, geometry = solution.epoch, solution.geometry
    ranges = [epoch.ranges[n] for n in rows]
    # The signal leaves earlier as the range grows, and a fast clock counts the change as slower.
    retard = 1 / (1 + geometry.receding_mps[rows] / SPEED_OF_LIGHT)
    columns = np.column_stack((-geometry.directions[rows], epoch.clock_columns(rows)))
    rates_mps = np.array([-SPEED_OF_LIGHT * (e.doppler_hz or 0) / e.carrier_hz for e in ranges])
    rates_mps += epoch.clock_rates_mps[rows] - retard * geometry.receding_mps[rows]
    weights = 1 / np.array(
        [
            math.hypot(
                noise_mps * 10 ** ((45 - min(each.cn0_dbhz, 50)) / 20),
                _ATMOSPHERE_AT_ZENITH_MPS / math.sin(solution.views[each.satellite].elevation) ** 2,
            )
            for each in ranges
        ]
    )
    return columns * (retard * weights)[:, None], rates_mps * weights
