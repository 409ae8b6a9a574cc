# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts each satellite's E1 pages into their subframes. Times are seconds since GST began."""

import math
from dataclasses import dataclass, field

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.records import MessageRecord
from gnss_icd.systems.galileo import inav
from gnss_icd.systems.galileo.fields import DUMMY_TYPE, FIRST_GPS_WEEK
from gnss_icd.systems.galileo.signals import GALILEO_E1

SUBFRAME_S, PAGES = 30, 15
MACK_PAGE_BITS = 32
PLACES = {2: 0, 4: 1, 6: 2, 7: 3, 9: 3, 8: 4, 10: 4, 1: 10, 3: 11, 5: 12}
"""Of the word types that have a fixed page of the subframe on E1."""
_E1_SPARE = "1"


def gst_bytes(gst: int) -> bytes:
    week, tow = divmod(gst, WEEK_S)
    return (week % 4096 << 20 | tow).to_bytes(4, "big")


@dataclass(eq=False)
class Subframe:
    prn: int
    gst: int
    pages: dict[int, int] = field(default_factory=dict)
    """The OSNMA fields that are not empty, by their place."""
    is_in_order: bool = True
    """If not, a log has dated its pages wrongly, and what fails proves nothing."""

    def hkroot(self) -> dict[int, int]:
        return {place: each >> MACK_PAGE_BITS for place, each in self.pages.items()}

    def mack_bits(self, first: int, count: int) -> int | None:
        """None if a page is missing."""
        places, bits = range(first // MACK_PAGE_BITS, -(-(first + count) // MACK_PAGE_BITS)), 0
        for place in places:
            if place not in self.pages:
                return None
            bits = bits << MACK_PAGE_BITS | self.pages[place] & 0xFFFFFFFF
        return bits >> places.stop * MACK_PAGE_BITS - first - count & (1 << count) - 1


class SubframeAssembler:
    def __init__(self) -> None:
        self.gst = 0
        """At the end of the last page."""
        self._offsets_s: dict[int, float] = {}
        """By PRN: the time of week less the receiver's `t`."""
        self._ends: dict[int, int] = {}
        self._open: dict[int, Subframe] = {}

    def add(self, record: MessageRecord) -> tuple[Subframe | None, list[Subframe]]:
        """The page's own subframe if that is known, and the subframes that have ended."""
        prn, fields = record["prn"], record["fields"]
        if not _is_on_e1(record) or (end := self._end(record)) is None:
            return None, []
        self._ends[prn] = self.gst = end
        number, place = divmod((end - 1 - inav.PAGE_S) // inav.PAGE_S, PAGES)
        gst, ended = number * SUBFRAME_S, []
        if (own := self._open.get(prn)) is None or own.gst != gst:
            ended += [own] if own else []
            own = self._open[prn] = Subframe(prn, gst)
        if PLACES.get(fields["word_type"], place) != place:
            own.is_in_order = False
        elif bits := int(fields["osnma"], 16):
            own.pages[place] = bits
        if place == PAGES - 1:
            ended.append(self._open.pop(prn))
        return own, ended

    def _end(self, record: MessageRecord) -> int | None:
        prn, fields = record["prn"], record["fields"]
        tow: float | None = inav.end_tow(fields)
        if "t" in record and tow is not None:
            self._offsets_s[prn] = tow - record["t"]
        is_exact = tow is not None
        if not is_exact:
            offset_s = self._offsets_s.get(prn, math.nan)
            tow = record["t"] + offset_s if "t" in record else record.get("tow")
        near = self._near(record, fields)
        if tow is None or not math.isfinite(tow) or not near:
            return None
        end = round(near + wrap(tow - near, WEEK_S))
        # A log gives a page the time of its last measurements, which may be a second off.
        following = self._ends.get(prn, 0) + inav.PAGE_S
        return following if not is_exact and abs(end - following) <= 1 else end - 1 | 1

    def _near(self, record: MessageRecord, fields: Fields) -> int:
        if "week" in fields and inav.has_time(fields):
            return int(fields["week"] * WEEK_S + fields["tow"])
        if not self.gst and record.get("week", 0) > FIRST_GPS_WEEK:
            return int((record["week"] - FIRST_GPS_WEEK) * WEEK_S + record.get("tow", 0))
        return self.gst


def _is_on_e1(record: MessageRecord) -> bool:
    """A log does not name the signal, but E5b has no OSNMA, and other bits where E1's are spare."""
    fields = record["fields"]
    if fields.get("word_type", DUMMY_TYPE) == DUMMY_TYPE or not record.get("valid", True):
        return False
    is_marked = bool(int(fields["osnma"], 16)) or fields["spare"] == _E1_SPARE
    return record["signal"] == GALILEO_E1.name if "signal" in record else is_marked
