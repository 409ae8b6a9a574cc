"""The acquisition block."""

import contextlib
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, Block, Ports
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.ownership import top_block_of
from gnss_icd.blocks.runtime.pmts import Pmt, to_pmt
from gnss_icd.blocks.runtime.radio_tags import BEHIND, QUEUE, QueueLevel
from gnss_icd.blocks.runtime.wiring import Wiring
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples.sample_types import convert, find_sample_type
from gnss_icd.navigation.prn_lists import Prns, select_prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ, Acquirer
from gnss_icd.reception.acquisition.background import BackgroundSearch
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM, DopplerPlan
from gnss_icd.reception.acquisition.handover import aiding_time, next_aiding_number
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_schedule import STEP_S, SearchSchedule
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.acquisition.searcher import Plan, Searcher
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance, Navigation
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

HANDOVER_TAG = pmt.intern("gnss_acquisition")

_EVENTS = pmt.intern("events")
_AIDING = pmt.intern("aiding")
_HANDOVERS = pmt.intern("handovers")
_WAIT_S = 0.002
# News of a lost satellite is acted on this many samples after the loss, when it is sure to have
# come, so that no result depends on timing. Tracking that follows this block's output trails by
# less. Tracking that reads the same input is waited for.
_FEEDBACK_LAG = 4 * SAMPLES_PER_CALL
# A Doppler that is 30 Hz off moves a fast code by a tenth of a chip in this time. What is older is
# looked at again before it is handed over.
_FRESH_S = 0.4


