"""The acquisition block."""

import collections

import numpy as np
import pmt

from gnss_icd.blocks.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.blocks.pmts import Pmt, from_message, to_pmt
from gnss_icd.datatypes import Record, Samples
from gnss_icd.reception.finder import DEFAULT_MAX_DOPPLER_HZ, Finder
from gnss_icd.reception.search_schedule import DEEP_S, QUICK_S, SearchSchedule
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import Prns, find_signal, select_prns
from gnss_icd.signals.description import Signal

HANDOVER_TAG = pmt.intern("gnss_acquisition")

_EVENTS = pmt.intern("events")
# Tracking trails this block by less than the buffer between them. News of a lost satellite is
# acted on this much after the loss, when it is sure to have come, so no result depends on timing.
_FEEDBACK_LAG = 4 * SAMPLES_PER_CALL


class acquisition(Block):
    """Searches for satellites, at the start and from then on, and hands them over to tracking.

    In: complex samples, and tracking's `events`, without which a lost satellite stays lost.
    Out: the same samples, tagged "gnss_acquisition" where a satellite is handed over, and the
    records on `acquisitions`.
    """

    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        max_doppler_hz: float = DEFAULT_MAX_DOPPLER_HZ,
    ) -> None:
        super().__init__([np.complex64], [np.complex64], publishes=["acquisitions"])
        self._signal = find_signal(signal)
        band = Band.holding(self._signal, sample_rate, center_hz)
        self._sample_rate = band.sample_rate
        self._finder = Finder(self._signal, band, max_doppler_hz)
        self._schedule = SearchSchedule(self._finder, select_prns(self._signal, prns))
        self._losses: collections.deque[Record] = collections.deque()
        self._sample = 0
        self._window_start = 0
        self._window: Samples | None = None
        self.message_port_register_in(_EVENTS)
        self.set_msg_handler(_EVENTS, self._on_event)
        self._ask_for_large_calls(SAMPLES_PER_CALL, SAMPLES_PER_CALL)

    def _on_event(self, message: Pmt) -> None:
        with self._guard():
            event = from_message(message) or {}
            if event.get("kind") == "lock_lost" and event["signal"] == self._signal.name:
                self._losses.append(event)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), len(outputs[0]))
        outputs[0][:count] = inputs[0][:count]
        first, self._sample = self._sample, self._sample + count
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
        self._announce(min(self._window_start, self._sample) / self._sample_rate)
        self.consume(0, count)
        return count

    def _plan_round(self) -> Samples:
        while self.nmsgs(_EVENTS):
            self._on_event(self.delete_head_nowait(_EVENTS))
        known_t = (self._window_start - _FEEDBACK_LAG) / self._sample_rate
        while self._losses and self._losses[0]["t"] <= known_t:
            loss = self._losses.popleft()
            self._schedule.lost(loss["prn"], loss["t"], loss["doppler_hz"])
        self._round = self._schedule.next_round(self._window_start / self._sample_rate)
        seconds = DEEP_S if self._round.deep else QUICK_S
        return np.empty(self._finder.samples_for(seconds), np.complex64)

    def _search(self, window: Samples, tag_offset: int) -> None:
        finder, signal = self._finder, self._signal
        found = finder.find(window[: finder.samples_for(QUICK_S)], self._round.quick)
        prns = {detection.prn for detection in found}
        found += finder.find(window, [each for each in self._round.deep if each.prn not in prns])

        t, window_s = self._window_start / self._sample_rate, len(window) / self._sample_rate
        for detection in found:
            self._schedule.found(detection.prn)
            self._publish("acquisitions", detection.to_record(signal, t))
            handover = detection.later(signal, window_s).to_record(signal, t + window_s)
            self.add_item_tag(0, tag_offset, HANDOVER_TAG, to_pmt(handover))
        self._window_start += max(len(window), round(self._round.next_after_s * self._sample_rate))
        self._window = None
