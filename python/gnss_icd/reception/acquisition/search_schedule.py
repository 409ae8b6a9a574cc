# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides which satellites to search for, how deeply and when."""

import enum
import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.turns import Budget, Turns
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
# A cheap search costs less than preparing its samples, so those of several rounds come together.
_CHEAP_BURST_ROUNDS = 4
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
# So many PRNs of a costly signal get each kind of search before the budget applies.
# On a usual sky, one of them is in view with a probability of 99 %.
_COSTLY_SWEEPS = 12
_BRIEF_COSTLY_SWEEPS_PER_ROUND = 4
# While nothing is found: the quick and the deep searches in a round, if the budget allows.
_BLIND_QUICK, _BLIND_DEEP = 16, 3
# A signal that follows a cheaper one ends its first search here, if no satellite is known.
_FOLLOWERS_FIRST_PRNS = 20
# A deep sweep takes seconds, so it covers only the tolerance of most crystals.
_DEEP_COSTLY_PPM = 50.0
# A lost satellite is looked for near its last Doppler in every round, for this long.
_LOST_MEMORY_S = 120.0
# Just after a loss it is also searched between rounds, since the cause may only be dropped samples.
_FRESH_LOSS_S = 1.5
_LOST_SPAN_HZ = 250.0
_LOST_SPAN_HZ_PER_S = 2.0


class Kind(enum.Enum):
    """A sweep covers the oscillator's whole range of error."""

    QUICK = enum.auto()
    DEEP = enum.auto()
    BRIEF_SWEEP = enum.auto()
    DEEP_SWEEP = enum.auto()


# The work granted for each second without a satellite: to the cheapest signal, which is the
# likeliest to show a sky, and to those that follow it.
_GRANTS = {
    Kind.QUICK: (8e7, 2e6),
    Kind.DEEP: (1e7, 5e5),
    Kind.BRIEF_SWEEP: (2e7, 1e6),
    Kind.DEEP_SWEEP: (2e7, 5e5),
}

Round = dict[Kind, list[Request]]


class _Effort(NamedTuple):
    """How many PRNs may get each search in a round."""

    sweeps: int = 0
    quick: int = 0
    deep: int = 0
    next_after_s: float = _ROUND_S


