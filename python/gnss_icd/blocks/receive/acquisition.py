"""The acquisition block."""

import collections
import contextlib
import math
import sys
import time
from collections.abc import Sequence

import numpy as np
import pmt
from gnuradio import gr

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, Block, Ports
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.ownership import top_block_of
from gnss_icd.blocks.runtime.pmts import Pmt, from_message, to_pmt
from gnss_icd.blocks.runtime.radio_tags import BEHIND
from gnss_icd.blocks.runtime.wiring import Wiring
from gnss_icd.datatypes import Record, Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.navigation.prn_lists import Prns, select_prns
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ, Acquirer
from gnss_icd.reception.acquisition.doppler_plan import DEFAULT_MAX_PPM, DopplerPlan
from gnss_icd.reception.acquisition.handover import Handover, aiding_time
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_schedule import STEP_S, Round, SearchSchedule
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance, Navigation
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

HANDOVER_TAG = pmt.intern("gnss_acquisition")

_EVENTS = pmt.intern("events")
_AIDING = pmt.intern("aiding")
_WAIT_S = 0.002
_SWEEP_S = 0.008
_COSTLY_BATCH = 4
_COLLAPSED_DBHZ = 30.0
# Tracking trails this block by less than the buffer between them. News of a lost satellite is
# acted on this much after the loss, when it is sure to have come, so no result depends on timing.
_FEEDBACK_LAG = 4 * SAMPLES_PER_CALL


