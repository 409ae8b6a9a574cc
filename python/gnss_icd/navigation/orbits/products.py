# SPDX-License-Identifier: GPL-3.0-or-later
"""An analysis centre's precise orbits, clocks and biases, and the antennas that they presume."""

import collections
import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.arcs import POWERS, SPAN_S
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime

PATTERN_NODES = 19
_LAGRANGE_NODES = 10
_FITTED_S = SPAN_S / 2 * (1 - np.cos(np.pi * POWERS / POWERS[-1]))
_TO_TERMS = np.linalg.inv(np.power.outer(_FITTED_S, POWERS))
_TO_RATES = POWERS * np.power.outer(_FITTED_S, np.maximum(POWERS - 1, 0))

Rows = dict[Satellite, dict[float, Sequence[float]]]
"""Values by their seconds since the GPS epoch."""


class Series:
    def __init__(self, rows: dict[float, Sequence[float]]) -> None:
        self.seconds = np.array(sorted(rows))
        self.values = np.array([rows[each] for each in self.seconds.tolist()])
        self.step_s = float(np.median(np.diff(self.seconds))) if len(rows) > 1 else 0.0


class PhaseCentre(NamedTuple):
    offset_m: Sequence[float] = (0.0,) * 3
    """On a satellite's axes, or east, north and up."""
    pattern_m: Sequence[float] = (0.0,) * PATTERN_NODES
    """By degrees from a satellite's nadir, or by 5 degrees from the zenith."""


class ProductEntry(NamedTuple):
    """Holds between these seconds since the GPS epoch."""

    first_s: float = -math.inf
    last_s: float = math.inf
    bias_m: float = 0.0
    centres: dict[str, PhaseCentre] | None = None
    """By ANTEX's names of the carriers."""


def in_force(entries: Iterable[ProductEntry], time: GpsTime) -> ProductEntry | None:
    return next((each for each in entries if each.first_s <= time.seconds < each.last_s), None)


@dataclass
class Products:
    orbits: Rows = field(default_factory=lambda: collections.defaultdict(dict))
    """Of the centres of mass, in metres."""
    orbit_clocks: Rows = field(default_factory=lambda: collections.defaultdict(dict))
    clocks: Rows = field(default_factory=lambda: collections.defaultdict(dict))
    """In metres, without relativity. If there are any, they replace those of the orbit files."""
    biases: dict[tuple[Satellite, str], list[ProductEntry]] = field(default_factory=dict)
    """By RINEX's name of the observation, from which they are taken off."""
    antennas: dict[Satellite | str, list[ProductEntry]] = field(default_factory=dict)
    """A receiver's is named by its type and its radome, with one space between."""

    @functools.cached_property
    def _orbits(self) -> dict[Satellite, Series]:
        return {key: Series(each) for key, each in self.orbits.items() if each}

    @functools.cached_property
    def _clocks(self) -> dict[Satellite, Series]:
        return {key: Series(e) for key, e in (self.clocks or self.orbit_clocks).items() if e}

    def gap_at(self, time: GpsTime) -> str:
        """Why no satellite has both an orbit and a clock then, if their spans say so."""
        for name, own in (("orbits", self._orbits), ("clocks", self._clocks)):
            if not own:
                return f"the products hold no {name}"
            first = min(each.seconds[0] for each in own.values())
            last = max(each.seconds[-1] for each in own.values())
            if not first <= time.seconds < last:
                span = (GpsTime.from_seconds(round(each)) for each in (first, last))
                return "the precise {} span {} to {}, and not {}".format(name, *span, time)
        return ""

    def terms(self, satellite: Satellite, start: GpsTime) -> Vector | None:
        """As an arc has them, with relativity alone for the clock. Nothing is extrapolated."""
        own, start_s = self._orbits.get(satellite), float(start.seconds)
        if not (own and own.seconds[0] <= start_s <= own.seconds[-1] - SPAN_S):
            return None
        first = int(np.searchsorted(own.seconds, start_s + SPAN_S / 2)) - _LAGRANGE_NODES // 2
        first = max(min(first, len(own.seconds) - _LAGRANGE_NODES), 0)
        nodes_s = own.seconds[first : first + _LAGRANGE_NODES] - start_s
        if len(nodes_s) < _LAGRANGE_NODES or np.ptp(nodes_s) > _LAGRANGE_NODES * own.step_s:
            return None
        positions_m = _weights(tuple(nodes_s)) @ own.values[first : first + _LAGRANGE_NODES]
        velocities_mps = _TO_RATES @ (_TO_TERMS @ positions_m)
        relativity_m = -2 * np.sum(positions_m * velocities_mps, axis=1) / SPEED_OF_LIGHT
        terms: Vector = _TO_TERMS @ np.column_stack((positions_m, relativity_m))
        return terms

    def clocks_m(self, satellite: Satellite, seconds: Vector) -> tuple[Vector, float]:
        """NaN in a gap; and the usual step between the values."""
        if not (own := self._clocks.get(satellite)):
            return np.full(len(seconds), np.nan), 0.0
        found = np.interp(seconds, own.seconds, own.values[:, 0], np.nan, np.nan)
        before = np.searchsorted(own.seconds, seconds, "right") - 1
        after = np.searchsorted(own.seconds, seconds).clip(max=len(own.seconds) - 1)
        found[own.seconds[after] - own.seconds[before] > 1.5 * own.step_s] = np.nan
        return found, own.step_s


@functools.lru_cache(maxsize=16)
def _weights(nodes_s: tuple[float, ...]) -> Vector:
    """Of Lagrange's interpolation at the fitted instants."""
    nodes = np.array(nodes_s)
    is_own = np.eye(len(nodes), dtype=bool)
    factors = (_FITTED_S[:, None, None] - nodes) / (nodes[:, None] - nodes + is_own)
    weights: Vector = np.where(is_own, 1, factors).prod(axis=2)
    return weights
