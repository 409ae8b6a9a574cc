# SPDX-License-Identifier: GPL-3.0-or-later
"""The coarse orbits of all the messages' almanacs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime

_ABSENT = ("delta_n", "i_dot", "cuc", "cus", "crc", "crs", "cic", "cis", "af0", "af1", "af2")

FINENESS = {"reduced": 0, "midi": 1, "full": 2}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Almanac(KeplerianEphemeris):
    """The ephemeris algorithm serves, with the terms that are not sent at zero."""

    message = "almanac"

    kind: str
    """One of FINENESS."""
    host_system: str
    fit_interval_s: int = WEEK_S

    @property
    def time_system(self) -> str:
        return self.host_system


def make_almanac(host: str, kind: str, reference: GpsTime, terms: Mapping[str, Any]) -> Almanac:
    times = {"week": reference.week, "t_oe": int(reference.tow), "t_oc": int(reference.tow)}
    names = {"host_system": host, "kind": kind}
    return Almanac.from_fields({**dict.fromkeys(_ABSENT, 0.0), **terms, **times, **names})
