# SPDX-License-Identifier: GPL-3.0-or-later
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
# The unmodelled rate of the atmosphere's delay at the zenith. It grows towards the horizon.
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
    """None if too few ranges have a Doppler. `noise_mps` is the Doppler noise at 45 dB-Hz."""
    epoch = solution.epoch
    rows = [n for n in solution.rows if epoch.ranges[n].doppler_hz is not None]
    while len({epoch.satellites[n] for n in rows}) >= ENOUGH_FOR_A_FIX:
        design, rates = _weighted_equations(solution, rows, noise_mps)
        try:
            unknowns, covariance = fit(design, rates)
        except NoSolutionError:
            break
        residuals, freedom = rates - design @ unknowns, len(rows) - len(unknowns)
        square = float(residuals @ residuals)
        # No normalized residual can exceed the norm of the residuals, so most epochs skip this.
        if freedom > 1 and square > _OUTLIER_SIGMAS**2:
            checked = np.maximum(1 - np.sum((design @ covariance) * design, axis=1), 1e-6)
            normalized = np.abs(residuals) / np.sqrt(checked)
            if normalized.max() > _OUTLIER_SIGMAS:
                del rows[int(normalized.argmax())]
                continue
        if square > alarm_limit(freedom):
            covariance *= square / freedom
        if covariance[:3, :3].trace() > _WEAKEST_SIGMA_MPS**2:
            break
        return Motion(unknowns[:3], covariance[:3, :3], float(unknowns[3]) / SPEED_OF_LIGHT)
    return None


def _weighted_equations(
    solution: Solution, rows: list[int], noise_mps: float
) -> tuple[Vector, Vector]:
    epoch, geometry = solution.epoch, solution.geometry
    receding_mps, clock_rates_mps = geometry.receding_mps.tolist(), epoch.clock_rates_mps.tolist()
    scales, rates = [], []
    for n in rows:
        each, elevation = epoch.ranges[n], solution.views[epoch.satellites[n]].elevation
        sigma_mps = math.hypot(
            noise_mps * 10 ** ((45 - min(each.cn0_dbhz, 50)) / 20),
            _ATMOSPHERE_AT_ZENITH_MPS / math.sin(elevation) ** 2,
        )
        # The signal leaves earlier as the range grows, and a fast clock counts that as slower.
        retard = 1 / (1 + receding_mps[n] / SPEED_OF_LIGHT)
        rate_mps = -SPEED_OF_LIGHT * (each.doppler_hz or 0) / each.own_carrier_hz
        scales.append(retard / sigma_mps)
        rates.append((rate_mps + clock_rates_mps[n] - retard * receding_mps[n]) / sigma_mps)
    columns = np.concatenate((-geometry.directions.take(rows, 0), epoch.clock_columns(rows)), 1)
    return columns * np.array(scales)[:, None], np.array(rates)
