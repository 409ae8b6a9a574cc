# SPDX-License-Identifier: GPL-3.0-or-later
"""The data sets of D1 and D2 (BDS-SIS-ICD 2.0, 5.2.4 and 5.3.3)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.orbits.refitting import nearest_to
from gnss_icd.systems.beidou.subframes import DELTA_N

EARTH_ROTATION = 7.292115e-5
_TILT = math.radians(-5)
_FITS = 4
# B-CNAV's field has the same range.
_MOST_DELTA_N = DELTA_N.steps[-1] * DELTA_N.scale


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class D1Ephemeris(KeplerianEphemeris):
    """`t_gd` is that of B1I, and `t_gd2` that of B2I."""

    message = "d1"
    host = "beidou"

    aode: int
    aodc: int
    t_gd2: float

    def delays(self) -> dict[str, float]:
        """The clock is that of B3I. Real B1C is within 5 ns of B1I."""
        of_b1 = dict.fromkeys(("isc_b1i", "isc_b1cp"), -(self.t_gd or 0.0))
        return {"t_gd": 0.0, **of_b1, "isc_b2i": -self.t_gd2}


class D2Ephemeris(D1Ephemeris):
    """A geostationary orbit, in axes that are tilted so that its inclination is far from zero."""

    message = "d2"
    tilt = _TILT

    def untilted(self) -> D1Ephemeris:
        return _in_other_axes(self, D1Ephemeris, _TILT)


def tilted(ephemeris: D1Ephemeris) -> D1Ephemeris:
    return _in_other_axes(ephemeris, D2Ephemeris, -_TILT)


def _in_other_axes(ephemeris: D1Ephemeris, kind: type[D1Ephemeris], tilt: float) -> D1Ephemeris:
    """The nearest orbit of the other `kind`."""
    node = ephemeris.omega0 - EARTH_ROTATION * ephemeris.t_oe
    turns = _about(2, ephemeris.omega) @ _about(0, ephemeris.i0) @ _about(2, node)
    perigee, ahead, normal = turns @ _about(0, tilt).T
    omega0 = math.atan2(normal[0], -normal[1]) + EARTH_ROTATION * ephemeris.t_oe
    own = {
        "i0": math.acos(normal[2]),
        "omega0": math.remainder(omega0, math.tau),
        "omega": math.atan2(perigee[2], ahead[2]),
    }
    orbit = kind.from_fields(ephemeris.to_fields() | own)
    for _ in range(_FITS):
        orbit = nearest_to(ephemeris, orbit)
    # At a low inclination the node drifts fast, and the `delta_n` that offsets it may overflow.
    if abs(orbit.delta_n) > _MOST_DELTA_N:
        orbit = replace(orbit, delta_n=math.copysign(_MOST_DELTA_N, orbit.delta_n))
        for _ in range(_FITS):
            orbit = nearest_to(ephemeris, orbit, held="delta_n")
    return orbit


def _about(axis: int, angle: float) -> Vector:
    """Turns the axes, as the document's R_X and R_Z do."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.roll(np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]), axis, (0, 1))