class acquisition(Block):
    """Searches for satellites, at the start and from then on, and hands them over to tracking.

    In: complex samples, and tracking's `events`, without which a lost satellite stays lost.
    On `aiding` it takes another signal's tracking `aiding` and parser `messages`; it then looks for
    each satellite only where that signal puts it, which is the one way to find a P code.

    Out: the same samples, tagged "gnss_acquisition" where a satellite is handed over, and the
    records on `acquisitions`.

    It searches `max_doppler_hz` to either side, and if that finds too few, as far as an oscillator
    that is `max_ppm` off needs. Given orbits, a rough `position` and the `start` time, it searches
    only what is in view. The orbits come from the RINEX file `nav`; the PVT sink's `state` file can
    stand in for all three.
    """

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
    ) -> None:
        super().__init__([np.complex64], [np.complex64], publishes=["acquisitions"])
        self._signal = find_signal(signal)
        band = Band.holding(self._signal, sample_rate, center_hz)
        self._sample_rate = band.sample_rate
        self._acquirer = Acquirer(self._signal, band, max_doppler_hz)
        predictor = VisibilityPredictor.of(self._signal, Assistance(nav, state, position, start))
        plan = DopplerPlan(self._signal, max_doppler_hz, max_ppm, predictor)
        numbers = select_prns(self._signal, prns)
        self._schedule = SearchSchedule(plan, numbers, self._acquirer.is_costly)
        self._inbox = Inbox(self.name())
        self._handover = Handover(self._signal)
        self._aided_rounds: int | None = None
        self._losses: collections.deque[Record] = collections.deque()
        self._handover_times: dict[int, float] = {}
        self._sample = 0
        self._is_behind = False
        self._window_start = 0
        self._window: Samples | None = None
        self.message_port_register_in(_EVENTS)
        self.set_msg_handler(_EVENTS, self._on_event)
        self.message_port_register_in(_AIDING)
        self.set_msg_handler(_AIDING, self._on_aiding)
        # GNU Radio would end this block with the one that aids it, while samples are still to come.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(SAMPLES_PER_CALL, SAMPLES_PER_CALL)

    def start(self) -> bool:
        if Wiring(top_block_of(self)).is_fed(self.alias(), "aiding"):
            self._begin_aided_rounds()
        return super().start()

    def stop(self) -> bool:
        self._inbox.open_links.clear()
        return super().stop()

    def _accept_link(self, port: Pmt) -> int | None:
        if not pmt.eq(port, _AIDING):
            return None
        self._begin_aided_rounds()
        return self._inbox.accept_link()

    def _begin_aided_rounds(self) -> None:
        if self._aided_rounds is None:
            self._aided_rounds, self._window = 0, None
            while aiding_time(self._aided_rounds) * self._sample_rate < self._sample:
                self._aided_rounds += 1
            self._window_start = round(aiding_time(self._aided_rounds) * self._sample_rate)

    def _on_system(self, message: Pmt) -> None:
        pass

    def _on_aiding(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if self._aided_rounds is not None and (record := self._inbox.put(message)):
                self._note_arrival("aiding", record)

    def _on_event(self, message: Pmt) -> None:
        with self._guard():
            event = from_message(message) or {}
            self._note_arrival("events", event)
            is_loss = event.get("kind") == "lock_lost" or (
                event.get("kind") == "phase_lock_lost" and event["cn0_dbhz"] < _COLLAPSED_DBHZ
            )
            if is_loss and event["signal"] == self._signal.name:
                self._losses.append(event)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), len(outputs[0]), self._may_pass())
        if not count:
            time.sleep(_WAIT_S)
            return 0
        outputs[0][:count] = inputs[0][:count]
        first, self._sample = self._sample, self._sample + count
        for tag in self._tags(count):
            self._is_behind |= pmt.eq(tag.key, BEHIND)
            offset = self.nitems_written(0) + tag.offset - first
            self.add_item_tag(0, offset, tag.key, tag.value, tag.srcid)
        while self._window_start < self._sample:
            if self._window is None:
                self._window = self._plan_round()
            window, start = self._window, self._window_start
            low, high = max(first, start), min(self._sample, start + len(window))
            window[low - start : high - start] = inputs[0][low - first : high - first]
            # The tag goes on the sample after the window, which must be in this call.
            if start + len(window) >= self._sample:
                break
            self._search(window, self.nitems_written(0) + start + len(window) - first)
        self._announce_now_and_then(min(self._window_start, self._sample) / self._sample_rate)
        self.consume(0, count)
        return count

    def _may_pass(self) -> int:
        """How many samples may go by before the aiding for the next round must have come.

        The aiding needs no later samples, so waiting cannot starve a signal that shares the input.
        """
        if self._aided_rounds is None:
            if self._signal.has_long_code:
                raise InputError(self._signal.cannot_be_searched())
            return sys.maxsize
        # Past the end of this round's window, a call must not run into the next.
        ready = self._window is not None or self._inbox.horizon > aiding_time(self._aided_rounds)
        number = self._aided_rounds + ready
        return round(aiding_time(number) * self._sample_rate) - self._sample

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

    def _plan_round(self) -> Samples:
        known_t = (self._window_start - _FEEDBACK_LAG) / self._sample_rate
        self._take_events(known_t)
        while self._losses and self._losses[0]["t"] <= known_t:
            loss = self._losses.popleft()
            # It may be news of a track that has been replaced since.
            if loss["t"] > self._handover_times.get(loss["prn"], 0.0):
                tell = self._schedule.lost if loss["kind"] == "lock_lost" else self._schedule.fading
                tell(loss["prn"], loss["t"], loss["doppler_hz"])
        t = self._window_start / self._sample_rate
        if self._aided_rounds is not None:
            for record in self._inbox.take_before(
                math.nextafter(aiding_time(self._aided_rounds), math.inf)
            ):
                self._handover.add(record)
        self._round = Round()
        # Searching gives way to a radio that is about to lose samples.
        gives_way, self._is_behind = self._is_behind, False
        if not self._signal.has_long_code and not gives_way:
            self._round = self._schedule.next_round(t, self._handover.known_prns(t))
        self._hints = [each for each in self._handover.hints(t) if self._schedule.lacks(each.prn)]
        quick_s, deep_s = self._signal.search_s
        seconds = deep_s if self._round.deep or self._hints else quick_s
        return np.empty(self._acquirer.samples_for(seconds), np.complex64)

    def _note(self, found: list[Detection], t: float) -> list[Detection]:
        for each in found:
            self._schedule.found(each.prn, t, each.doppler_hz)
        return found

    def _search(self, window: Samples, tag_offset: int) -> None:
        acquirer, signal = self._acquirer, self._signal
        quick_s, deep_s = signal.search_s
        t, window_s = self._window_start / self._sample_rate, len(window) / self._sample_rate
        found = self._note(acquirer.find_hinted(window, self._hints), t)
        for seconds, requests, is_routine in (
            (quick_s, self._round.quick, True),
            (deep_s, self._round.deep, False),
            (min(quick_s, _SWEEP_S), self._round.sweep, False),
        ):
            wanted = [each for each in requests if all(each.prn != known.prn for known in found)]
            # What one costly batch finds narrows the Dopplers for the next.
            size = _COSTLY_BATCH if acquirer.is_costly else max(len(wanted), 1)
            for first in range(0, len(wanted), size):
                batch = wanted[first : first + size]
                if first and is_routine:
                    batch = self._schedule.narrowed(batch, t)
                found += self._note(
                    acquirer.find(window[: acquirer.samples_for(seconds)], batch), t
                )

        for detection in found:
            self._handover_times[detection.prn] = t + window_s
            self._publish("acquisitions", detection.to_record(signal, t))
            handover = detection.later(signal, window_s).to_record(signal, t + window_s)
            self.add_item_tag(0, tag_offset, HANDOVER_TAG, to_pmt(handover))
        if self._aided_rounds is None:
            self._window_start += max(len(window), round(STEP_S * self._sample_rate))
        else:
            self._aided_rounds += 1
            self._window_start = round(aiding_time(self._aided_rounds) * self._sample_rate)
        self._window = None
