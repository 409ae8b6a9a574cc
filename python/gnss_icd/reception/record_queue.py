# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds records until every linked source has passed their time."""

import heapq
import itertools
import math
from collections.abc import Iterable

from gnss_icd.records import Record

# Records of one instant are handled in this order, so that each comes after what it depends on.
_TYPES = (
    "acquisition", "bits", "frame", "message", "ephemeris", "measurements", "base", "observables",
    "event", "fix", "prediction",
)  # fmt: skip
_TYPE_ORDER = {name: place for place, name in enumerate(_TYPES)}


class RecordQueue:
    def __init__(self) -> None:
        self.open_links: dict[int, float] = {}
        """For each linked source, the time before which it has sent all its records."""
        self._arrivals = itertools.count()
        self._waiting: list[tuple[float, int, str, int, int, Record]] = []

    @property
    def horizon(self) -> float:
        """Every record from before this time has come."""
        return min(self.open_links.values(), default=math.inf)

    def add(self, records: Iterable[Record]) -> None:
        for record in records:
            heapq.heappush(self._waiting, (*sort_key(record), next(self._arrivals), record))

    def take_before(self, t: float) -> list[Record]:
        records = []
        while self._waiting and (self._waiting[0][0] < t or t == math.inf):
            records.append(heapq.heappop(self._waiting)[-1])
        return records

    def take_through(self, t: float) -> list[Record]:
        return self.take_before(math.nextafter(t, math.inf))


def sort_key(record: Record) -> tuple[float, int, str, int]:
    kind, t, prn = str(record.get("type")), record.get("t"), record.get("prn")
    if not isinstance(t, int | float) or math.isnan(t):
        t = math.inf if kind == "summary" else -math.inf
    place = _TYPE_ORDER.get(kind, len(_TYPE_ORDER))
    return t, place, str(record.get("signal", "")), prn if isinstance(prn, int) else 0
