# SPDX-License-Identifier: GPL-3.0-or-later
"""Earth orientation (IS-GPS-705J, 20.3.3.5.1.1; NavIC L1 SPS ICD, Appendix G)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime, nearest_week
from gnss_icd.navigation.time.utc import UtcParameters

_ARCSECOND = math.radians(1 / 3600)
_JULIAN_DATE_OF_EPOCH = 2444244.5
_TT_LESS_GPS_S = 51.184


@dataclass(frozen=True)
class EarthOrientation:
    time: GpsTime
    pole_x_arcsec: float
    pole_y_arcsec: float
    ut1_less_gps_s: float

    @classmethod
    def from_fields(
        cls,
        fields: Mapping[str, Any],
        time: GpsTime,
        utc: UtcParameters,
        utc_fields: Mapping[str, Any],
    ) -> "EarthOrientation":
        """Table 20-VIII. `utc` serves the messages that count UT1 from UTC."""
        reference = _reference_time(fields, utc_fields, time)
        days = (time - reference) / DAY_S
        if "ut1_minus_gps" in fields:
            ut1_s = fields["ut1_minus_gps"]
        else:
            # UT1 knows no leap second, so the count is that of the reference time.
            ut1_s = fields["ut1_minus_utc"] - utc.offset_s(reference)
        return cls(
            time,
            fields["pm_x"] + fields["pm_x_dot"] * days,
            fields["pm_y"] + fields["pm_y_dot"] * days,
            ut1_s + fields["ut1_dot"] * days,
        )

    def to_inertial(self) -> Vector:
        """The matrix from Earth-fixed axes to the GCRS, by the IERS Conventions (2010)."""
        try:
            import erfa
        except ImportError:
            raise InputError("inertial axes need the package python3-erfa (pyerfa)") from None

        week_start = _JULIAN_DATE_OF_EPOCH + 7 * self.time.week
        to_earth = erfa.c2t06a(
            week_start,
            (self.time.tow + _TT_LESS_GPS_S) / DAY_S,
            week_start,
            (self.time.tow + self.ut1_less_gps_s) / DAY_S,
            self.pole_x_arcsec * _ARCSECOND,
            self.pole_y_arcsec * _ARCSECOND,
        )
        return np.asarray(to_earth).T


def _reference_time(
    fields: Mapping[str, Any], utc_fields: Mapping[str, Any], time: GpsTime
) -> GpsTime:
    """The UTC message of the same upload gives the week (IS-GPS-200N, Table 30-VIII)."""
    predictions = {each["t_op"] for each in (fields, utc_fields) if "t_op" in each}
    if utc_fields.get("t_ot") == fields["t_eop"] and len(predictions) <= 1:
        return GpsTime(nearest_week(utc_fields["wn_ot"], 8, time.week), fields["t_eop"])
    return time.nearest(fields["t_eop"])
