"""Decides which satellites to search for, how deeply and when."""

import collections
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.reception.finder import Finder, Request
from gnss_icd.signals.description import Signal

_ROUND_S = 1.0
_EAGER_ROUND_S = 0.25
# With fewer satellites than this, the search gets more of the processor.
_ENOUGH_SATELLITES = 6
# With this many on the signal that aids, whatever is in view will be handed over.
_ENOUGH_TO_AID = 4
# Once each PRN has had its chance, a costly signal is searched widely in only one round of these.
_COSTLY_PACE = 8
# A lost satellite is looked for near its last Doppler in every round, for this long.
_LOST_MEMORY_S = 120.0
_LOST_SPAN_HZ = 250.0
_LOST_SPAN_HZ_PER_S = 2.0


@dataclass(frozen=True)
class Round:
    quick: Sequence[Request]
    deep: Sequence[Request]
    next_after_s: float


class SearchSchedule:
    def __init__(self, signal: Signal, finder: Finder, prns: Sequence[int]) -> None:
        self._searchable = not signal.has_long_code
        self._aided: set[int] = set()
        self._finder = finder
        self._prns = prns
        self._tracked: set[int] = set()
        self._lost: dict[int, tuple[float, float]] = {}
        self._quick_turns = collections.deque(prns)
        self._deep_turns = collections.deque(prns)
        self._never_deep = set(prns)
        self._rounds = 0

    def found(self, prn: int) -> None:
        self._tracked.add(prn)
        self._lost.pop(prn, None)

    def lacks(self, prn: int) -> bool:
        return prn in self._prns and prn not in self._tracked

    def lost(self, prn: int, t: float, doppler_hz: float) -> None:
        if prn in self._tracked:
            self._tracked.remove(prn)
            self._lost[prn] = (t, doppler_hz)

    def next_round(self, t: float, aided: set[int]) -> Round:
        """The `aided` PRNs are tracked on another signal, and are left to the hand-over."""
        if not self._searchable:
            return Round([], [], _ROUND_S)
        self._aided = aided
        quick_count, deep_count, next_after_s = self._effort()
        self._rounds += 1
        deep = self._take(self._deep_turns, deep_count)
        self._never_deep.difference_update(deep)
        quick = [prn for prn in self._take(self._quick_turns, quick_count) if prn not in deep]

        self._lost = {prn: loss for prn, loss in self._lost.items() if t - loss[0] < _LOST_MEMORY_S}
        nearby = []
        for prn, (lost_t, doppler_hz) in self._lost.items():
            span_hz = _LOST_SPAN_HZ + _LOST_SPAN_HZ_PER_S * (t - lost_t)
            if prn not in deep and prn not in aided:
                nearby.append(Request(prn, doppler_hz - span_hz, doppler_hz + span_hz))
        everywhere = self._finder.everywhere
        return Round([*map(everywhere, quick)], [*map(everywhere, deep), *nearby], next_after_s)

    def _effort(self) -> tuple[int, int, float]:
        """How many PRNs get a quick and a deep search, and the time to the next round."""
        if len(self._aided) >= _ENOUGH_TO_AID:
            return 0, 0, _ROUND_S
        if self._rounds == 0:
            return len(self._prns), 0, _EAGER_ROUND_S
        enough = len(self._tracked) >= _ENOUGH_SATELLITES
        if not enough and self._never_deep - self._tracked - self._aided:
            return 0, 8, _EAGER_ROUND_S
        turn, skipped = divmod(self._rounds, _COSTLY_PACE if self._finder.is_costly else 1)
        if skipped:
            return 0, 0, _ROUND_S
        return (2, int(turn % 4 == 0), _ROUND_S) if enough else (8, 3, _ROUND_S)

    def _take(self, turns: collections.deque[int], count: int) -> list[int]:
        """The next PRNs in turn that are not being tracked."""
        taken: list[int] = []
        for _ in range(len(turns)):
            if len(taken) == count:
                break
            if turns[0] not in self._tracked and turns[0] not in self._aided:
                taken.append(turns[0])
            turns.rotate(-1)
        return taken
