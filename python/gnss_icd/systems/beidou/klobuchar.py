# SPDX-License-Identifier: GPL-3.0-or-later
"""The ionosphere model of D1 and D2 (BDS-SIS-ICD 2.0, 5.2.4.7). Unlike GPS's it is geographic."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.delays.ionosphere_grid import obliquity, pierce_point_deg
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.signals.carriers import B1_HZ
from gnss_icd.systems.beidou.fields import BEHIND_GPS_S

_RADIUS_OVER_SHELL = 6378 / (6378 + 375)


@dataclass(frozen=True)
class BeidouKlobuchar(IonosphereModel):
    alphas_and_betas: tuple[float, ...]

    @classmethod
    def from_terms(cls, terms: Sequence[float]) -> "BeidouKlobuchar":
        return cls(tuple(terms[: len(KLOBUCHAR.items)]))

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "BeidouKlobuchar":
        return cls(tuple(fields[name] for name in KLOBUCHAR.items))

    @property
    def terms(self) -> tuple[float, ...]:
        return self.alphas_and_betas

    def to_fields(self) -> dict[str, Any]:
        return dict(zip(KLOBUCHAR.items, self.terms, strict=True))

    def covers(self, place: Place) -> bool:
        return any(self.terms)

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, time: GpsTime, carrier_hz: float
    ) -> float:
        elevation = max(elevation, 0.0)
        lat_deg, lon_deg = pierce_point_deg(place, azimuth, elevation, _RADIUS_OVER_SHELL)
        amplitude_s, period_s = (
            sum(each * abs(lat_deg / 180) ** n for n, each in enumerate(own))
            for own in (self.terms[:4], self.terms[4:])
        )
        since_peak_s = (time.tow - BEHIND_GPS_S + lon_deg * DAY_S / 360) % DAY_S - 50400
        cycles = since_peak_s / min(max(period_s, 72000), 172800)
        daylight = math.cos(math.tau * cycles) if abs(cycles) < 0.25 else 0.0
        vertical_m = SPEED_OF_LIGHT * (5e-9 + max(amplitude_s, 0) * daylight)
        return obliquity(elevation, _RADIUS_OVER_SHELL) * vertical_m * (B1_HZ / carrier_hz) ** 2
