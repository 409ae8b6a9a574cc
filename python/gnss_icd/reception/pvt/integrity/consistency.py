# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the sets of satellites without which the other ranges agree."""

import contextlib
import math
import random
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.integrity.subsets import Subsets, fit_subsets
from gnss_icd.reception.pvt.least_squares import alarm_limit
from gnss_icd.reception.pvt.ranges import NoSolutionError
from gnss_icd.reception.pvt.solver import AlternativeExclusion, Linearization, approach, linearize

# Only this many of the best sets of one size are extended to the next size.
_BEAM_WIDTH = 64
# With a third of the ranges grossly wrong, all of these trials miss once in 20,000 epochs.
_MOST_TRIALS = 60
# Ranges that agree this well give a point near enough to linearize about.
_ROUGH_AGREEMENT_M = 300.0

Faults = frozenset[Satellite]


def smallest_fault_sets(
    epoch: Epoch, without: Collection[Satellite], guess_m: Vector | None, mask_deg: float, most: int
) -> list[Faults]:
    """All the smallest sets, of up to `most` satellites, without which the others agree."""
    rows = [n for n, each in enumerate(epoch.satellites) if each not in without]
    model = linearize(epoch, rows, _consensus_position(epoch, rows, guess_m), mask_deg)
    for size, consistent in enumerate(_consistent_sets(epoch, model)):
        if consistent or size == most:
            return consistent
    return []


def alternative_solutions(
    epoch: Epoch, position_m: Vector, mask_deg: float
) -> list[AlternativeExclusion]:
    """The other explanations of the ranges, with up to one fault more than the simplest has."""
    model = linearize(epoch, range(len(epoch.ranges)), position_m, mask_deg)
    levels = _consistent_sets(epoch, model)
    simplest = next(filter(None, levels), [])
    if not any(simplest):
        return []
    faults = simplest + next(levels, [])
    subsets = _subsets(epoch, model, faults)
    return [
        AlternativeExclusion(
            extra_faults=len(own) - len(simplest[0]),
            offset_m=gains @ model.excess_m if is_solvable else None,
            loadings_m=gains @ model.errors.bounding_loadings_m,
            gains=gains,
        )
        for own, gains, is_solvable in zip(faults, subsets.gains, subsets.solvable, strict=True)
    ]


def _subsets(epoch: Epoch, model: Linearization, faults: Sequence[Faults]) -> Subsets:
    satellites = [epoch.satellites[n] for n in model.rows]
    return fit_subsets(model.design, model.excess_m, model.errors, satellites, faults)


def _consistent_sets(epoch: Epoch, model: Linearization) -> Iterator[list[Faults]]:
    """For no fault, one, two and so on: the sets that the remaining ranges do not refute."""
    satellites = {epoch.satellites[n] for n in model.rows}
    trials: list[Faults] = [frozenset()]
    while trials:
        subsets = _subsets(epoch, model, trials)
        chi_squares = subsets.chi_squares
        limits = [*map(alarm_limit, subsets.degrees_of_freedom.tolist())]
        yield [trials[n] for n in np.flatnonzero(chi_squares <= limits)]
        best = [trials[n] for n in np.argsort(chi_squares, kind="stable")[:_BEAM_WIDTH]]
        trials = sorted({own | {each} for own in best for each in satellites - own}, key=sorted)


def _consensus_position(epoch: Epoch, rows: list[int], guess_m: Vector | None) -> Vector:
    """A least-median-of-residuals position, which tolerates ranges that are far off."""
    satellites = sorted({epoch.satellites[n] for n in rows})
    needed = 3 + len({system for system, _ in epoch.clocks(rows)}) + epoch.time_is_rough
    if len(satellites) <= needed:
        raise NoSolutionError("the ranges contradict each other")
    draw, chosen = random.Random(0), satellites
    best_m, least_m = None, math.inf
    for _ in range(_MOST_TRIALS):
        with contextlib.suppress(NoSolutionError):
            trial_m = approach(epoch, [n for n in rows if epoch.satellites[n] in chosen], guess_m)
            excess_m = epoch.geometry(trial_m).excess_m[rows]
            misses_m = np.sort(np.abs(excess_m - np.median(excess_m)))
            if (miss_m := misses_m[max(len(rows) // 2, needed)]) < least_m:
                best_m, least_m = trial_m, miss_m
        if least_m < _ROUGH_AGREEMENT_M:
            break
        chosen = draw.sample(satellites, needed)
    if best_m is None:
        raise NoSolutionError("the ranges do not meet in one place")
    return best_m
