# SPDX-License-Identifier: GPL-3.0-or-later
"""A grid of vertical ionospheric delays (NavIC L1 SPS ICD, 6.2.2.3 and Appendix D)."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from gnss_icd.navigation.geodesy import Place

_STEP_DEG = 5.0
_RADIUS_OVER_SHELL = 6378.1363 / (6378.1363 + 350)
# Table 25. GIVE holds 99.9% of the errors, and index 15 is "not monitored".
_GIVES_M = (0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.4, 2.7, 3.0, 3.6, 4.5, 6.0, 15.0, 45.0)
_GIVE_SIGMAS = 3.29
NOT_MONITORED = len(_GIVES_M)

Corners = Mapping[tuple[int, int], Mapping[str, Any]]
"""A cell's points, each by whether it lies to the east and to the north."""
Weights = list[tuple[float, Mapping[str, Any]]]


class GridRegion(NamedTuple):
    issue: int
    points: Mapping[tuple[float, float], Mapping[str, Any]]
    """The "givd" and "givei" at each latitude and longitude, in degrees."""
    reference_hz: float


class IonosphereGrid:
    def __init__(self) -> None:
        self._points: dict[tuple[float, float], Mapping[str, Any]] = {}
        self._issue: int | None = None
        self._reference_hz = 0.0

    def add_region(self, region: GridRegion) -> None:
        """A new issue of data means that the other regions have changed too."""
        if region.issue != self._issue:
            self._points, self._issue = {}, region.issue
        self._points.update(region.points)
        self._reference_hz = region.reference_hz

    def delay_m(
        self, place: Place, azimuth: float, elevation: float, carrier_hz: float
    ) -> tuple[float, float] | None:
        """The slant delay and its standard deviation, or None where the grid gives none."""
        weights = self._weights(*pierce_point_deg(place, azimuth, elevation))
        if not weights:
            return None
        delay_m = sum(weight * point["givd"] for weight, point in weights)
        give_m = sum(weight * _GIVES_M[point["givei"]] for weight, point in weights)
        scale = obliquity(elevation) * (self._reference_hz / carrier_hz) ** 2
        return scale * delay_m, scale * give_m / _GIVE_SIGMAS

    def _weights(self, lat_deg: float, lon_deg: float) -> Weights:
        return monitored_weights(*self._cell(lat_deg, lon_deg, _STEP_DEG, _STEP_DEG))

    def _cell(
        self,
        lat_deg: float,
        lon_deg: float,
        height: float,
        width: float,
        shift: tuple[int, int] = (0, 0),
    ) -> tuple[Corners, float, float]:
        """The known corners, and how far east and north in it the place lies, from 0 to 1."""
        (row, y), (column, x) = (
            divmod((lat_deg - shift[0]) / height, 1),
            divmod((lon_deg - shift[1]) / width, 1),
        )
        places = {
            (east, north): (
                height * (row + north) + shift[0],
                (width * (column + east) + shift[1] + 180) % 360 - 180,
            )
            for east, north in ((0, 0), (0, 1), (1, 0), (1, 1))
        }
        return {key: self._points[e] for key, e in places.items() if e in self._points}, x, y


def monitored_weights(corners: Corners, x: float, y: float) -> Weights:
    monitored = {key: each for key, each in corners.items() if each["givei"] < NOT_MONITORED}
    # "Don't use" rules out the whole cell (D.3).
    is_ruled_out = any(each["givd"] is None for each in monitored.values())
    return [] if is_ruled_out else cell_weights(monitored, x, y)


def cell_weights(corners: Corners, x: float, y: float) -> Weights:
    """Over four points, or over three whose triangle holds the place."""
    if len(corners) == 4:
        return [((x if e else 1 - x) * (y if n else 1 - y), p) for (e, n), p in corners.items()]
    for (east, north), vertex in corners.items():
        along, across = corners.get((1 - east, north)), corners.get((east, 1 - north))
        u, v = abs(x - east), abs(y - north)
        if along and across and u + v <= 1:
            return [(1 - u - v, vertex), (u, along), (v, across)]
    return []


def pierce_point_deg(
    place: Place, azimuth: float, elevation: float, radius_over_shell: float = _RADIUS_OVER_SHELL
) -> tuple[float, float]:
    """D.1, whose printed equation divides by the cosine where the geometry multiplies."""
    lat = math.radians(place.lat_deg)
    psi = math.pi / 2 - elevation - math.asin(radius_over_shell * math.cos(elevation))
    sin_lat = math.sin(lat) * math.cos(psi) + math.cos(lat) * math.sin(psi) * math.cos(azimuth)
    turn = math.atan2(
        math.sin(psi) * math.sin(azimuth) * math.cos(lat), math.cos(psi) - math.sin(lat) * sin_lat
    )
    return math.degrees(math.asin(min(max(sin_lat, -1), 1))), place.lon_deg + math.degrees(turn)


def obliquity(elevation: float, radius_over_shell: float = _RADIUS_OVER_SHELL) -> float:
    return 1 / math.sqrt(1 - (radius_over_shell * math.cos(elevation)) ** 2)
