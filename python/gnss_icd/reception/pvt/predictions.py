# SPDX-License-Identifier: GPL-3.0-or-later
"""What a fix says of where the satellites that are not tracked must be looked for."""

import math
from collections.abc import Iterable

import numpy as np

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import Fix, Predicted, Prediction

INTERVAL_S = 10.0


def prediction_record(fix: Fix, orbits: Iterable[Ephemeris]) -> Prediction | None:
    """None if the fix has no velocity. docs/records.md lists the keys."""
    if fix["velocity_ecef_mps"] is None or fix["clock_drift"] is None:
        return None
    place = Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"])
    time, velocity_mps = GpsTime(fix["week"], fix["tow"]), np.array(fix["velocity_ecef_mps"])
    satellites: list[Predicted] = []
    for orbit in orbits:
        state = orbit.state(time)
        line = state.position_m - place.ecef_m
        satellites.append(
            {
                "satellite": str(orbit.satellite),
                "elevation_deg": math.degrees(place.look_angles(line)[1]),
                "range_rate_mps": float(line @ (state.velocity_mps - velocity_mps))
                / math.hypot(*line),
            }
        )
    return {
        "type": "prediction",
        "t": fix["t"],
        "height_m": place.height_m,
        "speed_mps": math.hypot(*velocity_mps),
        "clock_drift": fix["clock_drift"],
        "satellites": satellites,
    }
