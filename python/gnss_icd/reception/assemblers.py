"""Puts one satellite's messages together into data sets, never mixing two."""

import dataclasses
import math
from typing import Protocol

from gnss_icd.messages import civil_parts as parts
from gnss_icd.messages import cnav, navic
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation import data_sets
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S, GpsTime, nearest_week, wrap
from gnss_icd.navigation.systems import NAVIC, system_of
from gnss_icd.navigation.weeks import WeekGuess

ISSUE_LIFE_S = 6 * 3600
"""An IODE or t_oe is not used again for this long (IS-GPS-200D and IS-GPS-705J, 20.3.4.4)."""


class Assembler(Protocol):
    def __init__(self, prn: int, weeks: WeekGuess) -> None: ...

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        """Takes a message that ends at `tow`. Returns the data set that it is part of, if whole."""


class _Parts:
    """The latest message of each kind, while it is young enough to be matched."""

    def __init__(self) -> None:
        self._held: dict[int, Fields] = {}

    def add(self, kind: int, fields: Fields) -> dict[int, Fields]:
        self._held = {
            number: each
            for number, each in self._held.items()
            if abs(wrap(each["tow"] - fields["tow"], WEEK_S)) < ISSUE_LIFE_S
        } | {kind: fields}
        return self._held


class LnavAssembler:
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        self._prn = prn
        self._weeks = weeks
        self._parts = _Parts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        if fields["subframe"] not in (1, 2, 3):
            return None
        held = self._parts.add(fields["subframe"], fields)
        if len(held) < 3 or not held[1]["iodc"] & 0xFF == held[2]["iode"] == held[3]["iode"]:
            return None
        values = held[1] | held[2] | held[3]
        sent = _start(self._weeks.resolve(values["week"], 10), held[1]["tow"])
        values |= {
            "prn": self._prn,
            "week": sent.nearest(values["t_oe"]).week,
            "fit_interval_s": data_sets.lnav_fit_interval_s(
                system_of("gps", self._prn), values["long_fit_interval"], values["iodc"]
            ),
        }
        return data_sets.LnavEphemeris.from_fields(values)


class CnavAssembler:
    _ANY_CLOCK = -1

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        self._prn = prn
        self._parts = _Parts()

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        kind = fields["message_type"]
        if kind not in (10, 11, *cnav.CLOCK_TYPES) or fields["prn"] != self._prn % cnav.PRN_MODULUS:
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
        return data_sets.CnavEphemeris.from_fields(_civil_terms(self._prn, values, first["tow"]))


class Cnav2Assembler:
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        self._prn = prn

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        values = fields["subframe2"]
        # Only subframe 3 names the sender.
        if "t_oe" not in values or (fields["subframe3"] or {}).get("prn", self._prn) != self._prn:
            return None
        values = values | {"health": int(values["l1c_health"]), "t_oc": values["t_oe"]}
        return data_sets.Cnav2Ephemeris.from_fields(_civil_terms(self._prn, values, tow))


class NavicAssembler:
    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        self._prn = prn

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        values = fields["subframe2"]
        if "t_oe" not in values or values["prn"] != self._prn % cnav.PRN_MODULUS:
            return None
        sent = _start(values["week"] + navic.FIRST_GPS_WEEK, tow)
        values = values | {
            "prn": self._prn,
            "week": sent.nearest(values["t_oe"]).week,
            "t_oc": values["t_oe"],
            "sqrt_a": math.sqrt(NAVIC.a_ref_m + values["delta_a"]),
            "health": int(values["l1_health"]),
            "fit_interval_s": data_sets.navic_fit_interval_s(values["iodec"]),
        }
        return data_sets.NavicEphemeris.from_fields(values)


ASSEMBLERS: dict[str, type[Assembler]] = {
    "lnav": LnavAssembler,
    "cnav": CnavAssembler,
    "cnav2": Cnav2Assembler,
    "navic-l1": NavicAssembler,
}


def is_same_set(first: Ephemeris, second: Ephemeris | None) -> bool:
    """CNAV's group delays may come after the rest, and do not make the set a new one."""
    if first.message == "cnav" and second is not None:
        late = {name: getattr(second, name) for name in data_sets.CNAV_LATE_FIELDS}
        first = dataclasses.replace(first, **late)
    return first == second


def _start(week: int, end_tow: int) -> GpsTime:
    """A time within the message, which lies in the old week if the message ends it."""
    return GpsTime(week, (end_tow - 1) % WEEK_S)


def _civil_terms(prn: int, values: Fields, end_tow: int) -> Fields:
    # The week sent is the one in which the set went on the air (IS-GPS-705J, 20.3.3.1.1.1).
    week = max(values["week"], _start(values["week"], end_tow).nearest(values["t_oe"]).week)
    system = system_of("gps", prn)
    return values | {
        "prn": prn,
        "week": week,
        "ura_index": values["ura_ed_index"],
        "wn_op": nearest_week(values["wn_op"], 8, week) if "wn_op" in values else None,
        "sqrt_a": math.sqrt(system.a_ref_m + values["delta_a"]),
        "fit_interval_s": system.fit_interval_s["cnav"],
        "omega_dot": parts.OMEGA_DOT_REF + values["delta_omega_dot"],
    }
