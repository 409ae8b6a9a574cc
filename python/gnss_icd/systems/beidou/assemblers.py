# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts the data sets of each of BeiDou's messages together."""

from typing import ClassVar

from gnss_icd.messages.assembler import Assembler, LatestParts
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.beidou import bcnav1, bcnav2, subframes
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou.ephemeris import (
    ACCURACY_FIELDS,
    Bcnav1Ephemeris,
    Bcnav2Ephemeris,
    Bcnav3Ephemeris,
)
from gnss_icd.systems.beidou.legacy import D1Ephemeris, D2Ephemeris
from gnss_icd.systems.beidou.signals import PRNS

_STATUS = ("hs", *ACCURACY_FIELDS, *Bcnav2Ephemeris.flags)
_DELAYS = ("t_gd_b1cp", "t_gd_b2ap", "isc_b2ad")
_CYCLE_S, _MOST_CYCLES = 30, 4


class _BcnavAssembler(Assembler):
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._latest: Fields = {}
        """Fields that no issue of data ties to a set."""

    def _keep(self, fields: Fields, *names: str) -> None:
        self._latest |= {name: fields[name] for name in names if name in fields}


class Bcnav1Assembler(_BcnavAssembler):
    """Subframe 2 is a whole set. Its health is that of the last subframe 3 that was read."""

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        return self.add_untimed(fields)

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        parts = bcnav1.parts(self.prn, fields)
        for part in parts:
            self._keep(part, *_STATUS)
        if not (parts and (second := fields.get("subframe2")) and second["how"] < WEEK_S):
            return None
        return Bcnav1Ephemeris.from_message(self.prn, second["how"], self._latest | second)


class Bcnav2Assembler(_BcnavAssembler):
    """It waits for type 30, because the group delays amount to as much as 15 m."""

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._first: Fields = {}
        self._orbit: Fields = {}
        self._clock: Fields = {}

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        if fields["prn"] != self.prn:
            return None
        self._keep(fields, *_STATUS, *_DELAYS)
        kind, start = fields["message_type"], (fields["sow"] - bcnav2.MESSAGE_S) % WEEK_S
        if kind == 10:
            self._first = fields
        # Type 11 has no issue of data, so it must come straight after its type 10.
        elif kind == 11 and self._first.get("sow") == start:
            self._orbit = fields | self._first
        elif "iodc" in fields:
            self._clock = common.CLOCK.pick(fields) | {"iodc": fields["iodc"]}
        if not (self._orbit and self._clock and _DELAYS[0] in self._latest):
            return None
        values = self._orbit | self._clock | self._latest
        return Bcnav2Ephemeris.from_message(self.prn, values["sow"], values)


class Bcnav3Assembler(Assembler):
    """No issue of data ties the clock to the orbit, so they must have one time or be neighbours."""

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts = LatestParts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        held = self._parts.add(fields["message_type"], fields | {"tow": tow})
        if fields["message_type"] not in (10, 30) or not held.keys() >= {10, 30}:
            return None
        values = held[10] | held[30]
        if values["t_oe"] != values["t_oc"] and held[30]["sow"] != held[10]["sow"] + 1:
            return None
        return Bcnav3Ephemeris.from_message(self.prn, values["sow"], values)


class D1Assembler(Assembler):
    """Only t_oc and t_oe tie the parts together, so each must come in one cycle with either."""

    _format: ClassVar[subframes.Format] = subframes.D1
    _ephemeris: ClassVar[type[D1Ephemeris]] = D1Ephemeris

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts: dict[int, Fields] = {}
        self._almanacs: list[Fields] = []
        """Those that wait for their week."""
        self._almanac_time: Fields = {}
        self._has_more_almanacs = False

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        return self.add_untimed(fields)

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        number, wanted = fields["subframe"], self._format.data_set_parts
        if self._format is subframes.D2:
            number = fields["page"] if number == 1 else 0
        if number not in wanted or fields["sow"] >= WEEK_S:
            return None
        self._parts[number] = fields
        if len(parts := [*self._parts.values()]) < len(wanted):
            return None
        dated = (e for e in parts if e.keys() & {"t_oc", "t_oe", "t_oe_lsbs"})
        cycles = {each["sow"] // _CYCLE_S for each in dated}
        values = subframes.joined({name: value for each in parts for name, value in each.items()})
        if any(each["sow"] // _CYCLE_S not in cycles for each in parts):
            return None
        if (
            max(cycles) - min(cycles) > _MOST_CYCLES
            or not values["t_oe"] == values["t_oc"] < WEEK_S
        ):
            return None
        sent = GpsTime(values["week"] + common.FIRST_GPS_WEEK, self._parts[1]["sow"])
        own = {"prn": self.prn, "week": sent.nearest(values["t_oe"]).week}
        return self._ephemeris.from_fields(values | own)

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        """Each almanac with its PRN, once a page of health has given the almanacs' week."""
        if "wn_a" in fields:
            self._almanac_time = {"wn_a": fields["wn_a"], "t_wn_a": fields["t_oa"]}
        if "am_ep_id" in fields:
            self._has_more_almanacs = fields["am_ep_id"] == subframes.HAS_MORE_ALMANACS
        prn = self._format.almanac_prns.get((fields["subframe"], fields.get("page", 0)))
        if prn and "am_id" in fields:
            prn = (prn + 13 * (fields["am_id"] - 1)) * (
                self._has_more_almanacs and fields["am_id"] > 0
            )
        if prn and prn in PRNS and fields["sqrt_a"]:
            self._almanacs = [
                *self._almanacs[-len(PRNS) :],
                subframes.ALMANAC.pick(fields) | {"prn_a": prn},
            ]
        if not self._almanac_time:
            return []
        joined, self._almanacs = self._almanacs, []
        return [each | self._almanac_time for each in joined]


class D2Assembler(D1Assembler):
    _format = subframes.D2
    _ephemeris = D2Ephemeris
