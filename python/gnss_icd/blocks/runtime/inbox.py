# SPDX-License-Identifier: GPL-3.0-or-later
"""A queue of records that is filled from PMT messages and notes of progress."""

import collections
import itertools
import logging
import math
from collections.abc import Iterable

import pmt

from gnss_icd.blocks.runtime.pmts import Pmt, from_message
from gnss_icd.errors import InputError
from gnss_icd.reception.record_queue import RecordQueue, sort_key
from gnss_icd.records import Record

_log = logging.getLogger(__name__)

_SAME_TIME_S = 1e-6
_PROGRESS = pmt.intern("gnss_icd.progress")


def progress_note(link: int, t: float) -> Pmt:
    """Says that a link has sent all its records from before `t`. NaN says that it has ended."""
    return pmt.make_tuple(_PROGRESS, pmt.from_long(link), pmt.from_double(t))


class Inbox(RecordQueue):
    def __init__(self, owner: str) -> None:
        super().__init__()
        self._owner = owner
        self._taken_t = -math.inf
        self._has_warned = False
        self.handed: collections.deque[Record] = collections.deque()
        """Our own blocks leave records here, from their threads, before their next note."""
        self._link_numbers = itertools.count()

    def accept_link(self) -> int:
        link = next(self._link_numbers)
        self.open_links[link] = -math.inf
        return link

    def put(self, message: Pmt) -> Record | None:
        """Returns the record, or None for a note of progress. Raises if it is neither."""
        self.take_handed()
        is_tuple = pmt.is_tuple(message) and pmt.length(message)
        if is_tuple and pmt.eq(pmt.tuple_ref(message, 0), _PROGRESS):
            link, t = (
                pmt.to_long(pmt.tuple_ref(message, 1)),
                pmt.to_double(pmt.tuple_ref(message, 2)),
            )
            if self.open_links.pop(link, None) is not None and not math.isnan(t):
                self.open_links[link] = t
            return None
        if (record := from_message(message)) is None:
            raise InputError("it is neither a dictionary nor a PDU")
        self._add(record)
        return record

    def take_handed(self) -> None:
        while self.handed:
            self._add(self.handed.popleft())

    def _add(self, record: Record) -> None:
        self.add([record])
        t = sort_key(record)[0]
        if -math.inf < t < self._taken_t - _SAME_TIME_S and not self._has_warned:
            self._has_warned = True
            _log.warning(
                "%s got a record of %.3f s after it had gone on to %.3f s, so its results may "
                "depend on timing; a block before it holds records back outside its message "
                "handler for over a second, reorders them, or is in another flowgraph",
                *(self._owner, t, self._taken_t),
            )

    def take_before(self, t: float) -> list[Record]:
        self._taken_t = t if math.isfinite(t) else self._taken_t
        return super().take_before(t)


class SideInbox(Inbox):
    """Puts one port's records among those of another inbox, under a type of their own."""

    def __init__(self, main: Inbox, kind: str) -> None:
        super().__init__(main._owner)
        self.open_links, self._link_numbers = main.open_links, main._link_numbers
        self._main, self._kind = main, kind

    def add(self, records: Iterable[Record]) -> None:
        self._main.add({**each, "type": self._kind} for each in records)
