# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the fields of I/NAV and F/NAV into facts and alarms. The two name their fields alike."""

from collections.abc import Iterator, Sequence

from gnss_icd.messages.facts import BroadcastWeek, Fact, TimeOffsets
from gnss_icd.messages.health_watch import HealthWatch
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_arbitrary_bits
from gnss_icd.records import MessageRecord, Observed
from gnss_icd.systems.galileo import fields as common
from gnss_icd.systems.galileo.inav import has_time
from gnss_icd.systems.galileo.ionosphere import NtcmG

_NO_GGTO = common.GGTO.parse((1 << common.GGTO.width) - 1)  # 5.1.8


def galileo_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if "week" in fields and has_time(fields):
        yield BroadcastWeek(fields["week"])
    if "ai0" in fields:
        yield NtcmG.from_fields(fields)
    if "delta_t_ls" in fields and not has_arbitrary_bits(fields):
        yield UtcParameters.from_fields(fields)
    # Galileo's weeks differ from GPS's by 1024, so their low bits are the same.
    if "a0g" in fields and time and common.GGTO.pick(fields) != _NO_GGTO:
        reference = GpsTime(nearest_week(fields["wn0g"], 6, time.week), fields["t0g"])
        yield TimeOffsets({"gps": TimeOffset(reference, fields["a0g"], fields["a1g"])})
    if "delta_sqrt_a" in fields and time:
        yield _almanac(fields, GpsTime(nearest_week(fields["wn_a"], 2, time.week), fields["t_oa"]))


def _almanac(fields: Fields, reference: GpsTime) -> Almanac:
    terms = {
        "prn": fields["sv_id"],
        "sqrt_a": common.NOMINAL_SQRT_A + fields["delta_sqrt_a"],
        "i0": common.NOMINAL_INCLINATION + fields["delta_i"],
        "health": max(value for name, value in fields.items() if name.endswith("_hs")),
    }
    return make_almanac("galileo", "full", reference, fields | terms)


class GalileoHealthWatch(HealthWatch):
    """Health and data validity come with the ephemeris. A dummy page says that none is valid."""

    def __init__(self) -> None:
        super().__init__()
        self._sends_dummies = False

    def add(self, record: MessageRecord, parts: Sequence[Fields]) -> None:
        for part in parts:
            if common.DUMMY_TYPE in (part.get("word_type"), part.get("page_type")):
                self._sends_dummies = True
            elif "bgd_e1_e5a" in part:  # The same page has the health.
                self._sends_dummies = False

    def alarm(self, tracked: Observed, t: float) -> str | None:
        return "it sends dummy pages" if self._sends_dummies else None
