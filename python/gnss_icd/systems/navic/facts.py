# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the fields of NavIC L1's subframes into facts."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.messages.facts import BroadcastWeek, Fact, TimeOffsets
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.delays.ionosphere_grid import GridRegion
from gnss_icd.navigation.orbits.almanac import make_almanac
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_arbitrary_bits
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.systems.navic import layout as navic

_LIMITS = ("min_lat_deg", "max_lat_deg", "min_lon_deg", "max_lon_deg")
OTHER_SYSTEMS = {0: "gps", 1: "galileo", 2: "glonass"}  # Table 27
_NPLI_ID = 7  # IRNSS SPS ICD, Table 30


def navic_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if has_arbitrary_bits(fields):
        return
    if "week" in fields:
        yield BroadcastWeek(fields["week"])
    if "points" in fields:
        yield grid_region_in(fields)
    if "alpha0" in fields:
        yield klobuchar_in(fields)
    if "gnss_offsets" in fields:
        yield UtcParameters.from_fields(fields)
        yield time_offsets_in(fields)
    if fields.get("prn_a") and time:
        reference = GpsTime(fields["wn_a"] + navic.FIRST_GPS_WEEK, fields["t_oa"])
        almanac = make_almanac("navic", "full", reference, {**fields, "prn": fields["prn_a"]})
        if almanac.is_orbit():
            yield almanac


def klobuchar_in(fields: Mapping[str, Any]) -> Klobuchar:
    """From type 10. It gives the delay on L5, for users within limits (6.2.2.6)."""
    limits_deg = tuple(fields[name] for name in _LIMITS)
    return dataclasses.replace(Klobuchar.from_fields(fields, L5_HZ), limits_deg=limits_deg)


def grid_region_in(fields: Mapping[str, Any]) -> GridRegion:
    """From type 5."""
    points = {
        navic.grid_point_deg(fields["region_id"], index): point
        for index, point in enumerate(fields["points"])
    }
    return GridRegion(fields["iodi"], points, L5_HZ)


def time_offsets_in(fields: Mapping[str, Any]) -> TimeOffsets:
    """The valid ones of type 17 (Appendix F.2)."""
    reference = GpsTime(fields["wn_ot"] + navic.FIRST_GPS_WEEK, fields["t_ot"])
    return TimeOffsets(
        {
            OTHER_SYSTEMS[each["gnss_id"]]: TimeOffset(reference, each["a0"], each["a1"])
            for each in fields["gnss_offsets"]
            if each["valid"] and each["gnss_id"] in OTHER_SYSTEMS
        }
    )


def with_npli_terms(fields: Mapping[str, Any]) -> Fields:
    """L1's type 17 or L5's type 26, with the terms of UTC(NPLI) in place of those of UTC."""
    if fields.get("npli_valid"):
        return {**fields, **{f"a{n}": fields[f"a{n}_npli"] for n in range(3)}}
    if fields.get("gnss_id") == _NPLI_ID and "t_gnss" in fields:
        reference = {"t_ot": fields["t_gnss"], "wn_ot": fields["wn_gnss"]}
        return {**fields, **reference, **{f"a{n}": fields[f"a{n}_gnss"] for n in range(3)}}
    raise InputError("these fields hold no valid offset to UTC(NPLI)")
