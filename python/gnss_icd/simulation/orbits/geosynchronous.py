# SPDX-License-Identifier: GPL-3.0-or-later
"""Made-up orbits that turn with the Earth for ever, for the regional constellations."""

import math
import random
from typing import NamedTuple

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.constants import EARTH_GM, EARTH_ROTATION
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime

_NODE_RATE = -2e-9  # rad/s
# Clocks wander along a slow sine, which keeps them in range for ever.
_WANDER_RATE = math.tau / (1200 * DAY_S)


class Slot(NamedTuple):
    longitude_deg: float
    inclination_deg: float
    latitude_deg: float
    """The mean argument of latitude at the GPS epoch."""


class UniformDraws:
    """Seeded values within an extent to either side of zero."""

    def __init__(self, seed: int) -> None:
        # Random.random() is the one method whose sequence Python promises to keep.
        self._draw = random.Random(seed).random

    def __call__(self, extent: float) -> float:
        return extent * (2 * self._draw() - 1)


def terms_at_epoch(
    prn: int,
    a_ref_m: float,
    slot: Slot,
    uniform: UniformDraws,
    ellipse: tuple[float, float] | None = None,
) -> Fields:
    """Nearly a circle, unless `ellipse` gives the eccentricity and the argument of perigee."""
    longitude, inclination, latitude = map(math.radians, slot)
    omega, sqrt_a = uniform(math.pi), math.sqrt(a_ref_m + round(uniform(1500)))
    e = 0.0012 + uniform(0.0008)
    e, omega = ellipse or (e, omega)
    return {
        "prn": prn,
        "sqrt_a": sqrt_a,
        "e": e,
        "m0": latitude - omega,
        "omega0": longitude - latitude,
        "i0": inclination,
        "omega": omega,
        "delta_n": EARTH_ROTATION - _NODE_RATE - math.sqrt(EARTH_GM) / sqrt_a**3,
        "omega_dot": _NODE_RATE,
        "cuc": uniform(2e-5),
        "cus": uniform(2e-5),
        "crc": uniform(500),
        "crs": uniform(500),
        "cic": uniform(3e-7),
        "cis": uniform(3e-7),
        "t_gd": uniform(5e-9),
        **dict.fromkeys(("week", "t_oe", "t_oc"), 0),
        **dict.fromkeys(("i_dot", "af0", "af1", "af2"), 0.0),
    }


def wandering_clock(prn: int, time: GpsTime) -> Fields:
    draw = random.Random(-prn * 1000 - 1).random
    swing_s, wander = 5e-4 * draw(), math.tau * draw() + _WANDER_RATE * time.seconds
    return {"af0": swing_s * math.sin(wander), "af1": swing_s * _WANDER_RATE * math.cos(wander)}
