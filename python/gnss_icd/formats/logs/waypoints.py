# SPDX-License-Identifier: GPL-3.0-or-later
"""The points of a receiver's path, checked, whatever file they come from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.navigation.geodesy import Place, checked_place

MOST_POINTS = 2_000_000

DEGREE_M = 111e3
LEAST_RADIUS_M = 6e6
FORMS = "a row is time,x,y,z in metres or time,latitude,longitude,height"


@dataclass(frozen=True)
class Waypoints:
    name: str
    times_s: Vector
    """From the first."""
    ecef_m: Vector
    resolution_m: float
    """What the last digit written amounts to."""
    is_timed: bool = True
    """If not, the times only give the order."""
    may_pause: bool = False
    """Whether a long step is a logger's pause, and not a sparse path's."""


@dataclass(frozen=True)
class Row:
    where: str
    numbers: Sequence[float]
    step_m: float = 0.0


def waypoints_from(name: str, rows: Iterable[Sequence[float]]) -> Waypoints:
    return waypoints_of(name, (Row(f"{name}, row {n}", row) for n, row in enumerate(rows, start=1)))


def waypoints_of(name: str, rows: Iterable[Row]) -> Waypoints:
    times: list[float] = []
    points: list[Vector] = []
    steps, is_ecef = [], None
    for row in rows:
        if len(row.numbers) != 4 or not all(map(math.isfinite, row.numbers)):
            raise InputError(f"{row.where}: {FORMS}")
        time, *position = row.numbers
        if is_ecef is None:
            is_ecef = math.hypot(*position) > LEAST_RADIUS_M
        try:
            place = Place.from_ecef(np.array(position)) if is_ecef else Place(*position)
            place = checked_place((place.lat_deg, place.lon_deg, place.height_m))
        except InputError as error:
            raise InputError(f"{row.where}: {error}") from None
        point = np.array(position) if is_ecef else place.ecef_m
        if times and time == times[-1] and np.array_equal(point, points[-1]):
            continue
        if times and time <= times[-1]:
            raise InputError(
                f"{row.where}: the time {time:g} s does not come after {times[-1]:g} s"
            )
        times.append(time)
        points.append(point)
        steps.append(row.step_m)
    if not times:
        raise InputError(f"{name} holds no position; {FORMS}, or an NMEA GGA sentence")
    # A spreadsheet drops trailing zeros, so most rows but not all show the resolution.
    return Waypoints(name, np.array(times) - times[0], np.array(points), float(np.median(steps)))
