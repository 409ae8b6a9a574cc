# SPDX-License-Identifier: GPL-3.0-or-later
"""WGS 84 coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gnss_icd._kernels import geodetic
from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError

HEIGHTS_M = (-2e3, 3e6)
"""From the deepest mine to the top of the GPS terrestrial service volume."""
DEFAULT_POSITION = (48.1372, 11.5756, 520.0)
"""Munich, where the simulator puts the antenna unless it is told otherwise."""
SEMI_MAJOR_AXIS_M = 6378137.0
_FLATTENING = 1 / 298.257223563
_E2 = _FLATTENING * (2 - _FLATTENING)


def _normal_radius_m(sin_lat: float) -> float:
    return SEMI_MAJOR_AXIS_M / math.sqrt(1 - _E2 * sin_lat**2)


@dataclass(frozen=True)
class Place:
    lat_deg: float
    lon_deg: float
    height_m: float
    """Above the ellipsoid."""

    @classmethod
    def from_ecef(cls, ecef_m: Vector) -> "Place":
        return cls(*geodetic(*map(float, ecef_m)))

    @cached_property
    def east_north_up(self) -> Vector:
        """The local axes as rows."""
        lat, lon = math.radians(self.lat_deg), math.radians(self.lon_deg)
        sin_lat, cos_lat, sin_lon, cos_lon = (
            math.sin(lat),
            math.cos(lat),
            math.sin(lon),
            math.cos(lon),
        )
        return np.array(
            [
                [-sin_lon, cos_lon, 0.0],
                [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
                [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
            ]
        )

    @cached_property
    def ecef_m(self) -> Vector:
        up = self.east_north_up[2]
        radius = _normal_radius_m(up[2])
        ecef: Vector = up * (np.array([radius, radius, radius * (1 - _E2)]) + self.height_m)
        return ecef

    def look_angles(self, line_of_sight: Vector) -> tuple[float, float]:
        """Azimuth and elevation in radians."""
        return angles_of(*(self.east_north_up @ line_of_sight).tolist())


def local_axes(lat_deg: Vector, lon_deg: Vector) -> Vector:
    """`Place.east_north_up` of many places."""
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    east = np.stack((-np.sin(lon), np.cos(lon), np.zeros_like(lon)), axis=-1)
    up = np.stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)), axis=-1)
    return np.stack((east, np.cross(up, east), up), axis=-2)


def to_ecef_m(lat_deg: Vector, lon_deg: Vector, height_m: Vector) -> Vector:
    """`Place.ecef_m` of many places."""
    up = local_axes(lat_deg, lon_deg)[..., 2, :]
    radii_m = SEMI_MAJOR_AXIS_M / np.sqrt(1 - _E2 * up[..., 2:] ** 2)
    ecef_m: Vector = up * (radii_m * [1, 1, 1 - _E2] + height_m[..., None])
    return ecef_m


def to_geodetic(ecef_m: Vector) -> Vector:
    """The latitudes, the longitudes and the heights of many places."""
    places = [geodetic(*each) for each in ecef_m.reshape(-1, 3).tolist()]
    return np.moveaxis(np.array(places).reshape(ecef_m.shape), -1, 0)


def heights_m(ecef_m: Vector) -> Vector:
    """Of each row, along the radius. Below 100 km that is within a metre of the true height."""
    squares = ecef_m**2
    radii_m = np.sqrt(squares.sum(axis=-1))
    stretched_m = np.sqrt(squares @ [1, 1, 1 / (1 - _E2)])
    heights: Vector = radii_m * (1 - SEMI_MAJOR_AXIS_M / stretched_m)
    return heights


def angles_of(east: float, north: float, up: float) -> tuple[float, float]:
    return math.atan2(east, north), math.atan2(up, math.hypot(east, north))


def checked_place(position: Sequence[float | str], default_height_m: float | None = None) -> Place:
    """With a default, the height may be left out."""
    try:
        values = [float(value) for value in position]
        if len(values) == 2 and default_height_m is not None and not isinstance(position, str):
            values.append(default_height_m)
        lat_deg, lon_deg, height_m = values
    except (TypeError, ValueError):
        raise InputError(
            f"a position is latitude, longitude and height, such as 48.1,11.6,520, not {position!r}"
        ) from None
    if not (abs(lat_deg) <= 90 and -180 <= lon_deg <= 360):
        raise InputError(
            f"there is no place at latitude {lat_deg:g}, longitude {lon_deg:g}; "
            "give degrees, latitude first"
        )
    if not HEIGHTS_M[0] <= height_m <= HEIGHTS_M[1]:
        raise InputError(
            f"the height must be {HEIGHTS_M[0]:.0f} to {HEIGHTS_M[1]:.0f} m, not {height_m:g}"
        )
    return Place(lat_deg, math.remainder(lon_deg, 360), height_m)


def given_place(position: Sequence[float | str]) -> Place:
    """A surveyed one: latitude, longitude and height, or Earth-fixed x, y and z."""
    try:
        values = [*map(float, position)]
    except (TypeError, ValueError):
        values = []
    if len(values) == 3 and HEIGHTS_M[1] < math.hypot(*values) < 1e8:
        return checked_place(geodetic(*values))
    return checked_place(position)
