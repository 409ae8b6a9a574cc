# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts the data sets of B-CNAV1 and B-CNAV2 together."""

from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.beidou import bcnav1, bcnav2
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou.ephemeris import ACCURACY_FIELDS, Bcnav1Ephemeris, Bcnav2Ephemeris

_STATUS = ("hs", *ACCURACY_FIELDS, *Bcnav2Ephemeris.flags)
_DELAYS = ("t_gd_b1cp", "t_gd_b2ap", "isc_b2ad")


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
        if not (parts and (second := fields["subframe2"]) and second["how"] < WEEK_S):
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