class SearchSchedule:
    def __init__(
        self,
        plan: DopplerPlan,
        prns: Sequence[int],
        is_costly: bool,
        work: Callable[[Kind, Request], float],
        is_for_ranging: bool = True,
    ) -> None:
        self.follows = False
        """Whether a cheaper signal, which any sky holds, is searched in the same samples."""
        self._enough = _ENOUGH_SATELLITES if is_for_ranging else 1
        self._plan = plan
        self._prns = prns
        self._is_costly = is_costly
        self._tracked: set[int] = set()
        self._others: set[str] = set()
        """Other systems' satellites that are tracked. They show the oscillator's error too."""
        self._lost: dict[int, tuple[float, float]] = {}
        self._fading: dict[int, tuple[float, float]] = {}
        self._budgets = {kind: Budget(functools.partial(work, kind)) for kind in Kind}
        self._brief_sweeps, self._deep_sweeps = Turns(prns), Turns(prns)
        self._rounds = 0
        self._due_t = 0.0
        self._begin_again()

    def found(self, prn: int, t: float, doppler_hz: float) -> None:
        self._tracked.add(prn)
        self._lost.pop(prn, None)
        self._fading.pop(prn, None)
        if self._plan.found(prn, t, doppler_hz) or self._has_idled:
            self._begin_again()

    def found_other(self, satellite: str, doppler_hz: float) -> None:
        self._others.add(satellite)
        if self._plan.note_doppler(satellite, doppler_hz) or self._has_idled:
            self._begin_again()

    def lost_other(self, satellite: str) -> None:
        self._others.discard(satellite)
        self._plan.lost(satellite)

    def predicted(self, prediction: FixPrediction) -> None:
        self._plan.fix_prediction = prediction

    def repeat_deep_searches(self) -> None:
        self._deep = Turns(self._prns)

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

    def narrowed(self, requests: Sequence[Request], t: float, done: int = 0) -> list[Request]:
        """The quick requests that come after `done` others, as what was found since leaves them."""
        if self.follows and done >= _FOLLOWERS_FIRST_PRNS and not self._known(set()):
            self._has_idled = True
            return []
        return [*filter(None, (self._plan.request(each.prn, t) for each in requests))]

    def next_round(self, t: float, aided: set[int]) -> Round:
        """The `aided` PRNs are tracked on another signal, and are left to the hand-over."""
        busy = self._tracked | aided
        if t < self._due_t - _EAGER_ROUND_S / 2:
            return {Kind.DEEP: self._nearby(t, busy, _FRESH_LOSS_S)}
        self._rounds += 1
        is_disproved = not self._deep.waiting and len(busy | self._lost.keys()) < ENOUGH_FOR_A_FIX
        if self._plan.has_prediction and is_disproved:
            self._plan.drop_prediction()
            self._begin_again()
        effort = self._effort(t, aided)
        self._due_t = t + effort.next_after_s
        is_idle = effort.next_after_s == _ROUND_S and not self._known(aided)
        self._has_idled |= is_idle
        for kind, budget in self._budgets.items() if effort.sweeps or is_idle else ():
            budget.grant(_GRANTS[kind][self.follows] * effort.next_after_s)
        budgets = self._budgets if is_idle else {}

        def request(prn: int) -> Request | None:
            return None if prn in busy else self._plan.request(prn, t)

        sweep = self._sweep(effort.sweeps, busy) if effort.sweeps else {}
        is_free = self._deep.waiting and not self.follows
        deep = self._deep.take(effort.deep, request, None if is_free else budgets.get(Kind.DEEP))
        busy |= {each.prn for each in deep}
        return {
            Kind.QUICK: self._quick.take(effort.quick, request, budgets.get(Kind.QUICK)),
            Kind.DEEP: deep + self._nearby(t, busy, _LOST_MEMORY_S),
            **sweep,
        }

    def _begin_again(self) -> None:
        self._quick, self._deep = Turns(self._prns), Turns(self._prns)
        self._has_idled = False
        """Whether the first searches have found nothing, so that a sky which appears is new."""

    def _known(self, aided: set[int]) -> int:
        return len(self._tracked | aided | self._lost.keys()) + len(self._others)

    def _sweep(self, count: int, busy: set[int]) -> Round:
        """The first PRNs are swept outside the budget, a costly signal's in turns of each kind."""
        free = 0 if self.follows else _COSTLY_SWEEPS if self._is_costly else len(self._prns)

        def take(turns: Turns, kind: Kind, count: int, ppm: float = math.inf) -> list[Request]:
            budget = self._budgets[kind] if turns.taken >= free else None
            return turns.take(
                count, lambda e: None if e in busy else self._plan.sweep(e, ppm), budget
            )

        ppm = _DEEP_COSTLY_PPM if self._is_costly else math.inf
        briefs, deeps = self._brief_sweeps.taken, self._deep_sweeps.taken
        is_brief_due = briefs < free and (not self._is_costly or briefs <= 2 * deeps)
        if not is_brief_due and (deep := take(self._deep_sweeps, Kind.DEEP_SWEEP, 1, ppm)):
            return {Kind.DEEP_SWEEP: deep}
        return {Kind.BRIEF_SWEEP: take(self._brief_sweeps, Kind.BRIEF_SWEEP, count)}

    def _effort(self, t: float, aided: set[int]) -> _Effort:
        if len(aided) >= ENOUGH_FOR_A_FIX:  # Whatever is in view will be handed over.
            return _Effort()
        if self._quick.waiting:
            return _Effort(quick=len(self._prns), next_after_s=_EAGER_ROUND_S)
        if self._plan.is_slow and t < _SLOW_SYSTEM_DELAY_S:
            return _Effort(next_after_s=_EAGER_ROUND_S)
        busy, known = self._tracked | aided, self._known(aided)
        has_many_others = len(self._others) >= _MANY_OTHER_SATELLITES
        enough = len(self._tracked) >= self._enough or (has_many_others and self._plan.is_slow)
        is_lost = not self._plan.has_prediction and known < ENOUGH_FOR_A_FIX
        # Nothing on so many PRNs speaks for an oscillator that is off.
        is_off = self._is_costly and is_lost and self._deep.taken >= _COSTLY_SWEEPS
        if not enough and self._deep.waiting - busy and (known or not (self.follows or is_off)):
            is_new = is_lost and not self._is_costly and bool(self._brief_sweeps.waiting)
            return _Effort(_EAGER_PRNS * is_new, 0, _EAGER_PRNS, _EAGER_ROUND_S)
        self._deep.waiting -= busy
        sweeps = _EAGER_PRNS * is_lost
        if self._is_costly:
            sweeps = _BRIEF_COSTLY_SWEEPS_PER_ROUND * (is_lost and not busy)
        if not known:
            return _Effort(sweeps, _BLIND_QUICK, _BLIND_DEEP)
        pace = (_ROUNDS_PER_DEEP_SEARCH if self._is_costly else 1) * (1 + has_many_others)
        turn, skipped = divmod(self._rounds, pace)
        quick = self._quick_searches(busy, has_many_others)
        if skipped:
            return _Effort(sweeps, quick)
        if len(self._tracked) + len(self._others) >= _ENOUGH_SATELLITES:
            return _Effort(0, quick, int(turn % 4 == 0))
        return _Effort(sweeps, 8, 3)

    def _quick_searches(self, busy: set[int], has_many_others: bool) -> int:
        """How many PRNs get a quick search in this round. The mean need not be a whole number."""
        share = len(set(self._prns) - busy) / _ROUNDS_PER_REVISIT
        share /= _REVISIT_FACTOR_BESIDE_OTHERS if has_many_others else 1
        if not self._is_costly:
            # A burst to spare, since the list of PRNs seldom ends with one.
            share *= _ROUNDS_PER_REVISIT / (_ROUNDS_PER_REVISIT - _CHEAP_BURST_ROUNDS)
            return (
                0 if self._rounds % _CHEAP_BURST_ROUNDS else math.ceil(share * _CHEAP_BURST_ROUNDS)
            )
        share /= _COSTLY_REVISIT_FACTOR
        return math.floor(share * self._rounds) - math.floor(share * (self._rounds - 1))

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
