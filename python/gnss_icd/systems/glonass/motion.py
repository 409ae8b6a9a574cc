# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's motion about the flattened Earth: integrated, and as mean elements."""

import math

import numpy as np

from gnss_icd._kernels import stepped_state
from gnss_icd.datatypes import Vector
from gnss_icd.messages.layout import Fields

# Table 3.2 and A.3.1.2
GM = 3.986004418e14
EARTH_ROTATION = 7.292115e-5
_J2_RADIUS_M2 = 1082625.75e-9 * 6378136.0**2

State = tuple[float, ...]
"""Position and velocity in the Earth-fixed frame."""


def stepped(state: State, pull: State, seconds: float) -> State:
    """A.3.1.2, whose English edition has a wrong sign in y and a wrong constant in z."""
    return tuple(stepped_state(state, pull, (GM, _J2_RADIUS_M2, EARTH_ROTATION), seconds))


def mean_rates(a_m: float, inclination: float) -> tuple[float, float]:
    """Of the argument of latitude and of the node, in a nearly circular orbit (Brouwer, 1959)."""
    motion, j2, cos = math.sqrt(GM / a_m**3), _J2_RADIUS_M2 / a_m**2, math.cos(inclination)
    return motion * (1 + 1.5 * j2 * (4 * cos**2 - 1)), -1.5 * motion * j2 * cos


def circular_position_m(a_m: float, inclination: float, node: float, latitude: float) -> Vector:
    """From mean elements, with the flattening's terms of twice an orbit."""
    j2, cos, sin = _J2_RADIUS_M2 / a_m**2, math.cos(inclination), math.sin(inclination)
    cos2, sin2 = math.cos(2 * latitude), math.sin(2 * latitude)
    radius_m = a_m * (1 - 0.75 * j2 * (3 * cos**2 - 1) + 0.25 * j2 * sin**2 * cos2)
    latitude -= j2 / 8 * (7 * cos**2 - 1) * sin2
    node += 0.75 * j2 * cos * sin2
    inclination += 0.75 * j2 * cos * sin * cos2
    level = complex(math.cos(latitude), math.sin(latitude) * math.cos(inclination))
    level *= complex(math.cos(node), math.sin(node))
    up = math.sin(latitude) * math.sin(inclination)
    return np.array([radius_m * each for each in (level.real, level.imag, up)])


def mean_elements(state: State, tow: float) -> Fields:
    """An almanac's terms. The energy gives the mean axis, on which the period depends."""
    position, velocity = np.array(state[:3]), np.array(state[3:])
    velocity += np.cross((0, 0, EARTH_ROTATION), position)
    radius_m, normal = math.hypot(*position), np.cross(position, velocity)
    inclination = math.acos(normal[2] / math.hypot(*normal))
    oblate = _J2_RADIUS_M2 / radius_m**2
    potential = GM / radius_m * (1 - oblate / 2 * (3 * (position[2] / radius_m) ** 2 - 1))
    a_m = GM / (2 * potential - velocity @ velocity)
    a_m *= 1 + oblate / 2 * (3 * math.cos(inclination) ** 2 - 1)
    node = math.atan2(normal[0], -normal[1])
    to_node = np.array([math.cos(node), math.sin(node), 0])
    plane = np.array([to_node, np.cross(normal / math.hypot(*normal), to_node)])
    e_cos, e_sin = plane @ (np.cross(velocity, normal) / GM - position / radius_m)
    e, omega = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    anomaly = math.atan2(*(plane @ position)[::-1]) - omega
    return keplerian_terms(float(a_m), inclination, e, omega, anomaly, node + EARTH_ROTATION * tow)


def keplerian_terms(
    a_m: float, inclination: float, e: float, omega: float, true_anomaly: float, omega0: float
) -> Fields:
    latitude_rate, node_rate = mean_rates(a_m, inclination)
    return {
        "sqrt_a": math.sqrt(a_m),
        "e": e,
        "omega": omega,
        "m0": math.remainder(true_anomaly - 2 * e * math.sin(true_anomaly), math.tau),
        "i0": inclination,
        "omega0": math.remainder(omega0, math.tau),
        "omega_dot": node_rate,
        "delta_n": latitude_rate - math.sqrt(GM / a_m**3),
    }
