# SPDX-License-Identifier: GPL-3.0-or-later
"""The path of a signal from a satellite to a receiver on the turning Earth."""

import math
from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import EARTH_ROTATION, SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris, SatelliteState
from gnss_icd.navigation.time.gps_time import GpsTime

TYPICAL_FLIGHT_S = 0.075


def turn_with_earth(vector: Sequence[float], seconds: float) -> tuple[float, float, float]:
    """An Earth-fixed vector of `seconds` ago in today's axes (IS-GPS-200D, 20.3.3.4.3.3.2)."""
    cos, sin = math.cos(EARTH_ROTATION * seconds), math.sin(EARTH_ROTATION * seconds)
    x, y, z = vector
    return cos * x + sin * y, cos * y - sin * x, z


def trace_back(
    ephemeris: Ephemeris, receiver_m: Vector, arrival: GpsTime
) -> tuple[Vector, SatelliteState]:
    """The line of sight to where the signal left, and the satellite's state when it did."""
    receiver = receiver_m.tolist()
    state = ephemeris.state(arrival + -TYPICAL_FLIGHT_S)
    position, velocity = state.position_m.tolist(), state.velocity_mps.tolist()
    flight_s = TYPICAL_FLIGHT_S
    # Each pass shrinks the error by the range rate over the speed of light, 3e-5 at most. For so
    # short a time, the satellite moves in a straight line.
    for _ in range(2):
        later_s = TYPICAL_FLIGHT_S - flight_s
        moved = [each + later_s * rate for each, rate in zip(position, velocity, strict=True)]
        flight_s = math.dist(turn_with_earth(moved, flight_s), receiver) / SPEED_OF_LIGHT
    state = ephemeris.state(arrival + -flight_s)
    return np.array(turn_with_earth(state.position_m.tolist(), flight_s)) - receiver_m, state
