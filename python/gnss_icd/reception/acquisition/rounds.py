# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one signal's searches, round after round, as its samples stream past."""

import math
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import convert
from gnss_icd.navigation.prn_lists import Prns, select_prns
from gnss_icd.reception.acquisition.background import BackgroundSearch
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.handover import aiding_time, next_aiding_number
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_schedule import STEP_S
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.acquisition.searcher import Plan, Searcher
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.record_queue import RecordQueue
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

FEEDBACK_LAG = 1 << 20
"""A loss of lock is acted on this many samples later, so that no result depends on timing."""

# A Doppler error of 30 Hz moves a 10 Mcps code by a tenth of a chip in this time. An older
# detection is confirmed again before it is handed over.
_FRESH_S = 0.4


class LiveInput(Protocol):
    """A source that loses samples if it has to wait too long."""

    @property
    def patience_s(self) -> float: ...

    @property
    def lets_search(self) -> bool: ...


class SearchRounds:
    """Publishes on "acquisitions" and "handovers"."""

    INPUTS = ("events", "aiding", "handovers")

    def __init__(
        self,
        signal: Signal,
        band: Band,
        prns: Prns,
        settings: AcquisitionSettings,
        assistance: Assistance,
        *queues: RecordQueue,
    ) -> None:
        """The `queues` of the INPUTS bring tracking's events, the aiding and others' hand-overs."""
        self._signal, self._sample_rate = signal, band.sample_rate
        acquirer = new_acquirer(signal, band, settings)
        predictor = VisibilityPredictor.of(signal, assistance)
        plan = DopplerPlan(signal, settings.max_doppler_hz, settings.max_ppm, predictor)
        numbers = band.tracked_prns(signal, select_prns(signal, prns))
        self._searcher = Searcher(signal, band, acquirer, plan, numbers)
        self.note_cheaper = self._searcher.note_cheaper
        self._events, self._aiding, self._others = queues
        self.sample = 0
        """The index of the next sample."""
        self.live: LiveInput | None = None
        self.is_behind = False
        """If set, the next round only follows the aiding, so that tracking can catch up."""
        self.awaits_others = False
        self.is_aided = self.has_searched = False
        self._window_start = 0
        self._window: tuple[Plan, Samples] | None = None
        self._late: BackgroundSearch | None = None

    @property
    def next_handover_t(self) -> float:
        """No hand-over that is still to come holds before this time."""
        start = self.sample if self._late else self._window_start
        return (start + (self._window[0].samples if self._window else 0)) / self._sample_rate

    @property
    def next_acquisition_t(self) -> float:
        start = self.sample if self._late else self._window_start
        return min(start, self.sample) / self._sample_rate

    def become_aided(self) -> None:
        if not self.is_aided:
            self.is_aided = True
            self._await_round(self.sample)

    def cancel(self) -> None:
        if self._late:
            self._late.cancel()
            self._late = None
            self._await_round(self.sample)

    def process(
        self,
        samples: NDArray[Any],
        outlet: Outlet,
        before_search: Callable[[], None] = lambda: None,
    ) -> int:
        """Returns how many samples were consumed: all, unless a round waits for other stages.

        Those stages need no later samples, so waiting cannot starve a signal that shares the input.
        """
        if self._signal.has_long_code and not self.is_aided:
            raise InputError(self._signal.cannot_be_searched())
        first, end = self.sample, self.sample + len(samples)
        if self._late:
            self._attend_to(self._late, outlet)
        while not self._late and (start := self._window_start) < end:
            if not self._window:
                if not self._may_plan():
                    end = start
                    break
                self._window = _with_window(self._plan())
            plan, window = self._window
            low, high = max(first, start), min(end, start + len(window))
            if low < high:
                convert(samples[low - first : high - first], window[low - start : high - start])
            # The hand-over is at the sample after the window, which must be in this call.
            if start + plan.samples >= end:
                break
            if not self.has_searched:
                if (narrowed := self._narrowed_by_others(plan)) is None:
                    end = start + plan.samples
                    break
                plan, self.has_searched = narrowed, True
            if not plan.is_empty:
                before_search()
            self._search(plan, window, outlet)
        self.sample = end
        return end - first

    def _await_round(self, earliest: int) -> None:
        """An aided round begins when the aiding is measured."""
        self._window, self._window_start = None, earliest
        if self.is_aided:
            self._window_start = round(self._aiding_t() * self._sample_rate)

    def _aiding_t(self) -> float:
        return aiding_time(next_aiding_number((self._window_start - 0.5) / self._sample_rate))

    def _known_t(self) -> float:
        return (self._window_start - FEEDBACK_LAG) / self._sample_rate

    def _narrowed_by_others(self, plan: Plan) -> Plan | None:
        """None while another system is still searching the same or earlier samples."""
        end_t = (self._window_start + plan.samples) / self._sample_rate
        if self.awaits_others and self.live is None and self._others.horizon <= end_t:
            return None
        return self._searcher.narrowed(plan, self._others.take_through(end_t))

    def _may_plan(self) -> bool:
        has_aiding = not self.is_aided or self._aiding.horizon > self._aiding_t()
        return has_aiding and (self._events.horizon > self._known_t() or self._known_t() < 0)

    def _plan(self) -> Plan:
        for event in self._events.take_before(math.inf):
            self._searcher.note_event(event)
        if self.has_searched:
            self._others.take_before(math.inf)
        if self.is_aided:
            for record in self._aiding.take_through(self._aiding_t()):
                self._searcher.note_aiding(record)
        gives_way, self.is_behind = self.is_behind, False
        t = self._window_start / self._sample_rate
        return self._searcher.plan(t, self._known_t(), gives_way)

    def _search(self, plan: Plan, window: Samples, outlet: Outlet) -> None:
        start, found = self._window_start, []
        if not plan.is_empty:
            if self.live is None:
                found = self._searcher.search(plan, window, pause=lambda: None)
            else:
                # If the search ends before the radio's queue fills, the results equal those from a
                # file.
                search = BackgroundSearch(self._searcher, plan, window)
                if (result := search.result(self.live.patience_s)) is None:
                    self._late, self._window = search, None
                    return
                found = result
        for each in found:
            self._hand_over(each, plan.t, start + plan.samples, outlet)
        self._await_round(start + max(plan.samples, round(STEP_S * self._sample_rate)))

    def _attend_to(self, search: BackgroundSearch, outlet: Outlet) -> None:
        if (found := search.result(0)) is None:
            search.let_run(self.live is None or self.live.lets_search)
            return
        self._late, t = None, self.sample / self._sample_rate
        found = [each.later(self._signal, t - search.plan.t) for each in found]
        if found and t - search.plan.t > _FRESH_S and not search.plan.is_recheck:
            self._window_start = self.sample
            self._window = _with_window(self._searcher.plan_recheck(t, found))
            return
        for each in found:
            self._hand_over(each, t, self.sample, outlet)
        self._await_round(self.sample + 1)

    def _hand_over(self, detection: Detection, t: float, sample: int, outlet: Outlet) -> None:
        """The detection's code delay counts from `t`."""
        signal, then = self._signal, sample / self._sample_rate
        self._searcher.note_handover(detection.prn, then)
        outlet.publish("acquisitions", detection.to_record(signal, t))
        handover = detection.later(signal, then - t).to_record(signal, then)
        outlet.publish("handovers", handover | {"sample": sample})


def _with_window(plan: Plan) -> tuple[Plan, Samples]:
    return plan, np.empty(0 if plan.is_empty else plan.samples, np.complex64)
