# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides which satellites to search for, how deeply and when."""

import collections
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.visibility import FixPrediction
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX

STEP_S = 0.25
"""How often the schedule is asked."""

_ROUND_S = 1.0
_EAGER_ROUND_S = STEP_S
_EAGER_PRNS = 8
# With fewer satellites than this, the search gets more of the processor.
_ENOUGH_SATELLITES = 6
# With enough satellites, each PRN still gets a quick search within this many rounds.
_ROUNDS_PER_REVISIT = 16
# Factors on the time between two searches of one PRN: for a costly signal, and while many
# satellites of other systems are tracked.
_COSTLY_REVISIT_FACTOR, _REVISIT_FACTOR_BESIDE_OTHERS = 1.5, 2
# After every PRN has been searched once, a costly signal gets a deep search once in this many
# rounds.
_ROUNDS_PER_DEEP_SEARCH = 8
# With this many satellites of other systems in lock, the search slows down.
_MANY_OTHER_SATELLITES = 12
# After this delay the oscillator's offset is known from other systems, which narrows the Doppler
# search threefold.
_SLOW_SYSTEM_DELAY_S = 0.6
# While a costly signal shows no satellite, this many PRNs get a short sweep, and then as many a
# deep one. On a usual sky, one of them is in view with a probability of 99 %.
_COSTLY_SWEEPS = 12
_BRIEF_COSTLY_SWEEPS_PER_ROUND = 4
_ROUNDS_PER_DEEP_COSTLY_SWEEP = (2, 16)
# A deep sweep takes seconds, so it covers only the tolerance of most crystals.
_DEEP_COSTLY_PPM = 50.0
# A lost satellite is looked for near its last Doppler in every round, for this long.
_LOST_MEMORY_S = 120.0
# Just after a loss it is also searched between rounds, since the cause may only be dropped samples.
_FRESH_LOSS_S = 1.5
_LOST_SPAN_HZ = 250.0
_LOST_SPAN_HZ_PER_S = 2.0


@dataclass(frozen=True)
class Round:
    sweep: Sequence[Request] = ()
    """Requests over the oscillator's whole range of error."""
    quick: Sequence[Request] = ()
    deep: Sequence[Request] = ()
    is_sweep_deep: bool = False


class _RoundRobin:
    """A round robin of PRNs, which knows those that have not been searched yet."""

    def __init__(self, prns: Sequence[int]) -> None:
        self._ring = collections.deque(prns)
        self.waiting = set(prns)

    def take(self, count: int, request: Callable[[int], Request | None]) -> list[Request]:
        taken: list[Request] = []
        for _ in range(len(self._ring)):
            if len(taken) == count:
                break
            self.waiting.discard(self._ring[0])
            if wanted := request(self._ring[0]):
                taken.append(wanted)
            self._ring.rotate(-1)
        return taken


