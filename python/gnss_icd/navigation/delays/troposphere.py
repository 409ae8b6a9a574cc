# SPDX-License-Identifier: GPL-3.0-or-later
"""The delay in the troposphere."""

import math

from gnss_icd._kernels import troposphere_mapping
from gnss_icd.navigation.geodesy import Place


def troposphere_delay_m(place: Place, elevation: float) -> float:
    return zenith_delay_m(place) * troposphere_mapping(math.sin(elevation))


def zenith_delay_m(place: Place) -> float:
    """Saastamoinen's, in a standard atmosphere."""
    height = max(place.height_m, -500.0)
    lapse_height = min(height, 11000.0)
    kelvin = 288.15 - 0.0065 * lapse_height
    pressure_hpa = 1013.25 * (kelvin / 288.15) ** 5.2559 * math.exp((lapse_height - height) / 6342)
    # Half of the saturation pressure by the Magnus formula; it thins out with the air above 11 km.
    vapour_hpa = 0.5 * 6.112 * math.exp(17.62 * (kelvin - 273.15) / (kelvin - 30.03))
    vapour_hpa *= math.exp((lapse_height - height) / 2000)

    gravity = 1 - 0.00266 * math.cos(2 * math.radians(place.lat_deg)) - 2.8e-7 * lapse_height
    zenith_m = 0.0022768 * pressure_hpa / gravity + 0.002277 * (1255 / kelvin + 0.05) * vapour_hpa
    return float(zenith_m)
