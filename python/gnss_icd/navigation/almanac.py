"""The coarse orbits of all the messages' almanacs."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.messages import cnav, lnav, navic
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.systems import NominalOrbit, System, system_of

_ABSENT = ("delta_n", "i_dot", "cuc", "cus", "crc", "crs", "cic", "cis", "af0", "af1", "af2")

FINENESS = {"reduced": 0, "midi": 1, "full": 2}


@dataclass(frozen=True, kw_only=True)
class Almanac(Ephemeris):
    """The ephemeris algorithm serves, with the terms that are not sent at zero."""

    message = "almanac"

    kind: str
    """One of FINENESS."""
    of_navic: bool = False
    fit_interval_s: int = WEEK_S

    @property
    def time_system(self) -> str:
        return "navic" if self.of_navic else "gps"


def almanacs_in(message: str, sender: int, fields: Mapping[str, Any], week: int) -> list[Almanac]:
    """Those of one message, or one subframe 3, that was sent in GPS week `week`."""
    found: list[Almanac | None]
    if message == "navic-l1":
        found = [_navic(fields)] if "prn_a" in fields else []
    elif message == "lnav":
        found = [_full(system_of("gps", sender), fields, week)]
    elif "af0_a" in fields:
        found = [_midi(sender, fields)]
    else:
        found = [_reduced(sender, fields, packet) for packet in fields.get("almanacs") or ()]
    return [each for each in found if each and each.prn and each.is_orbit()]


def _navic(fields: Mapping[str, Any]) -> Almanac:
    reference = GpsTime(fields["wn_a"] + navic.FIRST_GPS_WEEK, fields["t_oa"])
    return make_almanac("full", reference, {**fields, "prn": fields["prn_a"], "of_navic": True})


def _full(system: System, fields: Mapping[str, Any], week: int) -> Almanac | None:
    if fields.get("sv_id") not in lnav.ALMANAC_SV_IDS:
        return None
    prn = fields["sv_id"] + system.prn_offset
    nominal = system.nominal_orbit(prn)
    if not nominal or fields.get("data_id", system.lnav_data_id) != system.lnav_data_id:
        return None
    # It lies within 3.5 days of the transmission (IS-GPS-200D, 20.3.3.5.2.2).
    reference = GpsTime(week, fields["tow"]).nearest(fields["t_oa"])
    return make_almanac("full", reference, {**fields, **_shape(nominal, fields), "prn": prn})


def _midi(sender: int, fields: Mapping[str, Any]) -> Almanac | None:
    system, prn = _named(sender, fields["prn_a"])
    if not (nominal := system.nominal_orbit(prn)):
        return None
    terms = {name: fields[name] for name in ("omega_dot", "sqrt_a", "omega0", "omega", "m0")}
    terms |= {"prn": prn, "af0": fields["af0_a"], "af1": fields["af1_a"], "health": _health(fields)}
    reference = GpsTime(fields["wn_a"], fields["t_oa"])
    return make_almanac("midi", reference, terms | _shape(nominal, fields))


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
    return make_almanac("reduced", GpsTime(fields["wn_a"], fields["t_oa"]), terms)


def _named(sender: int, number: int) -> tuple[System, int]:
    """CNAV has room only for the low bits of a PRN, which is then of the sender's system."""
    prn = number + system_of("gps", sender).prn_offset * (number < cnav.PRN_MODULUS)
    return system_of("gps", prn), prn


def _shape(nominal: NominalOrbit, fields: Mapping[str, Any]) -> dict[str, float]:
    return {"e": nominal.e_ref + fields["e"], "i0": nominal.i_ref + fields["delta_i"]}


def _health(fields: Mapping[str, Any]) -> int:
    return int(4 * fields["l1_health"] + 2 * fields["l2_health"] + fields["l5_health"])


def make_almanac(kind: str, reference: GpsTime, terms: Mapping[str, Any]) -> Almanac:
    times = {"week": reference.week, "t_oe": int(reference.tow), "t_oc": int(reference.tow)}
    return Almanac.from_fields({**dict.fromkeys(_ABSENT, 0.0), **terms, **times, "kind": kind})
