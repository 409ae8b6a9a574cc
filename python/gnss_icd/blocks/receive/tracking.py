# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracking block."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.radio_tags import HOST_TIME, QUEUE, QueueLevel
from gnss_icd.blocks.receive.stream_records import RECORD_ITEM, RECORDS_PER_CALL, as_items
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.blocks.runtime.host import Edge
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.options import takes
from gnss_icd.reception.tracking.band_tracking import BandTracking
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_WORK_CALLED_PRODUCE = -2


class tracking(Block):
    @takes(TrackingSettings)
    def __init__(
        self,
        signal: str | Signal | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        sample_type: str = "cf32",
        **options: Any,
    ) -> None:
        """Tracks every satellite that acquisition hands over, together or each with its own loops.

        `signal` may list several of one band. They then share one pass over the samples, which
        several threads make if the load calls for it.

        In: samples of `sample_type`, and the `handovers` of each acquisition block that reads the
        same samples. Out: a stream for each signal, with a record for each code period of each
        satellite; `measurements` of all of them every `interval_s`, and lock `events`. The port
        `aiding` is for the acquisition of the same satellites' other signals, `correlations` is for
        the displays, and `loops` has each channel's correlations, discriminators, NCOs and
        bandwidths. Nothing is computed for a port that is not connected.

        Vector tracking follows the oscillator with all satellites together. Given the PVT sink's
        `fixes`, it shares the antenna's motion too. What is "auto" or 0 follows the C/N0 or the
        signal.

        The PVT sink's `predictions` may come in on `fixes` too. They go on to acquisition's
        `events`.

        If code and carrier show an inverted spectrum, it says so and corrects the `measurements`.
        If it falls behind the radio source, it gives up the least useful channels and says so.
        It looks for a second peak of each satellite, and adds what it finds to the `measurements`.
        """
        names = [signal] if isinstance(signal, Signal) else signal
        signals = find_signals(names, [tuned_band(sample_rate, center_hz)])
        super().__init__(
            [find_sample_type(sample_type).item],
            [RECORD_ITEM] * len(signals),
            publishes=["measurements", "events", "aiding", "correlations", "loops", "predictions"],
        )
        band = Band.holding(signals, sample_rate, center_hz)
        inboxes = self._open_inbox("handovers"), self._open_inbox("fixes")
        self._band = BandTracking(signals, band, TrackingSettings.of(options), *inboxes)
        self._unsent: list[NDArray[Any]] = [np.empty(0)] * len(signals)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(SAMPLES_PER_CALL, RECORDS_PER_CALL)

    def _link_up(self, edges: Sequence[Edge], blocks: Sequence[Any]) -> None:
        self._band.is_awaited = any(each.target_port == "aiding" for each in edges)
        is_wired = any(each[2:] == (self.alias(), "handovers") for each in edges)
        if not (is_wired or self.nmsgs(pmt.intern("handovers")) or self._items_read):
            _log.warning(
                "tracking has nothing on 'handovers', so it will track no satellite; connect the "
                "port of that name of an acquisition block"
            )
        super()._link_up(edges, blocks)

    def _finish(self) -> None:
        self._band.finish(self._outlet)

    def _needs(self) -> int:
        return 0 if any(map(len, self._unsent)) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._needs():
            if not (count := self._band.may_take(len(inputs[0]))):
                return self._await_news()
            self._unsent = [*map(as_items, self._take(inputs[0][:count]))]
            self.consume(0, count)
            self._announce_to("events", self._band.events_horizon)
        for port, items in enumerate(self._unsent):
            if count := min(len(items), len(outputs[port])):
                outputs[port][:count] = items[:count]
                self._unsent[port] = items[count:]
                self.produce(port, count)
        return _WORK_CALLED_PRODUCE

    def _take(self, samples: NDArray[Any]) -> list[NDArray[Any]]:
        for tag in self._tags(len(samples), HOST_TIME)[-1:]:
            self._band.note_host_time(tag.offset - self._items_read, pmt.to_double(tag.value))
        tags = self._tags(len(samples), QUEUE)
        if level := QueueLevel.from_tag(tags[-1].value) if tags else None:
            self._band.note_queue(level.held_s / level.capacity_s)
        records = self._band.process(samples, self._outlet)
        if level:
            self._band.shed(level.held_s, level.is_behind, self._outlet)
        return records
