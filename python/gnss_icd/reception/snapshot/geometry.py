# SPDX-License-Identifier: GPL-3.0-or-later
"""The satellites' ranges at any place and time near a rough one, for many trials at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.path import trace_back
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal

MILLISECOND_M = SPEED_OF_LIGHT / 1000
TRIAL_TIMES_S = np.array(sorted(range(-600, 601, 60), key=abs), float)
"""Ranges draw apart by up to 1.6 km a second, so each trial covers half a minute to either side."""

# A polynomial through these times holds an orbit to a metre over all the trial times.
_SPAN_S = 660.0
_NODES = np.cos(np.pi * (np.arange(5) + 0.5) / 5)  # Chebyshev's
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True))
_POWERS = np.arange(len(_NODES))


@dataclass(frozen=True, eq=False)
class Source:
    """One signal of one satellite."""

    signal: Signal
    ephemeris: Ephemeris
    group_delay_s: float = 0.0

    @property
    def key(self) -> tuple[Signal, int]:
        return self.signal, self.ephemeris.prn

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT / self.signal.carrier_hz


class Sight(NamedTuple):
    """The last axis is the source, but for the directions, whose x, y and z follow it."""

    ranges_m: Vector
    """With the satellites' clocks, and without the atmosphere."""
    directions: Vector
    rates_mps: Vector


class SkyGeometry:
    def __init__(self, sources: Sequence[Source], time: GpsTime, receiver_m: Vector) -> None:
        self.sources, self.time = list(sources), time
        tracks: dict[int, Vector] = {}
        for each in sources:
            if id(each.ephemeris) not in tracks:
                tracks[id(each.ephemeris)] = _FIT @ _track(each.ephemeris, time, receiver_m)
        terms = np.array([tracks[id(each.ephemeris)] for each in sources])
        terms[:, 0, 3] += SPEED_OF_LIGHT * np.array([e.group_delay_s for e in sources])
        self._by_power = terms.transpose(1, 0, 2).reshape(len(_NODES), -1)

    def sight(self, receivers_m: Vector, later_s: Vector | float) -> Sight:
        """From one receiver or from a row for each trial, this long after the rough time."""
        scaled = np.asarray(later_s)[..., None] / _SPAN_S
        slopes = _POWERS * scaled ** np.maximum(_POWERS - 1, 0) / _SPAN_S
        shape = (*scaled.shape[:-1], len(self.sources), 4)
        states = (scaled**_POWERS @ self._by_power).reshape(shape)
        changes = (slopes @ self._by_power).reshape(shape)
        lines = states[..., :3] - receivers_m[..., None, :]
        distances_m = np.sqrt(np.einsum("...i,...i", lines, lines))
        directions = lines / distances_m[..., None]
        rates_mps = np.einsum("...i,...i", directions, changes[..., :3]) + changes[..., 3]
        return Sight(distances_m + states[..., 3], directions, rates_mps)


def _track(ephemeris: Ephemeris, time: GpsTime, receiver_m: Vector) -> Vector:
    """At each node: where the satellite appears, and what its clock adds to the range."""
    rows = np.empty((len(_NODES), 4))
    for row, node in zip(rows, _NODES.tolist(), strict=True):
        line, state = trace_back(ephemeris, receiver_m, time + node * _SPAN_S)
        row[:3], row[3] = line + receiver_m, -SPEED_OF_LIGHT * state.clock_s
    return rows


def within_millisecond(ranges_m: Vector) -> Vector:
    wrapped: Vector = ranges_m - MILLISECOND_M * np.rint(ranges_m / MILLISECOND_M)
    return wrapped


def log_normal(errors: Vector, variances: Vector | float) -> Vector:
    density: Vector = -0.5 * (errors**2 / variances + np.log(math.tau * variances))
    return density


def log_sum(logs: Vector, axis: int | tuple[int, ...] = -1) -> Vector:
    """scipy.special.logsumexp, which takes ten times as long on small arrays."""
    top = logs.max(axis, keepdims=True)
    total: Vector = np.log(np.exp(logs - top).sum(axis)) + top.squeeze(axis)
    return total
