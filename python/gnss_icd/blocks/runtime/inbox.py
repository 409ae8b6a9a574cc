"""Holds records until every linked source has passed their time."""

import heapq
import itertools
import logging
import math

import pmt

from gnss_icd.blocks.runtime.base import PROGRESS
from gnss_icd.blocks.runtime.pmts import Pmt, from_message
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError

_log = logging.getLogger(__name__)

_SAME_TIME_S = 1e-6

# Records of one instant are handled in this order, so that each comes after what it depends on.
_TYPES = (
    "acquisition", "bits", "frame", "message", "ephemeris", "measurements", "observables", "event",
    "fix", "prediction",
)  # fmt: skip
_TYPE_ORDER = {name: place for place, name in enumerate(_TYPES)}


class Inbox:
    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._taken_t = -math.inf
        self._has_warned = False
        self._link_numbers = itertools.count()
        self.open_links: dict[int, float] = {}
        self._arrivals = itertools.count()
        self._waiting: list[tuple[float, int, str, int, int, Record]] = []

    @property
    def horizon(self) -> float:
        """Every record from before this time has come."""
        return min(self.open_links.values(), default=math.inf)

    def accept_link(self) -> int:
        link = next(self._link_numbers)
        self.open_links[link] = -math.inf
        return link

    def put(self, message: Pmt) -> Record | None:
        """Returns the record, or None for a note of progress. Raises if it is neither."""
        if _is_progress(message):
            self._note_progress(*(pmt.tuple_ref(message, n) for n in (1, 2, 3)))
            return None
        if (record := from_message(message)) is None:
            raise InputError("it is neither a dictionary nor a PDU")
        order = _order(record)
        heapq.heappush(self._waiting, (*order, next(self._arrivals), record))
        if -math.inf < order[0] < self._taken_t - _SAME_TIME_S and not self._has_warned:
            self._has_warned = True
            _log.warning(
                "%s got a record of %.3f s after it had gone on to %.3f s, so its results may "
                "depend on timing; a block before it holds records back outside its message "
                "handler for over a second, reorders them, or is in another flowgraph",
                *(self._owner, order[0], self._taken_t),
            )
        return record

    def take_before(self, t: float) -> list[Record]:
        records = []
        self._taken_t = t if math.isfinite(t) else self._taken_t
        while self._waiting and (self._waiting[0][0] < t or t == math.inf):
            records.append(heapq.heappop(self._waiting)[-1])
        return records

    def _note_progress(self, link: Pmt, t: Pmt, ended: Pmt) -> None:
        if pmt.to_bool(ended):
            self.open_links.pop(pmt.to_long(link), None)
        elif pmt.to_long(link) in self.open_links:
            self.open_links[pmt.to_long(link)] = pmt.to_double(t)


def _is_progress(message: Pmt) -> bool:
    is_four = pmt.is_tuple(message) and pmt.length(message) == 4
    return bool(is_four and pmt.eq(pmt.tuple_ref(message, 0), PROGRESS))


def _order(record: Record) -> tuple[float, int, str, int]:
    kind, t, prn = str(record.get("type")), record.get("t"), record.get("prn")
    if not isinstance(t, int | float) or math.isnan(t):
        t = math.inf if kind == "summary" else -math.inf
    place = _TYPE_ORDER.get(kind, len(_TYPE_ORDER))
    return t, place, str(record.get("signal", "")), prn if isinstance(prn, int) else 0
