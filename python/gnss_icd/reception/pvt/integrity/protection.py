# SPDX-License-Identifier: GPL-3.0-or-later
"""Protection levels, by the solution separation of advanced RAIM.

Each fault hypothesis has a solution without the satellites that it blames. The residual test that
the ranges have passed bounds how far that solution can lie from the one with all of them.

An exclusion proves that something is faulty, but not what. So each other fault set that fits the
ranges is a hypothesis too. Its prior probability counts only its faults beyond the smallest set's.
"""

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gnss_icd._kernels import protection_level_m
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.integrity.subsets import fit_subsets
from gnss_icd.reception.pvt.solver import Solution

RISK = 1e-7
"""The integrity risk: the probability, at one instant, that the error exceeds a given level."""

# A hypothesis that is less likely than this is not monitored, but counted as a failure.
_NEGLIGIBLE = RISK / 4
_MOST_SATELLITES_AT_ONCE = 2
# Beyond this the linear equations do not hold, so a level would promise nothing.
_LARGEST_LEVEL_M = 100e3


class ProtectionLevels(NamedTuple):
    horizontal_m: float
    vertical_m: float


class _Hypothesis(NamedTuple):
    prior: float
    faulty: frozenset[Satellite]


def protection_levels(
    solution: Solution, supports: Mapping[Satellite, IntegritySupport]
) -> ProtectionLevels | None:
    """None if a fault that is likely enough could go unseen."""
    hypotheses, unmonitored = _hypotheses({each: supports[each] for each in solution.satellites})
    satellites = [each.satellite for each in solution.used]
    errors, left_out = solution.errors, [each.faulty for each in hypotheses]
    subsets = fit_subsets(solution.design, solution.residuals_m, errors, satellites, left_out)
    axes = solution.place.east_north_up
    priors = np.array([each.prior for each in hypotheses])
    unmonitored += priors[~subsets.solvable].sum()
    gains, priors = axes @ subsets.gains[subsets.solvable], priors[subsets.solvable]

    biases_m = [
        supports[each.satellite].bias_m
        + supports[each.satellite].bias_over_ura * solution.views[each.satellite].accuracy.bound_m
        for each in solution.used
    ]
    sigmas_m = _sigmas_m(gains, errors.bounding_loadings_m @ errors.bounding_loadings_m.T)
    offsets_m = np.abs(gains) @ biases_m
    if len(gains) > 1:
        separations_m = _sigmas_m(gains - gains[0], errors.covariance_m2)
        offsets_m += math.sqrt(solution.alarm_limit) * separations_m

    satellite_fault = max(each.satellite_fault for each in supports.values())
    for alternative in solution.alternatives:
        prior = satellite_fault**alternative.extra_faults
        if alternative.offset_m is None:
            unmonitored += prior
            continue
        bias_m = np.abs(axes @ alternative.gains).sum(axis=1) * max(biases_m)
        priors = np.append(priors, prior)
        offsets_m = np.vstack((offsets_m, np.abs(axes @ alternative.offset_m) + bias_m))
        sigmas_m = np.vstack((sigmas_m, np.linalg.norm(axes @ alternative.loadings_m, axis=1)))
    if (budget := RISK - unmonitored) <= 0:
        return None
    budgets = budget / 2, budget / 2, budget
    east_m, north_m, up_m = (
        protection_level_m(priors, offsets_m[:, axis], sigmas_m[:, axis], budgets[axis])
        for axis in range(3)
    )
    levels = ProtectionLevels(math.hypot(east_m, north_m), up_m)
    return levels if max(levels) < _LARGEST_LEVEL_M else None


def _sigmas_m(gains: Vector, covariance_m2: Vector) -> Vector:
    """The standard deviation of the position, for each hypothesis and axis."""
    rows = gains.reshape(-1, gains.shape[-1])
    variances_m2 = np.einsum("ij,ij->i", rows @ covariance_m2, rows)
    sigmas_m: Vector = np.sqrt(np.maximum(variances_m2, 0)).reshape(gains.shape[:-1])
    return sigmas_m


def _hypotheses(supports: Mapping[Satellite, IntegritySupport]) -> tuple[list[_Hypothesis], float]:
    """The fault-free hypothesis comes first. Also returns the probability of unmonitored faults."""
    hypotheses, unmonitored = [_Hypothesis(1.0, frozenset())], 0.0
    for system in sorted({system for system, _ in supports}):
        own = frozenset(each for each in supports if each[0] == system)
        prior = max(supports[each].constellation_fault for each in own)
        if prior > _NEGLIGIBLE:
            hypotheses.append(_Hypothesis(prior, own))
        else:
            unmonitored += prior
    total = sum(each.satellite_fault for each in supports.values())
    for count in itertools.count(1):
        at_least = total**count / math.factorial(count)
        if at_least < _NEGLIGIBLE or count > _MOST_SATELLITES_AT_ONCE:
            break
        hypotheses += [
            _Hypothesis(math.prod(supports[e].satellite_fault for e in faulty), frozenset(faulty))
            for faulty in itertools.combinations(supports, count)
        ]
    return hypotheses, unmonitored + at_least
