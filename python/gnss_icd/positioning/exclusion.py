"""Fault detection and exclusion, from one epoch to the next."""

from collections.abc import Collection

from gnss_icd.datatypes import Vector
from gnss_icd.positioning.epoch import Epoch
from gnss_icd.positioning.ranges import NoSolutionError, Satellite
from gnss_icd.positioning.solver import DEFAULT_MASK_DEG, Solution, solve

# A satellite comes back when it has agreed for this long, so that a fault near the limit does not
# go in and out, and a second fault can be told from the first.
_QUARANTINE_S = 10.0


class FaultMonitor:
    def __init__(self, mask_deg: float = DEFAULT_MASK_DEG) -> None:
        self.mask_deg = mask_deg
        self._last_faults: dict[Satellite, float] = {}
        self._position_m: Vector | None = None

    def solve(self, epoch: Epoch, t: float) -> tuple[Solution, set[Satellite]]:
        """With the satellites that were left out as faulty."""
        held = self._last_faults.keys() & set(epoch.satellites)
        try:
            solution, faulty = self._solve_or_exclude(epoch, held)
            faulty |= {each for each in held if not self._try(epoch, (held | faulty) - {each})}
        except NoSolutionError:
            self._position_m = None
            if not held:
                raise
            # The blame may have been wrong, or the others have become too few to go without.
            solution, faulty = self._solve_or_exclude(epoch, set())
            if solution.redundancy < 1:
                raise
            self._last_faults, held = {}, set()
        self._position_m = solution.position_m
        faults = self._last_faults | dict.fromkeys(faulty, t)
        self._last_faults = {e: last for e, last in faults.items() if t - last < _QUARANTINE_S}
        return solution, held | faulty

    def _solve_or_exclude(
        self, epoch: Epoch, held: set[Satellite]
    ) -> tuple[Solution, set[Satellite]]:
        """If leaving out any one of several would do, all of those are left out."""
        try:
            return solve(epoch, self._position_m, held, self.mask_deg), set()
        except NoSolutionError:
            suspects = set(epoch.satellites) - held
            culprits = {each for each in suspects if self._try(epoch, held | {each})}
            if not culprits or not (solution := self._try(epoch, held | culprits)):
                raise
            return solution, culprits

    def _try(self, epoch: Epoch, without: Collection[Satellite]) -> Solution | None:
        """A solution that has a satellite to spare, and so has been checked."""
        try:
            solution = solve(epoch, self._position_m, without, self.mask_deg)
        except NoSolutionError:
            return None
        return solution if solution.redundancy > 0 else None
