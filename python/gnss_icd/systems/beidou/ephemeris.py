# SPDX-License-Identifier: GPL-3.0-or-later
"""The data sets of B-CNAV1 and B-CNAV2. Their clock is that of B3I."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.systems.beidou import fields as common

ACCURACY_FIELDS = ("t_op", "sisai_oe", "sisai_ocb", "sisai_oc1", "sisai_oc2", "sismai")


@dataclass(frozen=True, kw_only=True)
class BcnavEphemeris(Ephemeris):
    """`t_gd` is that of B1C's pilot.

    No source gives the accuracy indexes a meaning. `ura_index` is 0, which D1 nearly always sends.
    """

    host = "beidou"
    late_fields = ACCURACY_FIELDS
    flags: ClassVar[tuple[str, ...]]
    """The integrity flags of its message, in the order of RINEX's bits from the highest."""

    iode: int
    iodc: int
    sat_type: int
    t_gd_b2ap: float
    isc_b1cd: float | None = None
    isc_b2ad: float | None = None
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
        if fields["iodc"] % 256 != fields["iode"] or max(fields["t_oe"], fields["t_oc"]) >= WEEK_S:
            return None
        sent = GpsTime(fields["week"] + common.FIRST_GPS_WEEK, sow)
        flags = (fields.get(name, 0) << n for n, name in enumerate(reversed(cls.flags)))
        own = {
            "prn": prn,
            "week": sent.nearest(fields["t_oe"]).week,
            "sqrt_a": math.sqrt(common.reference_axis_m(fields["sat_type"]) + fields["delta_a"]),
            "t_gd": fields["t_gd_b1cp"],
            "health": fields.get("hs", 0),
            "integrity_flags": sum(flags),
        }
        return cls.from_fields({**fields, **own})

    def to_message(self) -> dict[str, Any]:
        """The fields of either message, but for the time and the integrity flags."""
        return self.to_fields() | {
            "delta_a": self.sqrt_a**2 - common.reference_axis_m(self.sat_type),
            "t_gd_b1cp": self.t_gd,
            "isc_b1cd": self.isc_b1cd or 0.0,
            "isc_b2ad": self.isc_b2ad or 0.0,
            "hs": self.health,
        }

    def delays(self) -> dict[str, float]:
        """BeiDou adds its corrections to T_GD, where GPS and these names subtract them."""
        delays = {"t_gd": self.t_gd or 0.0, "isc_b2ap": (self.t_gd or 0.0) - self.t_gd_b2ap}
        if self.isc_b1cd is not None:
            delays["isc_b1cd"] = -self.isc_b1cd
        if self.isc_b2ad is not None:
            delays["isc_b2ad"] = delays["isc_b2ap"] - self.isc_b2ad
        return delays


@dataclass(frozen=True, kw_only=True)
class Bcnav1Ephemeris(BcnavEphemeris):
    message = "bcnav1"
    flags = ("dif_b1c", "sif_b1c", "aif_b1c")


@dataclass(frozen=True, kw_only=True)
class Bcnav2Ephemeris(BcnavEphemeris):
    message = "bcnav2"
    flags = ("dif_b2a", "sif_b2a", "aif_b2a", *Bcnav1Ephemeris.flags)
