# SPDX-License-Identifier: GPL-3.0-or-later
"""The errors of one epoch's ranges, as sums of independent sources.

A satellite's signals share its orbit and its path, and all satellites share the models' errors. So
the covariance is a full matrix, and more signals of one satellite do not pass for more satellites.
"""

import collections
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.orbits.accuracy import Accuracy
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.atmosphere import IonosphereDelay
from gnss_icd.reception.pvt.ranges import Range
from gnss_icd.signals.carriers import L1_HZ

_TROPOSPHERE_SIGMA_SHARE = 0.05
_MULTIPATH_AT_ZENITH_M = 0.3
# So large a sigma leaves the delay to a satellite's two bands: the solution is that of the
# ionosphere-free pair, and the model only ties the bands' clocks together.
_TWO_BAND_SIGMA_M = 30.0
# A front end delays each frequency channel differently: by so much more for each channel number,
# and by a part of the channel's own.
_CHANNEL_SLOPE_M, _CHANNEL_BIAS_M = 0.3, 1.0
# The correlation time of each kind of error.
_ORBIT_MEMORY_S = 7200.0
_ATMOSPHERE_MEMORY_S = 1800.0
_TWO_BAND_MEMORY_S = 36000.0
_MULTIPATH_MEMORY_S = 60.0


class SatelliteView(NamedTuple):
    """The path from one satellite."""

    azimuth: float
    elevation: float
    ionosphere: IonosphereDelay
    troposphere_m: float
    accuracy: Accuracy

    def delay_m(self, carrier_hz: float) -> float:
        return self.ionosphere.delay_m * (L1_HZ / carrier_hz) ** 2 + self.troposphere_m


@dataclass(frozen=True)
class ErrorModel:
    memories_s: Mapping[Hashable, float]
    """The correlation time of each error source, by a name that is the same at every epoch."""
    loadings_m: Vector
    """A row for each range, and a column for each source of unit variance."""
    bounding_loadings_m: Vector
    """The same, with the bound of each URA in place of its nominal value."""

    @cached_property
    def covariance_m2(self) -> Vector:
        return self.loadings_m @ self.loadings_m.T

    @cached_property
    def whitener(self) -> Vector:
        """Turns the errors into independent ones of unit variance."""
        return _kernels.whitener_of(self.covariance_m2)


def two_band_satellites(ranges: Sequence[Range]) -> set[Satellite]:
    """Satellites whose group delays are known well enough for two bands to beat the model."""
    if len({each.carrier_hz for each in ranges}) < 2:
        return set()
    bands = {(each.satellite, each.carrier_hz) for each in ranges if not each.delay_sigma_m}
    counts = collections.Counter(satellite for satellite, _ in bands)
    return {satellite for satellite, count in counts.items() if count > 1}


def model_errors(ranges: Sequence[Range], views: Mapping[Satellite, SatelliteView]) -> ErrorModel:
    columns: dict[Hashable, int] = {}
    memories_s: dict[Hashable, float] = {}
    cells, bounds = [], []
    two_bands = two_band_satellites(ranges)
    for row, each in enumerate(ranges):
        view = views[each.satellite]
        for name, memory_s, sigma_m in _sources(each, view, each.satellite in two_bands):
            if sigma_m:
                memories_s[name] = memory_s
                cells.append((row, columns.setdefault(name, len(columns)), sigma_m))
        bounds.append((row, columns["orbit", each.satellite], view.accuracy.bound_m))
    loadings_m = np.zeros((len(ranges), len(columns)))
    for row, column, sigma_m in cells:
        loadings_m[row, column] = sigma_m
    bounding_m = loadings_m.copy()
    for row, column, bound_m in bounds:
        bounding_m[row, column] = bound_m
    return ErrorModel(memories_s, loadings_m, bounding_m)


def _sources(
    each: Range, view: SatelliteView, two_bands: bool
) -> list[tuple[Hashable, float, float]]:
    satellite, ionosphere = each.satellite, view.ionosphere
    gamma = (L1_HZ / each.carrier_hz) ** 2
    unmodelled_m = _TWO_BAND_SIGMA_M if two_bands and ionosphere.model != "off" else 0.0
    multipath_m = _MULTIPATH_AT_ZENITH_M / math.sin(view.elevation)
    sources: list[tuple[Hashable, float, float]] = [
        (("orbit", satellite), _ORBIT_MEMORY_S, view.accuracy.nominal_m),
        ("troposphere", _ATMOSPHERE_MEMORY_S, _TROPOSPHERE_SIGMA_SHARE * view.troposphere_m),
        (
            (ionosphere.model, ionosphere.sender),
            _ATMOSPHERE_MEMORY_S,
            gamma * ionosphere.common_sigma_m,
        ),
        ((ionosphere.model, satellite), _ATMOSPHERE_MEMORY_S, gamma * ionosphere.own_sigma_m),
        (("two bands", satellite), _TWO_BAND_MEMORY_S, gamma * unmodelled_m),
        (("delay", each.signal, satellite), _ORBIT_MEMORY_S, each.delay_sigma_m),
        (("multipath", each.signal, satellite), _MULTIPATH_MEMORY_S, multipath_m),
        (("noise", each.signal, satellite), each.noise_memory_s, each.sigma_m),
    ]
    if (channel := each.ephemeris.frequency_channel) is not None:
        sources += [
            (("channel slope", each.signal), _TWO_BAND_MEMORY_S, _CHANNEL_SLOPE_M * channel),
            (("channel", each.signal, channel), _TWO_BAND_MEMORY_S, _CHANNEL_BIAS_M),
        ]
    return sources
