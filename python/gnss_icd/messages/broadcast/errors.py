# SPDX-License-Identifier: GPL-3.0-or-later
"""Errors of the broadcast orbits, clocks and ionosphere model, for corrections to remove."""

import functools
import math
import random
from dataclasses import dataclass

from gnss_icd.messages.broadcast.ionosphere import SmoothKlobuchar
from gnss_icd.navigation.delays.ionosphere import TYPICAL
from gnss_icd.navigation.delays.ionosphere_grid import obliquity, pierce_point_deg
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.options import option
from gnss_icd.signals.carriers import L1_HZ

_TYPICAL = SmoothKlobuchar(TYPICAL.alpha, TYPICAL.beta)
_WANDER_SHARE = 0.3
_WANDER_S = 1200.0
_WAVELENGTH_DEG = 60.0


@dataclass(frozen=True, kw_only=True)
class BroadcastErrors:
    """Each is the largest size."""

    orbit_m: float = option(3.0, span=(0, 30))
    """Along each Earth-fixed axis."""
    clock_m: float = option(3.0, span=(0, 30))
    ionosphere_m: float = option(3.0, span=(0, 30))
    """At the zenith, on L1."""
    seed: int = 0

    def position_m(self, prn: int) -> tuple[float, ...]:
        """The true one less the broadcast one."""
        return tuple(self.orbit_m * each for each in _draws(self.seed, prn)[:3])

    def clock_parts_m(self, prn: int, time: GpsTime) -> tuple[float, float]:
        """The same for the clock: a constant, and a part that wanders."""
        size, phase = _draws(self.seed, prn)[3:]
        wander = math.sin(math.pi * phase + math.tau * time.tow / _WANDER_S)
        return self.clock_m * (1 - _WANDER_SHARE) * size, self.clock_m * _WANDER_SHARE * wander

    def vertical_delay_m(self, lat_deg: float, lon_deg: float, time: GpsTime) -> float:
        """A typical ionosphere, with hills on it."""
        north, east = (
            math.sin(math.tau * each / _WAVELENGTH_DEG + math.pi * phase)
            for each, phase in zip((lat_deg, lon_deg), _draws(self.seed, 0), strict=False)
        )
        typical_m = _TYPICAL.delay_m(Place(lat_deg, lon_deg, 0), 0, math.pi / 2, time, L1_HZ)
        return typical_m + self.ionosphere_m * (2 + north + east) / 4

    def ionosphere_delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime
    ) -> float:
        """Through a thin shell."""
        elevation = max(elevation, 0.0)
        point = pierce_point_deg(place, azimuth, elevation)
        return obliquity(elevation) * self.vertical_delay_m(*point, time)


@functools.lru_cache(maxsize=256)
def _draws(seed: int, prn: int) -> tuple[float, ...]:
    draw = random.Random(1000 * seed + prn).random
    return tuple(2 * draw() - 1 for _ in range(5))
