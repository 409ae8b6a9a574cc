# SPDX-License-Identifier: GPL-3.0-or-later
"""The full, midi and reduced almanacs of GPS's messages, both ways."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.almanac import Almanac, make_almanac
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.cnav import layout as cnav
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.parameters import (
    GpsLikeSystem,
    NominalOrbit,
    lnav_prn_offset,
    parameters_of,
)


def almanacs_in(sender: int, fields: Mapping[str, Any], week: int) -> list[Almanac]:
    """The almanacs of one message, or one subframe 3, that was sent in GPS week `week`."""
    found: list[Almanac | None]
    if "sv_id" in fields:
        found = [_full(sender, fields, week)]
    elif "af0_a" in fields:
        found = [_midi(sender, fields)]
    else:
        found = [_reduced(sender, fields, packet) for packet in fields.get("almanacs") or ()]
    return [each for each in found if each and each.prn and each.is_orbit()]


def almanac_fields(orbit: KeplerianEphemeris) -> Fields:
    """With the terms that GPS's almanacs count from the nominal orbit."""
    system = parameters_of(orbit.prn)
    nominal = system.nominal_orbit(orbit.prn)
    e_ref, i_ref = (nominal.e_ref, nominal.i_ref) if nominal else (0.0, 0.0)
    return orbit.to_fields() | {
        "e": orbit.e - e_ref,
        "delta_i": orbit.i0 - i_ref,
        "delta_a": orbit.sqrt_a**2 - system.a_ref_m,
        "phi0": math.remainder(orbit.m0 + orbit.omega, math.tau),
    }


def _full(sender: int, fields: Mapping[str, Any], week: int) -> Almanac | None:
    if fields.get("sv_id") not in lnav.ALMANAC_SV_IDS:
        return None
    system, prn = parameters_of(sender), fields["sv_id"] + lnav_prn_offset(sender)
    nominal = system.nominal_orbit(prn)
    if not nominal or fields.get("data_id", system.lnav_data_id) != system.lnav_data_id:
        return None
    # It lies within 3.5 days of the transmission (IS-GPS-200D, 20.3.3.5.2.2).
    reference = GpsTime(week, fields["tow"]).nearest(fields["t_oa"])
    return make_almanac("gps", "full", reference, {**fields, **_shape(nominal, fields), "prn": prn})


def _midi(sender: int, fields: Mapping[str, Any]) -> Almanac | None:
    system, prn = _named(sender, fields["prn_a"])
    if not (nominal := system.nominal_orbit(prn)):
        return None
    terms = {name: fields[name] for name in ("omega_dot", "sqrt_a", "omega0", "omega", "m0")}
    terms |= {"prn": prn, "af0": fields["af0_a"], "af1": fields["af1_a"], "health": _health(fields)}
    reference = GpsTime(fields["wn_a"], fields["t_oa"])
    return make_almanac("gps", "midi", reference, terms | _shape(nominal, fields))


def _reduced(sender: int, fields: Mapping[str, Any], packet: Mapping[str, Any]) -> Almanac | None:
    system, prn = _named(sender, packet["prn"])
    if not (nominal := system.nominal_orbit(prn)):
        return None
    terms = dataclasses.asdict(nominal) | {
        "prn": prn,
        "sqrt_a": math.sqrt(system.a_ref_m + packet["delta_a"]),
        "omega0": packet["omega0"],
        "m0": packet["phi0"] - nominal.omega,
        "health": _health(packet),
    }
    return make_almanac("gps", "reduced", GpsTime(fields["wn_a"], fields["t_oa"]), terms)


def _named(sender: int, number: int) -> tuple[GpsLikeSystem, int]:
    """CNAV has room only for the low bits of a PRN, which is then of the sender's system."""
    prn = number + parameters_of(sender).prn_offset * (number < cnav.PRN_MODULUS)
    return parameters_of(prn), prn


def _shape(nominal: NominalOrbit, fields: Mapping[str, Any]) -> dict[str, float]:
    return {"e": nominal.e_ref + fields["e"], "i0": nominal.i_ref + fields["delta_i"]}


def _health(fields: Mapping[str, Any]) -> int:
    return int(4 * fields["l1_health"] + 2 * fields["l2_health"] + fields["l5_health"])
