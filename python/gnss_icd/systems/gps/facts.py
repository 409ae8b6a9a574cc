# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the fields of LNAV, CNAV and CNAV-2 into facts. The three name their fields alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from gnss_icd.messages.facts import BroadcastWeek, Fact, GroupDelays, TimeOffsets
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_arbitrary_bits
from gnss_icd.systems.gps.almanacs import almanacs_in
from gnss_icd.systems.gps.parameters import GpsLikeSystem

_DELAYS = ("t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5", "isc_l1cp", "isc_l1cd")
_GGTO_SYSTEMS = {1: "galileo", 2: "glonass"}
# IS-GPS-705J, 20.3.3.10: the system of each GNSS ID, and the PRN of the first bit of its mask.
_OTHER_ISM_SYSTEMS = {0b0111: ("navic", 1)}
_USABLE_ISM_LEVELS = (2, 3, 4)


def gps_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if has_arbitrary_bits(fields):
        return
    if "week" in fields:
        yield BroadcastWeek(fields["week"])
    if delays := {name: fields[name] for name in _DELAYS if fields.get(name) is not None}:
        yield GroupDelays(delays)
    if "alpha0" in fields:
        yield Klobuchar.from_fields(fields)
    if "delta_t_ls" in fields:
        yield UtcParameters.from_fields(fields)
    if "a0_ggto" in fields:
        yield ggto_in(fields)
    if support := integrity_support_in(fields):
        yield support
    if "t_oa" in fields and time:
        yield from almanacs_in(prn, fields, time.week)


def ggto_in(fields: Mapping[str, Any]) -> TimeOffsets:
    """From CNAV type 35 or CNAV-2 page 2 (IS-GPS-705J, 20.3.3.8.2)."""
    if fields["gnss_id"] not in _GGTO_SYSTEMS:
        return TimeOffsets({})
    reference = GpsTime(fields["wn_ggto"], fields["t_ggto"])
    terms = (fields[f"a{n}_ggto"] for n in range(3))
    return TimeOffsets({_GGTO_SYSTEMS[fields["gnss_id"]]: TimeOffset(reference, *terms)})


def integrity_support_in(fields: Mapping[str, Any]) -> IntegritySupport | None:
    """None unless the fields are those of a usable Integrity Support Message."""
    if fields.get("service_level") not in _USABLE_ISM_LEVELS:
        return None
    systems = _OTHER_ISM_SYSTEMS | {
        each.ism_id: (each.name, each.first_ism_prn)
        for each in SYSTEMS.values()
        if isinstance(each, GpsLikeSystem)
    }
    if fields["gnss_id"] not in systems or None in (fields["r_sat"], fields["p_const"]):
        return None
    system, first = systems[fields["gnss_id"]]
    return IntegritySupport(
        satellite_fault=fields["r_sat"] * fields["mfd"],
        constellation_fault=fields["p_const"],
        bias_m=fields["b_nom"],
        bias_over_ura=fields["gamma_nom"],
        prns=frozenset(first + n for n, is_set in enumerate(fields["mask"]) if is_set),
        since=GpsTime(fields["wn_ism"], fields["tow_ism"]),
        system=system,
    )
