# SPDX-License-Identifier: GPL-3.0-or-later
"""The broadcast models of the delay in the ionosphere."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.signals.carriers import L1_HZ

_PEAK_HEIGHT_M = 350e3
_SCALE_HEIGHT_M = 70e3


class IonosphereModel(ABC):
    """A broadcast model. Angles are in radians."""

    residual_share: ClassVar[float] = 0.5
    """The RMS share of the delay that it leaves (IS-GPS-200D, 20.3.3.5.2.5)."""

    def covers(self, place: Place) -> bool:
        return True

    @property
    @abstractmethod
    def terms(self) -> tuple[float, ...]:
        """In the order of RINEX."""

    @abstractmethod
    def to_fields(self) -> dict[str, Any]:
        """As its message names them."""

    @abstractmethod
    def delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime, carrier_hz: float
    ) -> float: ...


@dataclass(frozen=True)
class Klobuchar(IonosphereModel):
    """The broadcast model (IS-GPS-200D, Figure 20-4). Zeros give the night-time delay."""

    alpha: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    beta: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    reference_hz: float = L1_HZ
    """The carrier whose delay it gives: L1 for GPS, and L5 for NavIC."""
    limits_deg: tuple[float, ...] = (-90, 90, 0, 360)
    """South, north, west and east of the users that it is for (NavIC L1 SPS ICD, 6.2.2.6)."""

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any], reference_hz: float = L1_HZ) -> "Klobuchar":
        alpha, beta = (tuple(fields[f"{name}{n}"] for n in range(4)) for name in ("alpha", "beta"))
        return cls(alpha, beta, reference_hz)

    @classmethod
    def from_terms(cls, terms: Sequence[float]) -> "Klobuchar":
        return cls(tuple(terms[:4]), tuple(terms[4:8]))

    @property
    def terms(self) -> tuple[float, ...]:
        return self.alpha + self.beta

    def covers(self, place: Place) -> bool:
        south, north, west, east = self.limits_deg
        span = east - west if east >= west else east - west + 360
        return south <= place.lat_deg <= north and (place.lon_deg - west) % 360 <= span

    def to_fields(self) -> dict[str, float]:
        terms = {"alpha": self.alpha, "beta": self.beta}
        return {f"{name}{n}": terms[name][n] for name in terms for n in range(4)}

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime, carrier_hz: float
    ) -> float:
        """The group delay; the carrier phase is advanced by as much."""
        # The model's angles are in semicircles.
        e = max(elevation, 0.0) / math.pi
        psi = 0.0137 / (e + 0.11) - 0.022
        phi_i = min(max(place.lat_deg / 180 + psi * math.cos(azimuth), -0.416), 0.416)
        lambda_i = place.lon_deg / 180 + psi * math.sin(azimuth) / math.cos(phi_i * math.pi)
        phi_m = phi_i + 0.064 * math.cos((lambda_i - 1.617) * math.pi)
        local_time = (4.32e4 * lambda_i + time.tow) % DAY_S

        daylight = self._daylight(local_time - 50400, max(_polynomial(self.beta, phi_m), 72000))
        vertical_s = 5e-9 + max(_polynomial(self.alpha, phi_m), 0) * daylight
        obliquity = 1 + 16 * (0.53 - e) ** 3
        return SPEED_OF_LIGHT * obliquity * vertical_s * (self.reference_hz / carrier_hz) ** 2

    def _daylight(self, since_peak_s: float, period_s: float) -> float:
        x = 2 * math.pi * since_peak_s / period_s
        return 1 - x**2 / 2 + x**4 / 24 if abs(x) < 1.57 else 0.0


TYPICAL = Klobuchar((1.1e-8, 0.0, -6e-8, 0.0), (9e4, 0.0, -2e5, 0.0))
"""Default coefficients for moderate solar activity, used until a broadcast model is received."""


def _polynomial(terms: Sequence[float], x: float) -> float:
    return terms[0] + x * (terms[1] + x * (terms[2] + x * terms[3]))


@functools.lru_cache(maxsize=1)
def share_above(height_m: float) -> float:
    """The share of a Chapman layer's electrons above a height. The models assume all of them."""
    z = max((height_m - _PEAK_HEIGHT_M) / _SCALE_HEIGHT_M, -10.0)
    return math.erf(math.sqrt(math.exp(-z) / 2))
