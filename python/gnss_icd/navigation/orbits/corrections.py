# SPDX-License-Identifier: GPL-3.0-or-later
"""Differential corrections to an orbit and a clock, as GPS and NavIC broadcast them."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from gnss_icd.navigation.constants import EARTH_GM
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, wrap


def corrected(ephemeris: Ephemeris, correction: Mapping[str, Any]) -> Ephemeris:
    """IS-GPS-705J, 20.3.3.7.3 and 20.3.3.7.4."""
    assert isinstance(ephemeris, KeplerianEphemeris)
    alpha = ephemeris.e * math.cos(ephemeris.omega) + correction["delta_alpha"]
    beta = ephemeris.e * math.sin(ephemeris.omega) + correction["delta_beta"]
    gamma = ephemeris.m0 + ephemeris.omega + correction["delta_gamma"]
    a, omega = ephemeris.sqrt_a**2, math.atan2(beta, alpha)
    since_s = wrap(ephemeris.t_oe - correction["t_od"], WEEK_S)
    delta_m0 = -1.5 * math.sqrt(EARTH_GM / a**3) * correction["delta_a"] / a * since_s
    return dataclasses.replace(
        ephemeris,
        sqrt_a=math.sqrt(a + correction["delta_a"]),
        e=math.hypot(alpha, beta),
        i0=ephemeris.i0 + correction["delta_i"],
        omega0=ephemeris.omega0 + correction["delta_omega"],
        omega=omega,
        m0=math.remainder(gamma - omega + delta_m0, math.tau),
        af0=ephemeris.af0 + correction["delta_af0"],
        af1=ephemeris.af1 + correction["delta_af1"],
    )
