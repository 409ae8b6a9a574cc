# SPDX-License-Identifier: GPL-3.0-or-later
"""The data sets of B-CNAV1, B-CNAV2 and B-CNAV3. Their clock is that of B3I."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.systems.beidou import fields as common

ACCURACY_FIELDS = ("t_op", "sisai_oe", "sisai_ocb", "sisai_oc1", "sisai_oc2", "sismai")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BcnavEphemeris(KeplerianEphemeris):
    """No source gives the accuracy indexes a meaning. `ura_index` is 0, as nearly always in D1."""

    host = "beidou"
    late_fields = ACCURACY_FIELDS
    own_delay: ClassVar[str]
    """The field that `t_gd` stands for."""
    flags: ClassVar[tuple[str, ...]]
    """The integrity flags of its message, in the order of RINEX's bits from the highest."""

    sat_type: int
    integrity_flags: int = 0
    t_op: int = 0
    sisai_oe: int = 0
    sisai_ocb: int = 0
    sisai_oc1: int = 0
    sisai_oc2: int = 0
    sismai: int = 0

    @classmethod
    def from_message(cls, prn: int, sow: int, fields: Mapping[str, Any]) -> "BcnavEphemeris | None":
        """None if orbit and clock are of two issues, or if a time lies beyond the week."""
        is_mixed = fields.get("iodc", 0) % 256 != fields.get("iode", 0)
        if is_mixed or max(fields["t_oe"], fields["t_oc"]) >= WEEK_S:
            return None
        sent = GpsTime(fields["week"] + common.FIRST_GPS_WEEK, sow)
        flags = (fields.get(name, 0) << n for n, name in enumerate(reversed(cls.flags)))
        own = {
            "prn": prn,
            "week": sent.nearest(fields["t_oe"]).week,
            "sqrt_a": math.sqrt(common.reference_axis_m(fields["sat_type"]) + fields["delta_a"]),
            "t_gd": fields[cls.own_delay],
            "health": fields.get("hs", 0),
            "integrity_flags": sum(flags),
        }
        return cls.from_fields({**fields, **own})

    def to_message(self) -> dict[str, Any]:
        """The fields of the orbit, the clock and the health."""
        delta_a = self.sqrt_a**2 - common.reference_axis_m(self.sat_type)
        return self.to_fields() | {"delta_a": delta_a, "hs": self.health}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Bcnav1Ephemeris(BcnavEphemeris):
    message = "bcnav1"
    own_delay = "t_gd_b1cp"
    flags: ClassVar[tuple[str, ...]] = ("dif_b1c", "sif_b1c", "aif_b1c")

    iode: int
    iodc: int
    t_gd_b2ap: float
    isc_b1cd: float | None = None
    isc_b2ad: float | None = None

    def delays(self) -> dict[str, float]:
        """Each counts from B3I, and is subtracted, as GPS's are. Real B1I is within 5 ns of B1C."""
        delays = dict.fromkeys(("isc_b1cp", "isc_b1i"), -(self.t_gd or 0.0))
        delays |= {"t_gd": 0.0, "isc_b2ap": -self.t_gd_b2ap}
        if self.isc_b1cd is not None:
            delays["isc_b1cd"] = delays["isc_b1cp"] - self.isc_b1cd
        if self.isc_b2ad is not None:
            delays["isc_b2ad"] = delays["isc_b2ap"] - self.isc_b2ad
        return delays


class Bcnav2Ephemeris(Bcnav1Ephemeris):
    message = "bcnav2"
    flags = ("dif_b2a", "sif_b2a", "aif_b2a", *Bcnav1Ephemeris.flags)


class Bcnav3Ephemeris(BcnavEphemeris):
    message = "bcnav3"
    own_delay = "t_gd_b2bi"
    flags = ("dif_b2b", "sif_b2b", "aif_b2b")

    def delays(self) -> dict[str, float]:
        return {"t_gd": 0.0, "isc_b2b": -(self.t_gd or 0.0)}
