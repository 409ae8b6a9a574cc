# SPDX-License-Identifier: GPL-3.0-or-later
"""Orbits as polynomials, some minutes at a time."""

from collections.abc import Iterable

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime

SPAN_S = 300
"""Over this, a quintic through three states follows an orbit to some micrometres."""
POWERS = np.arange(6)
_NODES_S = 0.0, SPAN_S / 2, float(SPAN_S)
_FROM_NODES = np.linalg.inv(
    [row for s in _NODES_S for row in (s**POWERS, POWERS * s ** np.maximum(POWERS - 1, 0))]
)


def span_start(time: GpsTime) -> GpsTime:
    return GpsTime(time.week, time.tow - time.tow % SPAN_S)


def arcs_of(ephemerides: Iterable[Ephemeris], start: GpsTime) -> Vector:
    """For each, the terms of x, y, z and the clock in metres, by the powers of the seconds."""
    nodes = np.array([each.states(start, _NODES_S) for each in ephemerides]).reshape(-1, 6, 4)
    nodes[:, :, 3] *= SPEED_OF_LIGHT
    arcs: Vector = _FROM_NODES @ nodes
    return arcs
