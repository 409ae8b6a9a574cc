# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts CNAV's message types 10, 11 and 30 to 37 together into data sets."""

from gnss_icd.messages.assembler import Assembler, LatestParts
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris, civil_terms
from gnss_icd.systems.gps.cnav import layout as cnav


class CnavAssembler(Assembler):
    _ANY_CLOCK = -1

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._parts = LatestParts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        kind = fields["message_type"]
        if kind not in (10, 11, *cnav.CLOCK_TYPES) or fields["prn"] != self.prn % cnav.PRN_MODULUS:
            return None
        if kind in cnav.CLOCK_TYPES:
            self._parts.add(self._ANY_CLOCK, fields)
        held = self._parts.add(kind, fields)
        if not {10, 11, self._ANY_CLOCK} <= held.keys():
            return None
        first, second = held[10], held[11]

        def matches(clock: Fields) -> bool:
            return (clock["t_oc"], clock["t_op"]) == (first["t_oe"], first["t_op"])

        if second["t_oe"] != first["t_oe"] or not matches(held[self._ANY_CLOCK]):
            return None
        delays = held[30] if 30 in held and matches(held[30]) else {}
        values = delays | cnav.CLOCK.pick(held[self._ANY_CLOCK]) | second | first
        values["health"] = 4 * first["l1_health"] + 2 * first["l2_health"] + first["l5_health"]
        return CnavEphemeris.from_fields(civil_terms(self.prn, values, first["tow"]))
