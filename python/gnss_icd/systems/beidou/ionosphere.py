# SPDX-License-Identifier: GPL-3.0-or-later
"""BDGIM (Yuan et al., GPS Solutions 23:69, 2019): spherical harmonics that turn with the Sun.

Nine are broadcast. For each of 17 more, a line of the table predicts it: a constant, and then a
cosine and a sine term for each of the periods.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.delays.ionosphere_grid import obliquity, pierce_point_deg
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.systems.beidou.fields import BEHIND_GPS_S, IONOSPHERE

_RADIUS_OVER_SHELL = 6378 / (6378 + 400)
_POLE_LAT, _POLE_LON = math.radians(80.27), math.radians(-72.58)
_PERIODS_DAYS = (1, 0.5, 0.33, 14.6, 27, 121.6, 182.51, 365.25, 4028.71, 2014.35, 1342.9, 1007.18)
_MJD_OF_EPOCH = 44244
_PREDICTIONS_A_DAY = 12
_HIGHEST_ORDERS = (0, 1, 2, 3, 2, 2)
"""For each degree."""
# The authors' program keeps the content above a share of the mean, which depends on that mean.
_FLOORS = ((35, 1 / 10), (20, 1 / 8), (12, 1 / 6), (-math.inf, 1 / 4))


@dataclass(frozen=True)
class Bdgim(IonosphereModel):
    residual_share = 0.25

    alphas: tuple[float, ...]
    """In TECU."""

    @classmethod
    def from_terms(cls, terms: Sequence[float]) -> "Bdgim":
        return cls(tuple(terms[: len(IONOSPHERE.items)]))

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "Bdgim":
        return cls(tuple(fields[name] for name in IONOSPHERE.items))

    @property
    def terms(self) -> tuple[float, ...]:
        return self.alphas

    def to_fields(self) -> dict[str, Any]:
        return dict(zip(IONOSPHERE.items, self.alphas, strict=True))

    def covers(self, place: Place) -> bool:
        return any(self.alphas)

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime, carrier_hz: float
    ) -> float:
        elevation = max(elevation, 0.0)
        lat, lon = map(
            math.radians, pierce_point_deg(place, azimuth, elevation, _RADIUS_OVER_SHELL)
        )
        mjd = _MJD_OF_EPOCH + (time.seconds - BEHIND_GPS_S) / DAY_S
        weights = (*self.alphas, *_predicted(math.floor(mjd * _PREDICTIONS_A_DAY)))
        harmonics = _harmonics(*_sun_fixed(lat, lon, mjd % 1))
        tecu = sum(a * b for a, b in zip(weights, harmonics, strict=True))
        least = next(share * self.alphas[0] for above, share in _FLOORS if self.alphas[0] > above)
        slant_tecu = obliquity(elevation, _RADIUS_OVER_SHELL) * max(tecu, least)
        return 40.3e16 * slant_tecu / carrier_hz**2


@functools.lru_cache(maxsize=4)
def _predicted(interval: int) -> list[float]:
    table = np.loadtxt(Path(__file__).parent / "tables" / "bdgim-prediction.txt")
    phases = math.tau * (interval + 0.5) / _PREDICTIONS_A_DAY / np.array(_PERIODS_DAYS)
    terms = np.append(1, np.column_stack((np.cos(phases), np.sin(phases))))
    predicted: list[float] = (table @ terms).tolist()
    return predicted


def _sun_fixed(lat: float, lon: float, day: float) -> tuple[float, float]:
    """The sine of the geomagnetic latitude, and the geomagnetic longitude from the mean Sun."""

    def geomagnetic(lat: float, lon: float) -> tuple[float, float]:
        along, east = (math.cos(lat) * each(lon - _POLE_LON) for each in (math.cos, math.sin))
        south = math.sin(_POLE_LAT) * along - math.cos(_POLE_LAT) * math.sin(lat)
        up = math.cos(_POLE_LAT) * along + math.sin(_POLE_LAT) * math.sin(lat)
        return up, math.atan2(east, south)

    sin_lat, own_lon = geomagnetic(lat, lon)
    return sin_lat, own_lon - geomagnetic(0, math.pi * (1 - 2 * day))[1]


@functools.cache
def _norm(degree: int, order: int) -> float:
    ratio = math.factorial(degree - order) / math.factorial(degree + order)
    return math.sqrt((2 * degree + 1) * (2 if order else 1) * ratio)


def _harmonics(sin_lat: float, lon: float) -> list[float]:
    """Fully normalized, by degree and then by order, the cosine before the sine."""
    cos_lat, harmonics = math.sqrt(max(1 - sin_lat**2, 0.0)), []
    legendre = {(0, 0): 1.0}
    for n, highest in enumerate(_HIGHEST_ORDERS):
        for m in range(highest + 1):
            if n > m:
                lower = (n + m - 1) * legendre.get((n - 2, m), 0.0)
                legendre[n, m] = ((2 * n - 1) * sin_lat * legendre[n - 1, m] - lower) / (n - m)
            elif n:
                legendre[n, m] = (2 * n - 1) * cos_lat * legendre[n - 1, m - 1]
            size = _norm(n, m) * legendre[n, m]
            harmonics += [size * math.cos(m * lon), size * math.sin(m * lon)] if m else [size]
    return harmonics
