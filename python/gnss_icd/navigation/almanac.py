"""The coarse orbits of all the messages' almanacs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.messages import civil_parts as parts
from gnss_icd.messages import lnav, navic
from gnss_icd.messages.items import SEMICIRCLE
from gnss_icd.navigation.ephemeris import QZSS_PRNS, Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S, GpsTime

_ABSENT = ("delta_n", "i_dot", "cuc", "cus", "crc", "crs", "cic", "cis", "af0", "af1", "af2")
_REDUCED_INCLINATION = (0.3 + 0.0056) * SEMICIRCLE  # IS-GPS-705J, Table 20-VI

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
    def system(self) -> str:
        return "navic" if self.of_navic else "gps"


def almanacs_in(message: str, sender: int, fields: Mapping[str, Any], week: int) -> list[Almanac]:
    """Those of one message, or one subframe 3, that was sent in GPS week `week`."""
    if sender in QZSS_PRNS:  # Its reference values are those of another document.
        return []
    found = []
    if message == "lnav" and fields.get("sv_id") in lnav.ALMANAC_SV_IDS:
        # It lies within 3.5 days of the transmission (IS-GPS-200D, 20.3.3.5.2.2).
        reference = GpsTime(week, fields["tow"]).nearest(fields["t_oa"])
        terms = {"prn": fields["sv_id"], "i0": parts.MIDI_INCLINATION_REF + fields["delta_i"]}
        found.append(make_almanac("full", reference, {**fields, **terms}))
    elif message == "navic-l1" and "prn_a" in fields:
        reference = GpsTime(fields["wn_a"] + navic.FIRST_GPS_WEEK, fields["t_oa"])
        terms = {"prn": fields["prn_a"], "of_navic": True}
        found.append(make_almanac("full", reference, {**fields, **terms}))
    elif "af0_a" in fields:
        found.append(make_almanac("midi", GpsTime(fields["wn_a"], fields["t_oa"]), _midi(fields)))
    elif "almanacs" in fields:
        reference = GpsTime(fields["wn_a"], fields["t_oa"])
        found += [make_almanac("reduced", reference, _reduced(e)) for e in fields["almanacs"] or ()]
    return [each for each in found if each.prn and each.is_orbit()]


def _midi(fields: Mapping[str, Any]) -> dict[str, Any]:
    names = ("e", "omega_dot", "sqrt_a", "omega0", "omega", "m0")
    return {name: fields[name] for name in names} | {
        "prn": fields["prn_a"],
        "i0": parts.MIDI_INCLINATION_REF + fields["delta_i"],
        "af0": fields["af0_a"],
        "af1": fields["af1_a"],
        "health": _health(fields),
    }


def _reduced(packet: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "prn": packet["prn"],
        "sqrt_a": math.sqrt(parts.A_REF_M + packet["delta_a"]),
        "e": 0.0,
        "i0": _REDUCED_INCLINATION,
        "omega0": packet["omega0"],
        "omega_dot": parts.OMEGA_DOT_REF,
        "omega": 0.0,
        "m0": packet["phi0"],
        "health": _health(packet),
    }


def _health(fields: Mapping[str, Any]) -> int:
    return int(4 * fields["l1_health"] + 2 * fields["l2_health"] + fields["l5_health"])


def make_almanac(kind: str, reference: GpsTime, terms: Mapping[str, Any]) -> Almanac:
    times = {"week": reference.week, "t_oe": int(reference.tow), "t_oc": int(reference.tow)}
    return Almanac.from_fields({**dict.fromkeys(_ABSENT, 0.0), **terms, **times, "kind": kind})
