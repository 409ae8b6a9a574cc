"""The base of blocks that take only messages, and handle them in order of time."""

import heapq
import itertools
import logging
import math
from collections.abc import Sequence

import pmt

from gnss_icd.blocks.base import PROGRESS, Block, progress_note
from gnss_icd.blocks.pmts import Pmt, from_message
from gnss_icd.datatypes import Record

_log = logging.getLogger(__name__)

_SYSTEM = pmt.intern("system")
# Records of one instant are handled in this order, so that each comes after what it depends on.
_TYPES = (
    "acquisition", "frame", "message", "ephemeris", "measurements", "observables", "event", "fix"
)  # fmt: skip
_TYPE_ORDER = {name: place for place, name in enumerate(_TYPES)}


class MessageBlock(Block):
    """A subclass overrides `_handle`. Messages from blocks that are not ours are never held up."""

    def __init__(self, takes: Sequence[str], publishes: Sequence[str] = ()) -> None:
        super().__init__(publishes=publishes)
        self._in_ports = [pmt.intern(name) for name in takes]
        for port in self._in_ports:
            self.message_port_register_in(port)
            self.set_msg_handler(port, self._on_message)
        # GNU Radio would end this block when the first of its sources ends, with messages queued.
        self.set_msg_handler(_SYSTEM, self._on_system)
        self._link_numbers = itertools.count()
        self._open_links: dict[int, float] = {}
        self._arrivals = itertools.count()
        self._waiting: list[tuple[float, int, str, int, int, Record]] = []
        self._source_ended = False

    def _handle(self, records: list[Record]) -> None:
        """Takes records in order. Those of one instant come in one call."""
        raise NotImplementedError

    def start(self) -> bool:
        self._source_ended = False
        # With no link of its own it must still tell its subscribers not to wait.
        self.post(self._in_ports[0], progress_note(-1, math.inf, ended=True))
        return super().start()

    def stop(self) -> bool:
        if not self._finished:
            self._drain_queues()
            self._open_links.clear()
            self._release()
        return super().stop()

    def _accept_link(self) -> int:
        link = next(self._link_numbers)
        self._open_links[link] = -math.inf
        return link

    def _on_message(self, message: Pmt) -> None:
        with self._guard():
            self._take(message)
        self._release()

    def _on_system(self, message: Pmt) -> None:
        self._source_ended = True
        self._drain_queues()
        self._release()

    def _drain_queues(self) -> None:
        for port in self._in_ports:
            while self.nmsgs(port):
                message = self.delete_head_nowait(port)
                with self._guard():
                    self._take(message)

    def _take(self, message: Pmt) -> None:
        if _is_progress(message):
            self._note_progress(*(pmt.tuple_ref(message, n) for n in (1, 2, 3)))
        elif (record := from_message(message)) is None:
            self._drop("it is neither a dictionary nor a PDU")
        else:
            heapq.heappush(self._waiting, (*_order(record), next(self._arrivals), record))

    def _note_progress(self, link: Pmt, t: Pmt, ended: Pmt) -> None:
        if pmt.to_bool(ended):
            self._open_links.pop(pmt.to_long(link), None)
        elif pmt.to_long(link) in self._open_links:
            self._open_links[pmt.to_long(link)] = pmt.to_double(t)

    def _release(self) -> None:
        horizon = min(self._open_links.values(), default=math.inf)
        records = []
        while self._waiting and (self._waiting[0][0] < horizon or horizon == math.inf):
            records.append(heapq.heappop(self._waiting)[-1])
        if records and not self._failed:
            with self._guard():
                self._handle(records)
        self._announce(horizon)
        if self._failed or (self._source_ended and not self._open_links):
            self._end()
            self.system_handler(pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def _drop(self, reason: str) -> None:
        _log.warning("%s dropped a message: %s", self.name(), reason)


def _is_progress(message: Pmt) -> bool:
    is_four = pmt.is_tuple(message) and pmt.length(message) == 4
    return bool(is_four and pmt.eq(pmt.tuple_ref(message, 0), PROGRESS))


def _order(record: Record) -> tuple[float, int, str, int]:
    kind, t, prn = str(record.get("type")), record.get("t"), record.get("prn")
    if not isinstance(t, int | float) or math.isnan(t):
        t = math.inf if kind == "summary" else -math.inf
    place = _TYPE_ORDER.get(kind, len(_TYPE_ORDER))
    return t, place, str(record.get("signal", "")), prn if isinstance(prn, int) else 0
