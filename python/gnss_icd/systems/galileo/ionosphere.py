# SPDX-License-Identifier: GPL-3.0-or-later
"""NTCM-G, the simpler of the two models that Galileo's three coefficients drive.

The equations are numbered as in the NTCM-G Ionospheric Model Description, issue 1.0.
"""

import datetime
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH, GpsTime, leap_seconds_at

_RADIUS_OVER_SHELL = 6371 / (6371 + 450)
_POLE_LAT, _POLE_LON = math.radians(79.74), math.radians(-71.78)  # geomagnetic
_METRE_HZ2_PER_TECU = 40.3e16
_REGIONS = 5


@dataclass(frozen=True)
class NtcmG(IonosphereModel):
    residual_share = 0.3  # Galileo OS SIS ICD, 5.1.6

    ai0: float
    ai1: float
    ai2: float
    disturbances: int = 0
    """The flags of the five regions, the first on top. The model does not use them."""

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "NtcmG":
        flags = sum(each << n for n, each in enumerate(fields.get("disturbed_regions", ())[::-1]))
        return cls(fields["ai0"], fields["ai1"], fields["ai2"], flags)

    @classmethod
    def from_terms(cls, terms: Sequence[float]) -> "NtcmG":
        ai0, ai1, ai2, flags, *_ = (*terms, 0)
        return cls(ai0, ai1, ai2, int(flags))

    @property
    def terms(self) -> tuple[float, ...]:
        return self.ai0, self.ai1, self.ai2, self.disturbances

    def to_fields(self) -> dict[str, Any]:
        flags = [bool(self.disturbances >> n & 1) for n in reversed(range(_REGIONS))]
        return {"ai0": self.ai0, "ai1": self.ai1, "ai2": self.ai2, "disturbed_regions": flags}

    def covers(self, place: Place) -> bool:
        """Three zeros say that there is no model."""
        return any((self.ai0, self.ai1, self.ai2))

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime, carrier_hz: float
    ) -> float:
        elevation = max(elevation, 0.0)
        lat, lon = _pierce_point(place, azimuth, elevation)
        days, seconds = divmod(time.seconds - _leap_seconds(time.seconds // DAY_S), DAY_S)
        declination, season = _sun_and_season(days)
        local_angle = math.tau * seconds / DAY_S + lon
        vertical_tecu = (
            _local_time_factor(lat, local_angle, declination)
            * season
            * _geomagnetic_factor(lat, lon)
            * (1.41808 + 0.13985 * self._ionisation_sfu)  # 15
        )
        sin_zenith = _RADIUS_OVER_SHELL * math.sin(0.9782 * (math.pi / 2 - elevation))  # 33
        return _METRE_HZ2_PER_TECU * vertical_tecu / math.sqrt(1 - sin_zenith**2) / carrier_hz**2

    @functools.cached_property
    def _ionisation_sfu(self) -> float:
        """2."""
        ai0, ai1, ai2 = self.ai0, self.ai1, self.ai2
        return math.sqrt(ai0**2 + 1633.33 * ai1**2 + 4802000 * ai2**2 + 3266.67 * ai0 * ai2)


@functools.lru_cache(maxsize=4)
def _leap_seconds(days: float) -> int:
    return leap_seconds_at(EPOCH + datetime.timedelta(days))


@functools.lru_cache(maxsize=4)
def _sun_and_season(days: float) -> tuple[float, float]:
    """The Sun's declination (28) and the seasonal factor (8), for a day since the GPS epoch."""
    day = (EPOCH + datetime.timedelta(days)).timetuple().tm_yday
    declination = math.radians(23.44 * math.sin(math.radians(0.9856 * (day - 80.7))))
    annual, semiannual = math.tau * (day - 18) / 365.25, 2 * math.tau * (day - 6) / 365.25
    return declination, 1 + 0.21289 * math.cos(annual) - 0.15414 * math.cos(semiannual)


def _pierce_point(place: Place, azimuth: float, elevation: float) -> tuple[float, float]:
    """24 to 26. The arcsine folds a ray that crosses the pole back, as the test vectors do."""
    lat = math.radians(place.lat_deg)
    psi = math.pi / 2 - elevation - math.asin(_RADIUS_OVER_SHELL * math.cos(elevation))
    sin_lat = math.sin(lat) * math.cos(psi) + math.cos(lat) * math.sin(psi) * math.cos(azimuth)
    pierce_lat = _arcsine(sin_lat)
    turn = _arcsine(math.sin(psi) * math.sin(azimuth) / math.cos(pierce_lat))
    return pierce_lat, math.radians(place.lon_deg) + turn


def _arcsine(value: float) -> float:
    return math.asin(min(max(value, -1.0), 1.0))


def _local_time_factor(lat: float, local_angle: float, declination: float) -> float:
    """4 to 7, 29 and 30. The local time is an angle from midnight."""
    noon = math.cos(lat - declination)
    harmonics = (
        0.92519 * math.cos(local_angle - math.tau * 14 / 24)
        + 0.16951 * math.cos(2 * local_angle)
        + 0.00443 * math.sin(2 * local_angle)
        + 0.06626 * math.cos(3 * local_angle)
        + 0.00899 * math.sin(3 * local_angle)
    )
    return noon + 0.4 + (noon - 2 * lat * math.sin(declination) / math.pi) * harmonics


def _geomagnetic_factor(lat: float, lon: float) -> float:
    """The field's own factor (11), and that of the two equatorial crests (12 to 14)."""
    across = math.cos(lat) * math.cos(_POLE_LAT) * math.cos(lon - _POLE_LON)
    magnetic = _arcsine(math.sin(lat) * math.sin(_POLE_LAT) + across)  # 31
    degrees = math.degrees(magnetic)
    northern = 1.14023 * math.exp(-(((degrees - 16) / 12) ** 2) / 2)
    southern = 1.20556 * math.exp(-(((degrees + 10) / 13) ** 2) / 2)
    return (1 - 0.38439 * math.cos(magnetic)) * (1 + northern + southern)
