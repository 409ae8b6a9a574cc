# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts Galileo's words and pages together into data sets, almanacs and return link messages."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import ClassVar

from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.galileo import fields as common
from gnss_icd.systems.galileo import fnav, inav, outer_code
from gnss_icd.systems.galileo.ephemeris import FnavEphemeris, GalileoEphemeris, InavEphemeris

# The pages of three almanacs follow each other within this time, and those of the next three do
# not (Tables 30 and 42). Nothing else shows that they belong together.
_ALMANAC_GAP_S = 55
_SAR_PARTS = {False: 4, True: 8}  # Tables 58 and 59


class _GalileoAssembler(Assembler):
    _ephemeris: ClassVar[type[GalileoEphemeris]]
    _type_field: ClassVar[str]
    _data_set_types: ClassVar[tuple[int, ...]]
    _almanac_types: ClassVar[Mapping[int, tuple[int, ...]]]
    """The almanacs that each type completes, in the order of the types."""

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts: dict[int, Fields] = {}
        self._sent: GpsTime | None = None
        self._almanacs: Fields = {}
        self._almanacs_s = -math.inf

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        if "week" in fields:
            self._sent = GpsTime(fields["week"] + common.FIRST_GPS_WEEK, fields["tow"])
        return self.add_untimed(fields)

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        if (kind := fields.get(self._type_field)) not in self._data_set_types:
            return None
        self._parts[kind] = fields
        parts = self._parts.values()
        issues = {each["iod_nav"] for each in parts if "iod_nav" in each}
        if len(parts) < len(self._data_set_types) or len(issues) > 1 or not self._sent:
            return None
        values = {name: value for each in parts for name, value in each.items()}
        if values["sv_id"] != self.prn or max(values["t_oe"], values["t_oc"]) >= WEEK_S:
            return None
        week = self._sent.nearest(values["t_oe"]).week
        return self._ephemeris.from_message(self.prn, week, values)

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        if (kind := fields.get(self._type_field, -1)) not in self._almanac_types:
            return []
        held = self._almanacs
        follows_on = (held.get(self._type_field), held.get("iod_a")) == (kind - 1, fields["iod_a"])
        is_recent = abs(seconds - self._almanacs_s) < _ALMANAC_GAP_S
        held = (held if follows_on and is_recent else {}) | fields
        self._almanacs, self._almanacs_s = held, seconds
        if fnav.NODE_PIECES.items.keys() <= held.keys():
            node = fnav.NODE_PIECES.build(fnav.NODE_PIECES.pick(held))
            held[fnav.SPLIT_NODE.name] = fnav.SPLIT_NODE.decode(node)
        # An SV ID of 0 marks an empty place.
        return [
            {name: held[name] for name in ("iod_a", "wn_a", "t_oa")}
            | {name[:-2]: value for name, value in held.items() if name.endswith(f"_{number}")}
            for number in self._almanac_types[kind]
            if held.get(f"sv_id_{number}") and "t_oa" in held
        ]


class InavAssembler(_GalileoAssembler):
    _ephemeris = InavEphemeris
    _type_field = "word_type"
    _data_set_types = (1, 2, 3, 4, 5)
    _almanac_types = MappingProxyType({7: (), 8: (1,), 9: (2,), 10: (3,)})

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._sar: list[Fields] = []
        self._sar_s = -math.inf
        self._coded: dict[int, Fields] = {}
        """The words of the outer code that have come since the issue last changed."""

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        kind, coded = fields.get("word_type"), self._coded
        if kind in (*outer_code.DATA_TYPES, *outer_code.PARITY_TYPES) and kind is not None:
            held = next(iter(coded.values()), fields)
            if outer_code.short_issue(held) != outer_code.short_issue(fields):
                coded.clear()
            coded[kind] = fields
            is_due = len(coded) >= len(outer_code.DATA_TYPES)
            if is_due and not coded.keys() >= {*outer_code.DATA_TYPES}:
                self._coded = outer_code.completed(coded.values()) or {kind: fields}
                if len(self._coded) > 1:
                    self._parts |= {each: self._coded[each] for each in outer_code.DATA_TYPES}
                    fields = self._coded[outer_code.DATA_TYPES[0]]
        return super().add_untimed(fields)

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        return super().join(fields, seconds) + self._return_link_messages(fields, seconds)

    def _return_link_messages(self, fields: Fields, seconds: float) -> list[Fields]:
        """4.3.7 and 5.2. A start bit that another follows marks spare bits."""
        is_next = abs(seconds - self._sar_s) < 1.5 * inav.PAGE_S
        parts = self._sar if is_next and not fields.get("sar_start", True) else []
        self._sar, self._sar_s = (parts := [*parts, fields]), seconds
        if not parts[0].get("sar_start"):
            self._sar = []
        elif len(parts) == _SAR_PARTS[parts[0]["sar_long"]]:
            digits, self._sar = "".join(each["sar_data"] for each in parts), []
            code = int(digits[15], 16)
            return [{"beacon_id": digits[:15], "message_code": code, "parameters": digits[16:]}]
        return []


class FnavAssembler(_GalileoAssembler):
    _ephemeris = FnavEphemeris
    _type_field = "page_type"
    _data_set_types = (1, 2, 3, 4)
    _almanac_types = MappingProxyType({5: (1,), 6: (2, 3)})
