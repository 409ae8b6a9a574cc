# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads RTKLIB's solution files (RTKLIB 2.4.2 manual, B.1)."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.positions import log
from gnss_icd.formats.positions.log import Position, PositionLog
from gnss_icd.navigation.geodesy import Place

_COLUMNS = re.compile(r"%[\s,;]*(GPST|UTC|JST)[\s,;]+(latitude\(deg|latitude|x-ecef|e-baseline)")
_MODES = {1: "fixed", 2: "float", 3: "sbas", 4: "dgnss", 5: "single", 6: "ppp"}
_VELOCITY_AT = 13
_LEAST_RADIUS_M = 1e6

SOLUTION = re.compile(
    rf"{_COLUMNS.pattern}|^%[\s,;]*program\s*:|\A\s*(\d{{4}}/\d\d/\d\d[\s,;]+\d\d:|\d{{4}}[\s,;]+\d)",
    re.MULTILINE,
)
"""Its header, or a first row that begins with a date or a week."""


class _Reader:
    """Without a header, times are GPS time, and the size of the coordinates tells their kind."""

    def __init__(self) -> None:
        self.scale, self.form, self.is_above_geoid = "GPST", "", False
        self.base: Place | None = None
        self.width = 0

    def positions(self, lines: Iterable[tuple[str, str]]) -> Iterator[Position]:
        for where, text in lines:
            try:
                if text.startswith("%"):
                    self._note(text)
                elif position := self._position(_cells(text)):
                    yield position.checked()
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
            except (ValueError, OverflowError):
                raise InputError(f"{where}: this is not a whole row of RTKLIB's solution") from None

    def _note(self, text: str) -> None:
        if match := _COLUMNS.match(text):
            self.scale, self.form, self.width = match[1], match[2], 0
        elif "lat/lon/height" in text:
            self.is_above_geoid = "geodetic" in text
        elif re.match(r"%\s*ref pos", text):
            values = [*map(float, _cells(text.partition(":")[2]))]
            own = _in_degrees(values) if len(values) == 7 else values
            self.base = Place(*own) if len(own) == 3 else None

    def _position(self, cells: Sequence[str]) -> Position | None:
        self.width = self.width or len(cells)
        if len(cells) != self.width or len(cells) < 5:
            raise ValueError(cells)
        ahead_hours, values = 9 * (self.scale == "JST"), [*map(float, cells[2:])]
        if "/" in cells[0]:
            time: tuple[float, float] = log.from_date(" ".join(cells[:2]), ahead_hours)[:2]
        else:
            time = log.from_week(int(cells[0]), float(cells[1]))
            days, seconds = divmod(time[1] - 3600 * ahead_hours, 86400)
            time = time[0] + days, seconds
        values = _in_degrees(values) if self.form == "latitude" else values
        if not all(abs(each) < 1e12 for each in values):
            raise ValueError(cells)
        if not (mode := _MODES.get(int(values[3])) if values[3:] else "") and values[3:]:
            return None
        # The covariances are written as square roots with their signs.
        squares = [each * abs(each) for each in values[5:11]]
        a, b, c, ab, bc, ca = squares if len(squares) == 6 else [math.nan] * 6
        velocity = own if len(own := values[_VELOCITY_AT : _VELOCITY_AT + 3]) == 3 else None
        is_earth_fixed = math.hypot(*values[:3]) > _LEAST_RADIUS_M
        if self.form == "x-ecef" or (is_earth_fixed and not self.form):
            covariance = np.array([[a, ab, ca], [ab, b, bc], [ca, bc, c]])
            return log.at_ecef(time, values[:3], velocity, covariance, mode=mode)
        if self.form == "e-baseline":
            if not self.base:
                raise InputError("baselines need the header's line with the base's position")
            ecef_m = self.base.ecef_m + values[:3] @ self.base.east_north_up
            return log.at_ecef(time, ecef_m, mode=mode, east_m2=a, cross_m2=ab, north_m2=b)
        lat_deg, lon_deg, height_m = values[:3]
        if self.is_above_geoid and abs(lat_deg) <= 90:
            height_m += geoid_height_m(lat_deg, lon_deg)
        north, east, up = velocity or [math.nan] * 3
        return Position(*time, lat_deg, lon_deg, height_m, mode or "", east, north, up, b, ab, a)


def read_solution(name: str, lines: Iterable[tuple[str, str]]) -> PositionLog:
    reader = _Reader()
    rows = log.rows_of(name, reader.positions(lines))
    return PositionLog(name, rows, is_utc=reader.scale != "GPST")


def _cells(text: str) -> list[str]:
    """Beside another separator, a comma between digits is a decimal one."""
    if "." not in text and re.search(r"\d[\s;]+[-\d]", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return re.findall(r'[^\s,;"]+', text)


def _in_degrees(values: Sequence[float]) -> list[float]:
    """From a latitude and a longitude in degrees, minutes and seconds."""
    angles = values[:3], values[3:6]
    return [*(math.copysign(abs(d) + m / 60 + s / 3600, d) for d, m, s in angles), *values[6:]]
