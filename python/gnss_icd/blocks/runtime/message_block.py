# SPDX-License-Identifier: GPL-3.0-or-later
"""The base of blocks that take only messages, and handle them in order of time."""

import math
from collections.abc import Sequence

import pmt

from gnss_icd.blocks.runtime.base import Block
from gnss_icd.blocks.runtime.inbox import progress_note
from gnss_icd.blocks.runtime.pmts import Pmt
from gnss_icd.records import Record


class MessageBlock(Block):
    """A subclass overrides `_handle`."""

    def __init__(self, takes: Sequence[str], publishes: Sequence[str] = ()) -> None:
        super().__init__(publishes=publishes)
        self._inbox = self._open_inbox(*takes)
        self._source_ended = False

    def _handle(self, records: list[Record]) -> None:
        """Takes records in order. Those of one instant come in one call."""
        raise NotImplementedError

    def _note_time(self, t: float) -> None:
        """Every record from before `t` has been handled."""

    def start(self) -> bool:
        self._source_ended = False
        # With no link of its own it must still tell its subscribers not to wait.
        self.post(pmt.intern(next(iter(self._inboxes))), progress_note(-1, math.nan))
        return super().start()

    def _end(self) -> None:
        if not self._finished:
            self._drain_queues()
            self._inbox.open_links.clear()
            self._deliver()
        super()._end()

    def _on_message(self, port: str, message: Pmt) -> None:
        self._put(port, message)
        self._release()

    def _on_source_ended(self) -> None:
        self._source_ended = True
        self._release()

    def _deliver(self) -> None:
        horizon = self._inbox.horizon
        records = self._inbox.take_before(horizon)
        if records and self._may_deliver:
            with self._guard():
                self._handle(records)
        if math.isfinite(horizon) and not self._failed:
            with self._guard():
                self._note_time(horizon)
        self._announce(horizon)

    def _release(self) -> None:
        # A source that sends no notes may have records waiting at another port.
        self._drain_queues()
        self._deliver()
        if self._failed or (self._source_ended and not self._inbox.open_links):
            self._end()
            self.system_handler(pmt.cons(pmt.intern("done"), pmt.from_long(1)))
