# SPDX-License-Identifier: GPL-3.0-or-later
"""The turns that PRNs take in one kind of search, and the budget that pays for them."""

import collections
from collections.abc import Callable, Sequence

from gnss_icd.reception.acquisition.acquirer import Request


class Budget:
    """Work counts the points of the transforms, of which a core does 600 million a second.

    It is granted for each second of input, so the results do not depend on the processor.
    """

    def __init__(self, work: Callable[[Request], float]) -> None:
        self._work, self._left = work, 0.0

    def grant(self, work: float) -> None:
        self._left += work

    def pays_for(self, request: Request) -> bool:
        if is_affordable := (work := self._work(request)) <= self._left:
            self._left -= work
        return is_affordable


class Turns:
    """A round robin, which knows the PRNs that have not had a turn yet."""

    def __init__(self, prns: Sequence[int]) -> None:
        self._ring = collections.deque(prns)
        self.waiting = set(prns)
        self.taken = 0

    def take(
        self, count: int, request: Callable[[int], Request | None], budget: Budget | None = None
    ) -> list[Request]:
        taken: list[Request] = []
        for _ in range(len(self._ring)):
            if len(taken) == count:
                break
            if wanted := request(self._ring[0]):
                if budget and not budget.pays_for(wanted):
                    break
                taken.append(wanted)
            self.waiting.discard(self._ring[0])
            self._ring.rotate(-1)
        self.taken += len(taken)
        return taken