class SearchSchedule:
    def __init__(
        self, plan: DopplerPlan, prns: Sequence[int], is_costly: bool, is_for_ranging: bool = True
    ) -> None:
        self._enough = _ENOUGH_SATELLITES if is_for_ranging else 1
        self._plan = plan
        self._prns = prns
        self._is_costly = is_costly
        self._tracked: set[int] = set()
        self._others: set[str] = set()
        """Other systems' satellites that are tracked. They show the oscillator's error too."""
        self._lost: dict[int, tuple[float, float]] = {}
        self._fading: dict[int, tuple[float, float]] = {}
        self._sweeps = _RoundRobin(prns)
        self._swept = 0
        self._rounds = 0
        self._due_t = 0.0
        self._begin_again()

    def found(self, prn: int, t: float, doppler_hz: float) -> None:
        self._tracked.add(prn)
        self._lost.pop(prn, None)
        self._fading.pop(prn, None)
        if self._plan.found(prn, t, doppler_hz):
            self._begin_again()

    def found_other(self, satellite: str, doppler_hz: float) -> None:
        self._others.add(satellite)
        if self._plan.note_doppler(satellite, doppler_hz):
            self._begin_again()

    def lost_other(self, satellite: str) -> None:
        self._others.discard(satellite)
        self._plan.lost(satellite)

    def predicted(self, prediction: FixPrediction) -> None:
        self._plan.fix_prediction = prediction

    def repeat_deep_searches(self) -> None:
        self._deep = _RoundRobin(self._prns)

    @property
    def tracked_count(self) -> int:
        return len(self._tracked)

    def lacks(self, prn: int) -> bool:
        return prn in self._prns and prn not in self._tracked

    def lost(self, prn: int, t: float, doppler_hz: float) -> None:
        if prn in self._tracked:
            self._tracked.remove(prn)
            self._plan.lost(prn)
            self._lost[prn] = (t, doppler_hz)

    def regained(self, prn: int, t: float, doppler_hz: float) -> None:
        """The satellite's channel is in phase lock, perhaps after coasting."""
        if prn in self._lost:
            self.found(prn, t, doppler_hz)

    def fading(self, prn: int, t: float, doppler_hz: float) -> None:
        """The satellite's signal has faded, and its channel may have drifted off."""
        self._fading[prn] = (t, doppler_hz)

    def narrowed(self, requests: Sequence[Request], t: float) -> list[Request]:
        """The requests, narrowed by what has been detected since they were made."""
        return [*filter(None, (self._plan.request(each.prn, t) for each in requests))]

    def next_round(self, t: float, aided: set[int]) -> Round:
        """The `aided` PRNs are tracked on another signal, and are left to the hand-over."""
        if t < self._due_t - _EAGER_ROUND_S / 2:
            return Round(deep=self._nearby(t, self._tracked | aided, _FRESH_LOSS_S))
        self._rounds += 1
        busy = self._tracked | aided
        is_disproved = not self._deep.waiting and len(busy | self._lost.keys()) < ENOUGH_FOR_A_FIX
        if self._plan.has_prediction and is_disproved:
            self._plan.drop_prediction()
            self._begin_again()
        sweeps, quick_count, deep_count, next_after_s = self._effort(t, aided)

        def request(prn: int) -> Request | None:
            return None if prn in busy else self._plan.request(prn, t)

        # The PRNs are swept briefly first, and after that deeply.
        is_sweep_deep = self._swept >= (_COSTLY_SWEEPS if self._is_costly else len(self._prns))
        most_ppm = _DEEP_COSTLY_PPM if is_sweep_deep and self._is_costly else math.inf
        self._swept += sweeps
        sweep = self._sweeps.take(
            sweeps, lambda prn: None if prn in busy else self._plan.sweep(prn, most_ppm)
        )
        deep = self._deep.take(deep_count, request)
        busy |= {each.prn for each in deep}
        self._due_t = t + next_after_s
        return Round(
            sweep,
            self._quick.take(quick_count, request),
            deep + self._nearby(t, busy, _LOST_MEMORY_S),
            is_sweep_deep,
        )

    def _begin_again(self) -> None:
        self._quick, self._deep = _RoundRobin(self._prns), _RoundRobin(self._prns)

    def _effort(self, t: float, aided: set[int]) -> tuple[int, int, int, float]:
        """How many PRNs get a sweep, a quick and a deep search, and the time to the next round."""
        if len(aided) >= ENOUGH_FOR_A_FIX:  # Whatever is in view will be handed over.
            return 0, 0, 0, _ROUND_S
        if self._quick.waiting:
            return 0, len(self._prns), 0, _EAGER_ROUND_S
        busy = self._tracked | aided
        has_many_others = len(self._others) >= _MANY_OTHER_SATELLITES
        enough = len(self._tracked) >= self._enough or (has_many_others and self._plan.is_slow)
        known = len(busy | self._lost.keys()) + len(self._others)
        is_lost = not self._plan.has_prediction and known < ENOUGH_FOR_A_FIX
        if self._plan.is_slow and t < _SLOW_SYSTEM_DELAY_S:
            return 0, 0, 0, _EAGER_ROUND_S
        if not enough and (self._deep.waiting - busy):
            sweeps = _EAGER_PRNS * (is_lost and not self._is_costly and bool(self._sweeps.waiting))
            return sweeps, 0, _EAGER_PRNS, _EAGER_ROUND_S
        self._deep.waiting -= busy
        pace = _ROUNDS_PER_DEEP_SEARCH if self._is_costly else 1
        pace *= 1 + has_many_others
        turn, skipped = divmod(self._rounds, pace)
        sweeps = int(is_lost)
        if self._is_costly:
            sweeps = self._costly_sweeps() if is_lost and not busy else 0
        # Until something is found the Doppler range is unknown, and quick searches would miss.
        quick = self._quick_searches(busy, has_many_others) if known else 0
        if skipped:
            return sweeps, quick, 0, _ROUND_S
        if len(self._tracked) + len(self._others) >= _ENOUGH_SATELLITES:
            return 0, quick, int(turn % 4 == 0), _ROUND_S
        return sweeps, 8, 3, _ROUND_S

    def _quick_searches(self, busy: set[int], has_many_others: bool) -> int:
        """How many PRNs get a quick search in this round. The mean need not be a whole number."""
        share: float = max(2, math.ceil(len(self._prns) / _ROUNDS_PER_REVISIT))
        if self._is_costly:
            share = len(set(self._prns) - busy) / (_ROUNDS_PER_REVISIT * _COSTLY_REVISIT_FACTOR)
        share /= _REVISIT_FACTOR_BESIDE_OTHERS if has_many_others else 1
        return math.floor(share * self._rounds) - math.floor(share * (self._rounds - 1))

    def _costly_sweeps(self) -> int:
        if self._swept < _COSTLY_SWEEPS:
            return _BRIEF_COSTLY_SWEEPS_PER_ROUND
        soon, later = _ROUNDS_PER_DEEP_COSTLY_SWEEP
        return int(self._rounds % (soon if self._swept < 2 * _COSTLY_SWEEPS else later) == 0)

    def _nearby(self, t: float, busy: set[int], oldest_s: float) -> list[Request]:
        self._lost = {prn: loss for prn, loss in self._lost.items() if t - loss[0] < _LOST_MEMORY_S}
        requests = []
        self._fading = {prn: e for prn, e in self._fading.items() if t - e[0] < _FRESH_LOSS_S}
        for prn, (lost_t, doppler_hz) in (self._fading | self._lost).items():
            span_hz = _LOST_SPAN_HZ + _LOST_SPAN_HZ_PER_S * (t - lost_t)
            if (
                prn not in busy and t - lost_t < oldest_s
            ) or prn in self._fading.keys() - self._lost:
                requests.append(Request(prn, doppler_hz - span_hz, doppler_hz + span_hz))
        return requests
