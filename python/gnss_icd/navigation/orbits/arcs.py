# SPDX-License-Identifier: GPL-3.0-or-later
"""Orbits as polynomials, some minutes at a time."""

import functools
from typing import NamedTuple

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


class Arc(NamedTuple):
    terms: Vector
    """Of x, y, z and the clock in metres, by the powers of the seconds into the span."""
    data_set: int


def span_start(time: GpsTime) -> GpsTime:
    return GpsTime(time.week, time.tow - time.tow % SPAN_S)


@functools.lru_cache(maxsize=256)
def arc_of(ephemeris: Ephemeris, start: GpsTime) -> Arc:
    first, middle, last = (_node(ephemeris, start + each) for each in _NODES_S)
    data_set = hash((ephemeris.t_oe, ephemeris.af0)) % (1 << 31)
    return Arc(_FROM_NODES.dot(np.array(first + middle + last).reshape(-1, 4)), data_set)


# Cached, since one span's last node is the next span's first.
@functools.lru_cache(maxsize=1024)
def _node(ephemeris: Ephemeris, time: GpsTime) -> list[float]:
    state = ephemeris.state(time)
    clock_m, clock_mps = SPEED_OF_LIGHT * state.clock_s, SPEED_OF_LIGHT * state.clock_drift
    return [*state.position_m.tolist(), clock_m, *state.velocity_mps.tolist(), clock_mps]
