# SPDX-License-Identifier: GPL-3.0-or-later
"""Positions in the order of a file, whatever its format."""

import datetime
import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH

MOST_POSITIONS = 2_000_000

_LARGEST = 1e12
_ISO_8601 = re.compile(
    r"(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d?):(\d\d):(\d\d(?:\.\d*)?) ?"
    r"(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)


class Position(NamedTuple):
    """NaN stands for what the file does not say."""

    day: float
    """Since the GPS epoch."""
    seconds: float
    """Into that day. A leap second is second 86400."""
    lat_deg: float
    lon_deg: float
    height_m: float = math.nan
    """Above the ellipsoid."""
    mode: str = ""
    east_mps: float = math.nan
    north_mps: float = math.nan
    up_mps: float = math.nan
    east_m2: float = math.nan
    cross_m2: float = math.nan
    north_m2: float = math.nan
    """The stated horizontal covariance."""
    hpl_m: float = math.nan
    t: float = math.nan
    utc_day: float = math.nan
    leap_s: float = math.nan
    """GPS time less UTC as that day began, where a record gives both times."""
    in_view: float = math.nan
    """In the simulator's truth, the satellites whose signals arrive."""

    def checked(self) -> "Position":
        """Raises a ValueError, to which the reader adds the line."""
        is_place = abs(self.lat_deg) <= 90 and -180 <= self.lon_deg <= 360
        is_time = 0 <= self.seconds < DAY_S + 1 and -1 <= self.day < 400_000
        if not (is_place and is_time) or any(abs(e) > _LARGEST for e in (self[4], *self[6:])):
            raise ValueError(self)
        return self


_ROW = np.dtype([(name, "U6" if name == "mode" else float) for name in Position._fields])


@dataclass(frozen=True, eq=False)
class PositionLog:
    name: str
    rows: NDArray[Any]
    """With the fields of `Position`."""
    is_utc: bool = False
    period_days: int = 0
    """1 or 7 if the file has only times of the day or of the week."""
    void_epochs: tuple[int, int] = (0, 0)
    """Those without a fix before the first position, and after the last."""
    is_from_samples: bool = False
    """Whether `t` is known to count from the first sample."""
    last_t: float = math.nan
    """Of any record."""


def rows_of(name: str, positions: Iterable[Position]) -> NDArray[Any]:
    rows = np.fromiter(itertools.islice(positions, MOST_POSITIONS + 1), _ROW)
    if len(rows) > MOST_POSITIONS:
        raise InputError(f"{name} has more than the limit of {MOST_POSITIONS} records")
    return rows


def with_days_counted(rows: NDArray[Any], period_days: int) -> NDArray[Any]:
    """For times that start again each day or week."""
    steps_days = np.diff(rows["day"] + rows["seconds"] / DAY_S)
    rows["day"][1:] -= period_days * np.cumsum(np.round(steps_days / period_days))
    return rows


def day_of(year: int, month: int, day: int) -> int:
    return (datetime.datetime(year, month, day) - EPOCH).days


def from_week(week: float, tow: float) -> tuple[float, float]:
    day, seconds = divmod(tow, DAY_S)
    if week % 1 or not 0 <= day <= 7:
        raise ValueError(week, tow)
    return 7 * week + day, seconds


def from_date(text: str, ahead_hours: float = 0) -> tuple[int, float, bool]:
    """The day, its seconds, and whether the text names a zone. It may hold any leap second."""
    if not (match := _ISO_8601.fullmatch(text)) or float(match[6]) >= 61:
        raise ValueError(text)
    year, month, day, hour, minute = map(int, match.groups()[:5])
    if (zone := (match[7] or "").replace(":", ""))[1:].isdigit():
        ahead_hours = int(zone[:3]) + int(zone[0] + (zone[3:] or "0")) / 60
    since = datetime.datetime(year, month, day, hour, minute) - EPOCH
    since -= datetime.timedelta(hours=ahead_hours)
    return since.days, since.seconds + float(match[6]), bool(zone)


def at_ecef(
    time: tuple[float, float],
    ecef_m: Iterable[float],
    velocity_mps: Iterable[float] | None = None,
    covariance_m2: Vector | None = None,
    **more: Any,
) -> Position:
    """From values along the Earth-fixed axes."""
    x, y, z = map(float, ecef_m)
    if not math.hypot(x, y, z) < _LARGEST:
        raise ValueError(ecef_m)
    place = Place.from_ecef(np.array((x, y, z)))
    if velocity_mps is not None:
        local_mps = (place.east_north_up @ [*map(_bounded, velocity_mps)]).tolist()
        more |= zip(("east_mps", "north_mps", "up_mps"), local_mps, strict=True)
    if covariance_m2 is not None:
        more |= stated(place.east_north_up @ covariance_m2 @ place.east_north_up.T)
    return Position(*time, place.lat_deg, place.lon_deg, place.height_m, **more)


def stated(covariance_enu_m2: Any) -> dict[str, float]:
    (east, cross, *_), (_, north, *_), *_ = covariance_enu_m2
    return {"east_m2": float(east), "cross_m2": float(cross), "north_m2": float(north)}


def _bounded(value: float) -> float:
    if not abs(value) < _LARGEST:
        raise ValueError(value)
    return value
