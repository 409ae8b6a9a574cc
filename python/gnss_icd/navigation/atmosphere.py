"""Delays in the ionosphere and the troposphere."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import DAY_S
from gnss_icd.signals.carriers import L1_HZ


@dataclass(frozen=True)
class Klobuchar:
    """The broadcast model (IS-GPS-200D, Figure 20-4). With no coefficients it is the night's."""

    alpha: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    beta: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    reference_hz: float = L1_HZ
    """The carrier whose delay it gives: L1 for GPS, and L5 for NavIC."""

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any], reference_hz: float = L1_HZ) -> "Klobuchar":
        alpha, beta = (tuple(fields[f"{name}{n}"] for n in range(4)) for name in ("alpha", "beta"))
        return cls(alpha, beta, reference_hz)

    def to_fields(self) -> dict[str, float]:
        terms = {"alpha": self.alpha, "beta": self.beta}
        return {f"{name}{n}": terms[name][n] for name in terms for n in range(4)}

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, tow: float, carrier_hz: float
    ) -> float:
        """The group delay; the carrier phase is advanced by as much."""
        # The model's angles are in semicircles.
        e = max(elevation, 0.0) / math.pi
        psi = 0.0137 / (e + 0.11) - 0.022
        phi_i = min(max(place.lat_deg / 180 + psi * math.cos(azimuth), -0.416), 0.416)
        lambda_i = place.lon_deg / 180 + psi * math.sin(azimuth) / math.cos(phi_i * math.pi)
        phi_m = phi_i + 0.064 * math.cos((lambda_i - 1.617) * math.pi)
        local_time = (4.32e4 * lambda_i + tow) % DAY_S

        x = 2 * math.pi * (local_time - 50400) / max(_polynomial(self.beta, phi_m), 72000)
        vertical_s = 5e-9
        if abs(x) < 1.57:
            vertical_s += max(_polynomial(self.alpha, phi_m), 0) * (1 - x**2 / 2 + x**4 / 24)
        obliquity = 1 + 16 * (0.53 - e) ** 3
        return SPEED_OF_LIGHT * obliquity * vertical_s * (self.reference_hz / carrier_hz) ** 2


NIGHT = Klobuchar()


def _polynomial(terms: Sequence[float], x: float) -> float:
    return terms[0] + x * (terms[1] + x * (terms[2] + x * terms[3]))


def troposphere_delay_m(place: Place, elevation: float) -> float:
    """Saastamoinen's zenith delay in a standard atmosphere, with Black and Eisner's mapping."""
    height = max(place.height_m, -500.0)
    lapse_height = min(height, 11000.0)
    kelvin = 288.15 - 0.0065 * lapse_height
    pressure_hpa = 1013.25 * (kelvin / 288.15) ** 5.2559 * math.exp((lapse_height - height) / 6342)
    # Half of the saturation pressure by the Magnus formula; it thins out with the air above 11 km.
    vapour_hpa = 0.5 * 6.112 * math.exp(17.62 * (kelvin - 273.15) / (kelvin - 30.03))
    vapour_hpa *= math.exp((lapse_height - height) / 2000)

    gravity = 1 - 0.00266 * math.cos(2 * math.radians(place.lat_deg)) - 2.8e-7 * lapse_height
    zenith_m = 0.0022768 * pressure_hpa / gravity + 0.002277 * (1255 / kelvin + 0.05) * vapour_hpa
    return float(zenith_m * 1.001 / math.sqrt(0.002001 + math.sin(elevation) ** 2))
