# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the fields of BeiDou's messages into facts and warnings. B-CNAV's are named alike."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

from gnss_icd.messages.facts import BroadcastWeek, Fact, TimeOffsets
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime, nearest_week
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_arbitrary_bits
from gnss_icd.records import MessageRecord
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou import subframes
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.klobuchar import BeidouKlobuchar
from gnss_icd.systems.beidou.signals import GEO_PRNS

_PHI0_LIMIT = math.pi * 62.5 / 64
_REDUCED_INCLINATION = math.radians(55)
# The top three bits of an almanac's health are for the clock, B1C and B2a.
HEALTH_SHIFT = 5
_FLAGGED = ("b2b", "b2a", "b1c")
_FLAG_TEXTS = {
    "dif": "its data integrity flag is raised",
    "sif": "its signal integrity flag is raised",
    "aif": "its accuracy integrity flag is raised",
}


def beidou_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if "week" in fields:
        yield BroadcastWeek(fields["week"])
    # Some simulators leave the models at zero.
    if fields.get("alpha1"):
        yield Bdgim.from_fields(fields)
    if fields.get("wn_ot") and not has_arbitrary_bits(fields):
        yield moved_utc(UtcParameters.from_fields(fields), 1)
    if other := common.GNSS_IDS.get(fields.get("gnss_id", 0)):
        reference = GpsTime(fields["wn_bgto"] + common.FIRST_GPS_WEEK, fields["t_bgto"])
        terms = (fields[f"a{n}_bgto"] for n in range(3))
        yield TimeOffsets({other: TimeOffset(reference, *terms)})
    if fields.get("t_oa", WEEK_S) < WEEK_S and fields.get("prn_a"):
        yield _midi(fields, GpsTime(fields["wn_a"] + common.FIRST_GPS_WEEK, fields["t_oa"]))
    suffix = "_reduced" * ("t_oa_reduced" in fields)
    if fields.get(f"t_oa{suffix}", WEEK_S) < WEEK_S:
        reference = GpsTime(
            fields[f"wn_a{suffix}"] + common.FIRST_GPS_WEEK, fields[f"t_oa{suffix}"]
        )
        yield from (_reduced(e, reference) for e in fields.get("almanacs", ()) if _is_good(e))


def legacy_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if "week" in fields:
        yield BroadcastWeek(fields["week"])
    if "alpha0" in fields:
        yield BeidouKlobuchar.from_fields(fields)
    if not time:
        return
    # The polynomials count from the start of the week.
    week = (time + -common.BEHIND_GPS_S).week
    if fields.get("delta_t_ls") and not has_arbitrary_bits(fields):
        own = fields | {"wn_ot": week - common.FIRST_GPS_WEEK}
        yield moved_utc(UtcParameters.from_fields(own), 1).near(week)
    for name, other in subframes.OTHER_SYSTEMS.items():
        if fields.get(f"a0_{name}"):
            offset = TimeOffset(GpsTime(week, 0), fields[f"a0_{name}"], fields[f"a1_{name}"])
            yield TimeOffsets({other: offset})
    if "prn_a" in fields and max(fields["t_oa"], fields["t_wn_a"]) < WEEK_S:
        week = nearest_week(fields["wn_a"] + common.FIRST_GPS_WEEK, 8, week)
        reference = GpsTime(week, fields["t_wn_a"]).nearest(fields["t_oa"])
        sat_type = common.GEO if fields["prn_a"] in GEO_PRNS else common.MEO
        terms = {
            "prn": fields["prn_a"],
            "i0": common.midi_inclination(sat_type) + fields["delta_i"],
        }
        yield make_almanac("beidou", "full", reference, fields | terms)


def moved_utc(utc: UtcParameters, sign: int) -> UtcParameters:
    """From BeiDou's seconds, weeks and days, which count from 0, to GPS's; with -1, back."""
    return dataclasses.replace(
        utc,
        delta_t_ls=utc.delta_t_ls + sign * common.BEHIND_GPS_S,
        delta_t_lsf=utc.delta_t_lsf + sign * common.BEHIND_GPS_S,
        wn_ot=utc.wn_ot + sign * common.FIRST_GPS_WEEK,
        wn_lsf=utc.wn_lsf + sign * common.FIRST_GPS_WEEK,
        dn=utc.dn + sign,
    )


def _is_good(packet: Fields) -> bool:
    """Real satellites send the field's limit for any argument of latitude that lies beyond it."""
    return bool(packet["prn"]) and abs(packet["phi0"]) < _PHI0_LIMIT


def _reduced(packet: Fields, reference: GpsTime) -> Almanac:
    terms = dict.fromkeys(("e", "omega", "omega_dot"), 0.0) | {
        "sqrt_a": math.sqrt(common.reference_axis_m(packet["sat_type"]) + packet["delta_a"]),
        "i0": 0.0 if packet["sat_type"] == common.GEO else _REDUCED_INCLINATION,
        "m0": packet["phi0"],
        "health": packet["health"] >> HEALTH_SHIFT,
    }
    return make_almanac("beidou", "reduced", reference, packet | terms)


def _midi(fields: Fields, reference: GpsTime) -> Almanac:
    terms = {
        "prn": fields["prn_a"],
        "i0": common.midi_inclination(fields["sat_type"]) + fields["delta_i"],
        "af0": fields["af0_a"],
        "af1": fields["af1_a"],
        "health": fields["health"] >> HEALTH_SHIFT,
    }
    return make_almanac("beidou", "midi", reference, fields | terms)


class BeidouHealthWatch(HealthWatch):
    """The health comes with the ephemeris. The flags of a message's own signal make it marginal."""

    def __init__(self) -> None:
        super().__init__()
        self._raised: list[str] = []

    def add(self, record: MessageRecord, parts: Sequence[Fields]) -> None:
        for part in parts:
            if signal := next((each for each in _FLAGGED if f"dif_{each}" in part), None):
                self._raised = [v for name, v in _FLAG_TEXTS.items() if part[f"{name}_{signal}"]]

    def warning(self) -> str | None:
        return next(iter(self._raised), None)
