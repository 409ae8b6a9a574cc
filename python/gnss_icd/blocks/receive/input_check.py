# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives a flowgraph that finds no satellite the diagnosis that `doctor` would give."""

import dataclasses
import logging
import threading
from collections.abc import Sequence
from typing import Any

from gnss_icd.blocks.io.sample_source import sample_source
from gnss_icd.blocks.receive.conditioner import conditioner
from gnss_icd.blocks.runtime import host
from gnss_icd.diagnostics.findings import LONG_PATIENCE_S, PATIENCE_S, in_words, without_flags
from gnss_icd.diagnostics.mistakes import check_signedness
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.reception.acquisition.acquirer import is_costly
from gnss_icd.records import Finding
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)


class InputCheck:
    """Belongs to an acquisition block. It works beside the stream, and never holds it up."""

    def __init__(self, signal: Signal, band: Band, prns: Sequence[int]) -> None:
        self._signal, self._band, self._prns = signal, band, prns
        self._patience_s = LONG_PATIENCE_S if is_costly(signal.searched, band) else PATIENCE_S
        self._origin: sample_source | conditioner | None = None
        self._worker: threading.Thread | None = None
        self._has_read_levels = False
        self.findings: list[Finding] = []

    def find_origin(self, owner: Any) -> None:
        """A sample source still has the file's own bytes, so it comes before a conditioner."""
        top_block = host.top_block_of(owner)
        blocks = {each.alias(): each for each in host.blocks_in(top_block)}
        feeders, name = host.feeders(top_block), owner.alias()
        self._origin = None
        while isinstance(each := blocks.get(name := feeders.get(name, "")), _ORIGINS):
            self._origin = each

    def note(self, t: float, has_found: bool, is_last: bool = False) -> None:
        if not self._origin or self._worker or self.findings:
            return
        if not self._has_read_levels and self._origin._head:
            self._has_read_levels = True
            if finding := check_signedness(self._origin._head, self._recording()):
                self._say([finding])
        if not (has_found or self.findings) and (is_last or t >= self._patience_s):
            self._worker = threading.Thread(target=self._examine, args=[self._origin._head])
            self._worker.start()

    def wait(self) -> None:
        if self._worker:
            self._worker.join()

    def _recording(self) -> Recording:
        rate, center_hz = self._band.sample_rate, self._band.center_hz
        if isinstance(self._origin, conditioner):
            return Recording("", find_format(self._origin._type.name), rate, center_hz)
        assert self._origin
        own = self._origin._reader.recording
        return dataclasses.replace(own, sample_rate=rate, center_hz=center_hz)

    def _examine(self, head: bytes) -> None:
        from gnss_icd.diagnostics.examination import Examiner

        examiner = Examiner(self._recording(), self._band, [self._signal], self._prns)
        self._say(examiner.examine(head, clock=None, is_blank=True).findings)

    def _say(self, findings: list[Finding]) -> None:
        self.findings = [*map(without_flags, findings)]
        if findings:
            _log.warning("%s", in_words(self.findings))


_ORIGINS = sample_source, conditioner
