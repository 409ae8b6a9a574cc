"""The base of blocks that take only messages, and handle them in order of time."""

import logging
import math
from collections.abc import Sequence

import pmt

from gnss_icd.blocks.runtime.base import SYSTEM_PORT, Block, progress_note
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.pmts import Pmt
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError

_log = logging.getLogger(__name__)


class MessageBlock(Block):
    """A subclass overrides `_handle`."""

    def __init__(self, takes: Sequence[str], publishes: Sequence[str] = ()) -> None:
        super().__init__(publishes=publishes)
        self._in_ports = [pmt.intern(name) for name in takes]
        handlers = (self._on_first, self._on_second)[: len(takes)]
        for port, handler in zip(self._in_ports, handlers, strict=True):
            self.message_port_register_in(port)
            self.set_msg_handler(port, handler)
        # GNU Radio would end this block when the first of its sources ends, with messages queued.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self._inbox = Inbox(self.name())
        self._source_ended = False

    def _handle(self, records: list[Record]) -> None:
        """Takes records in order. Those of one instant come in one call."""
        raise NotImplementedError

    def _note_time(self, t: float) -> None:
        """Every record from before `t` has been handled."""

    def start(self) -> bool:
        self._source_ended = False
        # With no link of its own it must still tell its subscribers not to wait.
        self.post(self._in_ports[0], progress_note(-1, math.inf, ended=True))
        return super().start()

    def stop(self) -> bool:
        # Its sources link up anew when the flowgraph goes on.
        self._inbox.open_links.clear()
        return super().stop()

    def _end(self) -> None:
        if not self._finished:
            self._drain_queues()
            self._inbox.open_links.clear()
            self._deliver()
        super()._end()

    def _accept_link(self, port: Pmt) -> int:
        return self._inbox.accept_link()

    # GNU Radio finds a handler by its name, and does not tell it the port.
    def _on_first(self, message: Pmt) -> None:
        self._on_message(self._in_ports[0], message)

    def _on_second(self, message: Pmt) -> None:
        self._on_message(self._in_ports[1], message)

    def _on_message(self, port: Pmt, message: Pmt) -> None:
        with self._guard():
            self._take(port, message)
        # A source that sends no notes may have records waiting at the other port.
        self._drain_queues()
        self._release()

    def _on_system(self, message: Pmt) -> None:
        self._source_ended = True
        self._drain_queues()
        self._release()

    def _drain_queues(self) -> None:
        for port in self._in_ports:
            for _ in range(self.nmsgs(port)):
                message = self.delete_head_nowait(port)
                with self._guard():
                    self._take(port, message)

    def _take(self, port: Pmt, message: Pmt) -> None:
        try:
            record = self._inbox.put(message)
        except InputError as error:
            self._drop(str(error))
            return
        if record and self._bridges_in:
            self._note_arrival(pmt.symbol_to_string(port), record)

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
        self._deliver()
        if self._failed or (self._source_ended and not self._inbox.open_links):
            self._end()
            self.system_handler(pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def _drop(self, reason: str) -> None:
        _log.warning("%s dropped a message: %s", self.name(), reason)
