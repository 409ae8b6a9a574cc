"""Decides which satellites to search for, how deeply and when."""

import collections
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.visibility import FixPrediction
from gnss_icd.reception.pvt.ranges import ENOUGH_FOR_A_FIX

STEP_S = 0.25
"""How often the schedule is asked."""

_ROUND_S = 1.0
_EAGER_ROUND_S = STEP_S
_EAGER_PRNS = 8
# With fewer satellites than this, the search gets more of the processor.
_ENOUGH_SATELLITES = 6
# With enough, each PRN still gets a quick search in this many rounds, however long the list.
_ROUNDS_PER_LAP = 16
# Factors on the time between two searches of one PRN: for a costly signal, and once plenty of other
# systems' satellites are tracked.
_COSTLY_LAPS, _PLENTY_LAPS = 1.5, 2
# Once each PRN has had its chance, a costly signal is searched deeply in only one round of these.
_COSTLY_PACE = 8
# With so many satellites of other systems, one more is worth less searching.
_PLENTY = 12
# By then other systems' locks are known, which cut a slow system's Dopplers to a third.
_NEWS_S = 0.6
# While a costly signal shows no satellite at all, so many PRNs are soon swept briefly, and then as
# many deeply. On a usual sky, 99 times of 100 one of them is in view.
_COSTLY_SWEEPS = 12
_BRIEF_COSTLY_SWEEPS_PER_ROUND = 4
_ROUNDS_PER_DEEP_COSTLY_SWEEP = (2, 16)
# A deep sweep takes seconds, so it covers only what most crystals are sold for.
_DEEP_COSTLY_PPM = 50.0
# A lost satellite is looked for near its last Doppler in every round, for this long.
_LOST_MEMORY_S = 120.0
# At first it is looked for between the rounds too, since dropped samples may be the only cause.
_FRESH_LOSS_S = 1.5
_LOST_SPAN_HZ = 250.0
_LOST_SPAN_HZ_PER_S = 2.0


@dataclass(frozen=True)
class Round:
    sweep: Sequence[Request] = ()
    """Over all that the oscillator may be off."""
    quick: Sequence[Request] = ()
    deep: Sequence[Request] = ()
    is_sweep_deep: bool = False


class _Turns:
    """The PRNs in a ring, and those that have not had a turn yet."""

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
        self._sweeps = _Turns(prns)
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
        self._deep = _Turns(self._prns)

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
        """Its channel is in phase lock, perhaps after coasting."""
        if prn in self._lost:
            self.found(prn, t, doppler_hz)

    def fading(self, prn: int, t: float, doppler_hz: float) -> None:
        """Its signal has collapsed, and its track may have been left behind."""
        self._fading[prn] = (t, doppler_hz)

    def narrowed(self, requests: Sequence[Request], t: float) -> list[Request]:
        """In the light of what has been found since they were made."""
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
        self._quick, self._deep = _Turns(self._prns), _Turns(self._prns)

    def _effort(self, t: float, aided: set[int]) -> tuple[int, int, int, float]:
        """How many PRNs get a sweep, a quick and a deep search, and the time to the next round."""
        if len(aided) >= ENOUGH_FOR_A_FIX:  # Whatever is in view will be handed over.
            return 0, 0, 0, _ROUND_S
        if self._quick.waiting:
            return 0, len(self._prns), 0, _EAGER_ROUND_S
        busy = self._tracked | aided
        has_plenty = len(self._others) >= _PLENTY
        enough = len(self._tracked) >= self._enough or (has_plenty and self._plan.is_slow)
        known = len(busy | self._lost.keys()) + len(self._others)
        is_lost = not self._plan.has_prediction and known < ENOUGH_FOR_A_FIX
        if self._plan.is_slow and t < _NEWS_S:
            return 0, 0, 0, _EAGER_ROUND_S
        if not enough and (self._deep.waiting - busy):
            sweeps = _EAGER_PRNS * (is_lost and not self._is_costly and bool(self._sweeps.waiting))
            return sweeps, 0, _EAGER_PRNS, _EAGER_ROUND_S
        self._deep.waiting -= busy
        pace = _COSTLY_PACE if self._is_costly else 1
        pace *= 1 + has_plenty
        turn, skipped = divmod(self._rounds, pace)
        sweeps = int(is_lost)
        if self._is_costly:
            sweeps = self._costly_sweeps() if is_lost and not busy else 0
        # While nothing at all has been found, no lap would find a satellite that has just risen.
        quick = self._lap_share(busy, has_plenty) if known else 0
        if skipped:
            return sweeps, quick, 0, _ROUND_S
        if len(self._tracked) + len(self._others) >= _ENOUGH_SATELLITES:
            return 0, quick, int(turn % 4 == 0), _ROUND_S
        return sweeps, 8, 3, _ROUND_S

    def _lap_share(self, busy: set[int], has_plenty: bool) -> int:
        """How many PRNs get a quick search in this round. The mean need not be a whole number."""
        share: float = max(2, math.ceil(len(self._prns) / _ROUNDS_PER_LAP))
        if self._is_costly:
            share = len(set(self._prns) - busy) / (_ROUNDS_PER_LAP * _COSTLY_LAPS)
        share /= _PLENTY_LAPS if has_plenty else 1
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