class acquisition(Block):
    """Searches for satellites, at the start and from then on, and hands them over to tracking.

    In: samples of `sample_type`, and tracking's `events`, without which a lost satellite stays
    lost. On `aiding` it takes another signal's tracking `aiding` and parser `messages`; it then
    looks for each satellite only where that signal puts it, which is the one way to find a P code.
    On `handovers` it takes those of other systems' acquisition blocks. Their Dopplers bound the
    oscillator's error, which narrows its first search.

    Out: `handovers` for a tracking block that reads the same samples, and the records on
    `acquisitions`. Tracking may instead follow this block's output: the samples again, tagged
    "gnss_acquisition" where a satellite is handed over.

    It searches `max_doppler_hz` to either side, and if that finds too few, as far as an oscillator
    that is `max_ppm` off needs. Given orbits, a rough `position` and the `start` time, it searches
    only what is in view. The orbits come from the RINEX file `nav`; the PVT sink's `state` file can
    stand in for all three.

    A search adds the powers of `sums` correlations of `coherent_s` each, in Doppler bins up to
    `bin_hz` wide. Noise passes for a satellite in `false_alarm_rate` of the searches for one PRN.
    With "auto" or 0, quick and deep searches take turns, at a false-alarm rate of 1e-5.

    A `live` input cannot wait, so its samples go on while a search runs, and results depend on
    timing. The radio source's samples are always taken for live.
    """

    # It must stay within reach of tracking, which does pause.
    _works_while_saving = False

    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
        max_ppm: float = DEFAULT_MAX_PPM,
        nav: Navigation = None,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        sample_type: str = "cf32",
        live: bool = False,
        coherent_s: Setting = AUTO,
        sums: int | str | None = AUTO,
        bin_hz: Setting = AUTO,
        false_alarm_rate: Setting = AUTO,
    ) -> None:
        item = find_sample_type(sample_type).item
        super().__init__([item], [item], ["acquisitions", "handovers"], needs_outputs=False)
        self._signal = find_signal(signal)
        band = Band.holding(self._signal, sample_rate, center_hz)
        self._sample_rate = band.sample_rate
        settings = SearchSettings(coherent_s, sums, bin_hz, false_alarm_rate)
        acquirer = Acquirer(self._signal, band, max_doppler_hz, settings)
        predictor = VisibilityPredictor.of(self._signal, Assistance(nav, state, position, start))
        plan = DopplerPlan(self._signal, max_doppler_hz, max_ppm, predictor)
        schedule = SearchSchedule(
            plan, select_prns(self._signal, prns), acquirer.is_costly, self._signal.is_for_ranging
        )
        self._searcher = Searcher(self._signal, acquirer, schedule)
        self._aiding, self._events = Inbox(self.name()), Inbox(self.name())
        self._others = Inbox(self.name())
        """The hand-overs of other systems."""
        self._is_aided = self._is_behind = self._awaits_others = self._has_searched = False
        self._queue = QueueLevel(0, 0) if live else None
        self._sample = 0
        self._window_start = 0
        self._window: tuple[Plan, Samples] | None = None
        self._late: BackgroundSearch | None = None
        self._tag_offset: int | None = None
        """From the count of samples to that of the output, if there is one."""
        self.message_port_register_in(_EVENTS)
        self.set_msg_handler(_EVENTS, self._on_event)
        self.message_port_register_in(_AIDING)
        self.set_msg_handler(_AIDING, self._on_aiding)
        self.message_port_register_in(_HANDOVERS)
        self.set_msg_handler(_HANDOVERS, self._on_handover)
        # GNU Radio would end this block with the one that aids it, while samples are still to come.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(SAMPLES_PER_CALL, SAMPLES_PER_CALL)

    def start(self) -> bool:
        wiring = Wiring(top_block_of(self))
        if wiring.is_fed(self.alias(), "aiding"):
            self._become_aided()
        self._awaits_others = not wiring.is_in_a_loop(self.alias(), "handovers")
        # The buffers have their size by now. Without an output, the multiple would apply to the
        # input, and its last samples would never come.
        self.set_output_multiple(SAMPLES_PER_CALL if wiring.has_output(self.alias()) else 1)
        return super().start()

    def stop(self) -> bool:
        self._aiding.open_links.clear()
        self._events.open_links.clear()
        self._others.open_links.clear()
        self.set_output_multiple(SAMPLES_PER_CALL)
        return super().stop()

    def _close(self) -> None:
        if self._late:
            self._late.cancel()
            self._late = None
            self._await_round(self._sample)

    def _accept_link(self, port: Pmt) -> int | None:
        if pmt.eq(port, _HANDOVERS):
            return self._others.accept_link()
        if not pmt.eq(port, _AIDING):
            return self._events.accept_link() if self._is_heard("handovers") else None
        self._become_aided()
        return self._aiding.accept_link()

    def _become_aided(self) -> None:
        if not self._is_aided:
            self._is_aided = True
            self._await_round(self._sample)

    def _await_round(self, earliest: int) -> None:
        """An aided round begins when the aiding is measured."""
        self._window, self._window_start = None, earliest
        if self._is_aided:
            self._window_start = round(self._aiding_t() * self._sample_rate)

    def _aiding_t(self) -> float:
        return aiding_time(next_aiding_number((self._window_start - 0.5) / self._sample_rate))

    def _on_system(self, message: Pmt) -> None:
        pass

    def _on_aiding(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if self._is_aided and (record := self._aiding.put(message)):
                self._note_arrival("aiding", record)

    def _on_event(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if event := self._events.put(message):
                self._note_arrival("events", event)
            for each in self._events.take_before(math.inf):
                self._searcher.note_event(each)

    def _on_handover(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._others.put(message):
                self._note_arrival("handovers", record)
            if self._has_searched:
                self._others.take_before(math.inf)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._signal.has_long_code and not self._is_aided:
            raise InputError(self._signal.cannot_be_searched())
        samples = inputs[0][: len(outputs[0])] if outputs else inputs[0]
        self._tag_offset = self.nitems_written(0) - self._sample if outputs else None
        tags = self._tags(len(samples))
        for tag in tags:
            self._is_behind |= pmt.eq(tag.key, BEHIND)
            if pmt.eq(tag.key, QUEUE):
                self._queue = QueueLevel.from_tag(tag.value)
        count = self._run_rounds(samples)
        self._sample += count
        self._announce_progress()
        if not count:
            return self._await_news()
        if self._tag_offset is not None:
            outputs[0][:count] = samples[:count]
            for tag in (each for each in tags if each.offset < self._sample):
                self.add_item_tag(0, self._tag_offset + tag.offset, tag.key, tag.value, tag.srcid)
        self.consume(0, count)
        return count

    def _announce_progress(self) -> None:
        start = self._sample if self._late else self._window_start
        self._announce_to(
            "handovers",
            (start + (self._window[0].samples if self._window else 0)) / self._sample_rate,
        )
        self._announce_now_and_then(min(start, self._sample) / self._sample_rate)

    def _run_rounds(self, samples: NDArray[Any]) -> int:
        """Returns how many of the samples may pass: all, unless a round waits for other blocks.

        They need no later samples, so waiting cannot starve a signal that shares the input.
        """
        first, end = self._sample, self._sample + len(samples)
        if self._late:
            self._attend_to(self._late)
        while not self._late and (start := self._window_start) < end:
            if not self._window:
                if not self._may_plan():
                    return start - first
                self._window = self._with_window(self._plan())
            plan, window = self._window
            low, high = max(first, start), min(end, start + len(window))
            if low < high:
                convert(samples[low - first : high - first], window[low - start : high - start])
            # The hand-over is at the sample after the window, which must be in this call.
            if start + plan.samples >= end:
                break
            if not self._has_searched:
                if (narrowed := self._narrowed_by_others(plan)) is None:
                    return start + plan.samples - first
                plan, self._has_searched = narrowed, True
            self._search(plan, window)
        return len(samples)

    def _narrowed_by_others(self, plan: Plan) -> Plan | None:
        """None while another block still searches samples that end no later than this plan's."""
        end_t = (self._window_start + plan.samples) / self._sample_rate
        if self._awaits_others and self._queue is None and self._others.horizon <= end_t:
            return None
        return self._searcher.narrowed(
            plan, self._others.take_before(math.nextafter(end_t, math.inf))
        )

    def _may_plan(self) -> bool:
        has_aiding = not self._is_aided or self._aiding.horizon > self._aiding_t()
        return has_aiding and (self._events.horizon > self._known_t() or self._known_t() < 0)

    def _known_t(self) -> float:
        return (self._window_start - _FEEDBACK_LAG) / self._sample_rate

    def _with_window(self, plan: Plan) -> tuple[Plan, Samples]:
        return plan, np.empty(0 if plan.is_empty else plan.samples, np.complex64)

    def _take_events(self, until_t: float) -> None:
        """Reads tracking's events, and waits for any that are still in a user's block."""
        bridges = [each for each, port in list(self._bridges_in.items()) if port == "events"]
        while True:
            is_complete = not any(each.holds_until(until_t) for each in bridges)
            while self.nmsgs(_EVENTS):
                self._on_event(self.delete_head_nowait(_EVENTS))
            if is_complete or self._state.is_saving:
                return
            time.sleep(_WAIT_S)

    def _plan(self) -> Plan:
        self._take_events(known_t := self._known_t())
        if self._is_aided:
            for record in self._aiding.take_before(math.nextafter(self._aiding_t(), math.inf)):
                self._searcher.note_aiding(record)
        gives_way, self._is_behind = self._is_behind, False
        return self._searcher.plan(self._window_start / self._sample_rate, known_t, gives_way)

    def _search(self, plan: Plan, window: Samples) -> None:
        start, found = self._window_start, []
        if not plan.is_empty:
            self._announce_progress()
            if self._queue is None:
                found = self._searcher.search(plan, window, pause=lambda: None)
            else:
                # A search that is done while the radio's queue can wait gives a file's results.
                search = BackgroundSearch(self._searcher, plan, window)
                if (result := search.result(self._queue.patience_s)) is None:
                    self._late, self._window = search, None
                    return
                found = result
        for each in found:
            self._hand_over(each, plan.t, start + plan.samples)
        self._await_round(start + max(plan.samples, round(STEP_S * self._sample_rate)))

    def _attend_to(self, search: BackgroundSearch) -> None:
        if (found := search.result(0)) is None:
            search.let_run(self._queue is None or self._queue.lets_search)
            return
        self._late, t = None, self._sample / self._sample_rate
        found = [each.later(self._signal, t - search.plan.t) for each in found]
        if found and t - search.plan.t > _FRESH_S and not search.plan.is_second_look:
            self._window_start = self._sample
            self._window = self._with_window(self._searcher.plan_second_look(t, found))
            return
        for each in found:
            self._hand_over(each, t, self._sample)
        self._await_round(self._sample + 1)

    def _hand_over(self, detection: Detection, t: float, sample: int) -> None:
        """The detection is as seen from `t`."""
        signal, then = self._signal, sample / self._sample_rate
        self._searcher.note_handover(detection.prn, then)
        self._publish("acquisitions", detection.to_record(signal, t))
        handover = detection.later(signal, then - t).to_record(signal, then)
        self._publish("handovers", handover | {"sample": sample})
        if self._tag_offset is not None:
            self.add_item_tag(0, self._tag_offset + sample, HANDOVER_TAG, to_pmt(handover))
