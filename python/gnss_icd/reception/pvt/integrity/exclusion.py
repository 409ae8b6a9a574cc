# SPDX-License-Identifier: GPL-3.0-or-later
"""Fault detection and exclusion, from one epoch to the next."""

import dataclasses
from collections.abc import Collection

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.integrity.consistency import alternative_solutions, smallest_fault_sets
from gnss_icd.reception.pvt.ranges import NoSolutionError
from gnss_icd.reception.pvt.settings import DEFAULT_MASK_DEG
from gnss_icd.reception.pvt.solver import Solution, solve

# A satellite comes back when it has agreed for this long, so that a fault near the limit does not
# go in and out, and a second fault can be told from the first.
_QUARANTINE_S = 10.0
# After several exclusions, a redundancy of one could pass the test by chance.
_REDUNDANCY_AFTER_SEVERAL = 2


class FaultMonitor:
    def __init__(self, mask_deg: float = DEFAULT_MASK_DEG, most_at_once: int | None = None) -> None:
        """Without `most_at_once`, any minority of the satellites may fail in one epoch."""
        self._most_at_once = most_at_once
        self.mask_deg = mask_deg
        self._last_faults: dict[Satellite, float] = {}
        self._position_m: Vector | None = None

    def solve(self, epoch: Epoch, t: float) -> tuple[Solution, set[Satellite]]:
        """Returns the solution, and the satellites that were excluded as faulty."""
        held = self._last_faults.keys() & set(epoch.satellites)
        try:
            solution, faulty = self._solve_or_exclude(epoch, held)
            faulty |= {each for each in held if not self._try(epoch, (held | faulty) - {each})}
        except NoSolutionError:
            self._position_m = None
            if not held:
                raise
            # The wrong satellite may have been excluded, or too few others remain.
            solution, faulty = self._solve_or_exclude(epoch, set())
            if solution.redundancy < 1:
                raise
            self._last_faults, held = {}, set()
        self._position_m = solution.position_m
        faults = self._last_faults | dict.fromkeys(faulty, t)
        self._last_faults = {e: last for e, last in faults.items() if t - last < _QUARANTINE_S}
        if held | faulty:
            alternatives = alternative_solutions(epoch, solution.position_m, self.mask_deg)
            solution = dataclasses.replace(solution, alternatives=alternatives)
        return solution, held | faulty

    def _solve_or_exclude(
        self, epoch: Epoch, held: set[Satellite]
    ) -> tuple[Solution, set[Satellite]]:
        """If leaving out any one of several sets would do, all of those are left out."""
        try:
            return solve(epoch, self._position_m, held, self.mask_deg), set()
        except NoSolutionError as error:
            most = self._most_at_once or (len(set(epoch.satellites) - held) - 1) // 2
            try:
                sets = smallest_fault_sets(epoch, held, self._position_m, self.mask_deg, most)
            except NoSolutionError:
                raise error from None
            culprits = {each for own in sets for each in own}
            if not culprits or not (solution := self._try(epoch, held | culprits)):
                raise
            if len(sets[0]) > 1 and solution.redundancy < _REDUNDANCY_AFTER_SEVERAL:
                raise
            return solution, culprits

    def _try(self, epoch: Epoch, without: Collection[Satellite]) -> Solution | None:
        """A solution with at least one redundant satellite, so that it has been tested."""
        try:
            solution = solve(epoch, self._position_m, without, self.mask_deg)
        except NoSolutionError:
            return None
        return solution if solution.redundancy > 0 else None
