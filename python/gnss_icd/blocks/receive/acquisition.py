# SPDX-License-Identifier: GPL-3.0-or-later
"""The acquisition block."""

from collections.abc import Sequence
from typing import Any

import pmt

from gnss_icd.blocks.radio_tags import BEHIND, QUEUE, QueueLevel
from gnss_icd.blocks.receive.input_check import InputCheck
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.blocks.runtime.host import Edge
from gnss_icd.blocks.runtime.routes import waits_for
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.options import takes
from gnss_icd.reception.acquisition.rounds import SearchRounds
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.assistance import Assistance, AssistanceSettings
from gnss_icd.records import Record
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class acquisition(Block):
    # It must stay within reach of tracking, which does pause.
    _works_while_paused = False

    @takes(AssistanceSettings, AcquisitionSettings)
    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        prns: Prns = None,
        sample_type: str = "cf32",
        live: bool = False,
        **options: Any,
    ) -> None:
        """Searches for satellites, at the start and from then on, and hands them over to tracking.

        In: samples of `sample_type`, and tracking's `events`, without which a lost satellite stays
        lost. On `aiding` it takes another signal's tracking `aiding` and parser `messages`; it then
        looks for each satellite only where that signal puts it, which is the one way to find a P
        code. On `handovers` it takes those of other systems' acquisition blocks. Their Dopplers
        bound the oscillator's error, which narrows its first search.

        Out: `handovers` for a tracking block that reads the same samples, and the records on
        `acquisitions`.

        Given orbits, and `position` and `start` roughly, it searches only what is in view. The
        orbits come from `nav`; the PVT sink's `state` can stand in for all three. Unless
        `coherent_s` or `sums` is set, quick and deep searches take turns.

        If it has found nothing after 5 s, or at the end, it looks for a wrong format, rate or
        centre as `doctor` does, and logs what it finds.

        With `live`, the samples go on while a search runs, and results depend on timing. The radio
        source's samples are always taken for live.
        """
        super().__init__([find_sample_type(sample_type).item], [], ["acquisitions", "handovers"])
        self._signal = found = find_signal(signal)
        self._band = Band.holding(found, sample_rate, center_hz)
        self._rounds = SearchRounds(
            found,
            self._band,
            prns,
            AcquisitionSettings.of(options),
            Assistance(**AssistanceSettings.among(options)),
            *map(self._open_inbox, SearchRounds.INPUTS),
        )
        self._rounds.live = QueueLevel(0, 0) if live else None
        self._check = InputCheck(found, self._band, share_prns([found], prns)[found])
        self._checks_input, self._has_found = not found.has_long_code, False
        self._alike: list[acquisition] = []
        self._ask_for_large_calls(SAMPLES_PER_CALL, SAMPLES_PER_CALL)

    def _link_up(self, edges: Sequence[Edge], blocks: Sequence[Any]) -> None:
        if is_aided := any(each[2:] == (self.alias(), "aiding") for each in edges):
            self._rounds.become_aided()
        self._rounds.awaits_others = not waits_for(edges, self.alias(), self.alias(), "handovers")
        cheaper = {each.source for each in edges if each[2:] == (self.alias(), "handovers")}
        for each in blocks if self._rounds.awaits_others else ():
            if isinstance(each, acquisition) and each.alias() in cheaper:
                self._rounds.note_cheaper(each._signal)
        if self._checks_input and not (is_aided or cheaper):
            self._check.find_origin(self)
            self._alike = [
                e for e in blocks if isinstance(e, acquisition) and e._band == self._band
            ]
        # The buffers have their size by now. In a sink the multiple applies to the input, whose
        # last samples would never come.
        self.set_output_multiple(1)
        super()._link_up(edges, blocks)

    def stop(self) -> bool:
        self.set_output_multiple(SAMPLES_PER_CALL)
        return super().stop()

    def _finish(self) -> None:
        # GNU Radio calls a sink only for new input, and none has come since the last pause.
        while len(self._backlogs[0]) and not (self.is_paused or self._failed):
            self._drain_queues()
            self._work([self._backlogs[0].items], [])
        self._check_input(is_last=True)

    def _close(self) -> None:
        self._rounds.cancel()
        self._check.wait()

    def _publish(self, port: str, record: Record) -> None:
        self._has_found = True
        super()._publish(port, record)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        for tag in self._tags(len(inputs[0])):
            self._rounds.is_behind |= pmt.eq(tag.key, BEHIND)
            if pmt.eq(tag.key, QUEUE):
                self._rounds.live = QueueLevel.from_tag(tag.value)
        count = self._rounds.process(inputs[0], self._outlet, self._announce_progress)
        self._announce_progress()
        self.consume(0, count)
        self._check_input()
        return count or self._await_news()

    def _check_input(self, is_last: bool = False) -> None:
        has_found = any(each._has_found for each in self._alike)
        self._check.note(self._items_read / self._band.sample_rate, has_found, is_last)

    def _announce_progress(self) -> None:
        self._announce_to("handovers", self._rounds.next_handover_t)
        self._announce_now_and_then(self._rounds.next_acquisition_t)
