"""The path of a signal from a satellite to a receiver on the turning Earth."""

import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import EARTH_ROTATION, SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris, SatelliteState
from gnss_icd.navigation.time.gps_time import GpsTime

TYPICAL_FLIGHT_S = 0.075


def turn_with_earth(vectors: Vector, seconds: Vector | float) -> Vector:
    """Earth-fixed vectors of `seconds` ago in today's axes (IS-GPS-200D, 20.3.3.4.3.3.2)."""
    cos, sin = np.cos(EARTH_ROTATION * seconds), np.sin(EARTH_ROTATION * seconds)
    x, y, z = vectors.T
    return np.array((cos * x + sin * y, cos * y - sin * x, z)).T


def trace_back(
    ephemeris: Ephemeris, receiver_m: Vector, arrival: GpsTime
) -> tuple[Vector, SatelliteState]:
    """The line of sight to where the signal left, and the satellite's state when it did."""
    flight_s = TYPICAL_FLIGHT_S
    # Each pass shrinks the error by the range rate over the speed of light, 3e-5 at most.
    for _ in range(3):
        state = ephemeris.state(arrival + -flight_s)
        line_of_sight = turn_with_earth(state.position_m, flight_s) - receiver_m
        flight_s = math.hypot(*line_of_sight) / SPEED_OF_LIGHT
    return line_of_sight, state
