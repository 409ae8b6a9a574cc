"""Reads a receiver's path: rows of time and position, or NMEA's GGA sentences."""

import csv
import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.trajectory_columns import Columns, completed, named_in_full
from gnss_icd.formats.numbers import is_spreadsheet_error
from gnss_icd.formats.outputs.nmea import checksum
from gnss_icd.formats.text import open_text
from gnss_icd.navigation.geodesy import Place, checked_place
from gnss_icd.navigation.time.gps_time import DAY_S

_log = logging.getLogger(__name__)

MOST_POINTS = 2_000_000

_DEGREE_M = 111e3
_LEAST_RADIUS_M = 6e6
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,3})?", re.IGNORECASE)
_GGA = re.compile(r"\$(G.GGA,[^*]*)(?:\*([0-9A-F]{2}))?", re.IGNORECASE)
_FORMS = "a row is time,x,y,z in metres or time,latitude,longitude,height"


@dataclass(frozen=True)
class Waypoints:
    name: str
    times_s: Vector
    """From the first."""
    ecef_m: Vector
    resolution_m: float
    """What the last digit written amounts to."""


@dataclass(frozen=True)
class _Row:
    where: str
    numbers: Sequence[float]
    step_m: float = 0.0


def read_trajectory(path: Pathname) -> Waypoints:
    name = input_name(path)
    with open_text(path) as file:
        lines = []
        for n, text in enumerate(file, start=1):
            if text.strip(' \t\n,;"'):
                lines.append((f"{name}, line {n}", text.strip()))
            if len(lines) > MOST_POINTS:
                raise InputError(f"{name} has more than the limit of {MOST_POINTS} lines")
    content = [each for each in lines if not each[1].startswith("#")]
    is_nmea = any(re.search(r"\$[A-Z]{5},", text, re.IGNORECASE) for _, text in content[:100])
    return _waypoints(name, _nmea_rows(content) if is_nmea else _table_rows(lines))


def waypoints_from(name: str, rows: Iterable[Sequence[float]]) -> Waypoints:
    return _waypoints(name, (_Row(f"{name}, row {n}", row) for n, row in enumerate(rows, start=1)))


def _waypoints(name: str, rows: Iterable[_Row]) -> Waypoints:
    times: list[float] = []
    points: list[Vector] = []
    steps, is_ecef = [], None
    for row in rows:
        if len(row.numbers) != 4 or not all(map(math.isfinite, row.numbers)):
            raise InputError(f"{row.where}: {_FORMS}")
        time, *position = row.numbers
        if is_ecef is None:
            is_ecef = math.hypot(*position) > _LEAST_RADIUS_M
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
        raise InputError(f"{name} holds no position; {_FORMS}, or an NMEA GGA sentence")
    # A spreadsheet drops trailing zeros, so most rows but not all show the resolution.
    return Waypoints(name, np.array(times) - times[0], np.array(points), float(np.median(steps)))


def _table_rows(lines: Iterable[tuple[str, str]]) -> Iterator[_Row]:
    named: Columns | None = None
    headers: list[tuple[str, list[str]]] = []
    has_begun = False
    for where, text in lines:
        cells = _cells(text)
        numbers = [each.replace(",", ".").replace("\N{MINUS SIGN}", "-") for each in cells]
        values = sum(bool(_NUMBER.fullmatch(e)) or is_spreadsheet_error(e) for e in numbers)
        is_comment = text.startswith("#") and not (values >= 4 and is_spreadsheet_error(cells[0]))
        if not has_begun and (is_comment or (values < 3 and not (values and "" in cells[:4]))):
            # numpy and others write the header as a comment.
            named = named_in_full(_cells(text.lstrip("#% "))) or named
            headers += [(where, cells)] * (not is_comment)
        elif not is_comment:
            if not has_begun and not named:
                alike = [each for each in headers if len(each[1]) == len(cells) >= 4]
                # A row of units may follow the names.
                named = completed(*alike[0]) if alike else None
            has_begun = True
            yield _table_row(where, numbers, named)


def _table_row(where: str, numbers: Sequence[str], named: Columns | None) -> _Row:
    columns = named or Columns()
    if len(numbers) <= max(columns.places) or (not named and len(numbers) != 4):
        raise InputError(f"{where}: {_FORMS}, but this has {len(numbers)} values")
    numbers = [numbers[n] for n in columns.places]
    if bad := [each for each in numbers if not _NUMBER.fullmatch(each)]:
        raise InputError(f"{where}: {bad[0]!r} is not a number; {_FORMS}")
    values = [float(each) * scale for each, scale in zip(numbers, columns.scales, strict=True)]
    is_earth_fixed = math.hypot(*values[1:]) > _LEAST_RADIUS_M
    if columns.is_earth_fixed and not is_earth_fixed:
        raise InputError(
            f"{where}: x, y and z must be Earth-fixed metres; name columns of degrees lat and lon"
        )
    level_m, up_m = (columns.scales[n] * _last_digit(numbers[n]) for n in (1, 3))
    return _Row(where, values, max(level_m * (1.0 if is_earth_fixed else _DEGREE_M), up_m))


def _cells(text: str) -> list[str]:
    """Beside semicolons, tabs or bars, a comma is a decimal one."""
    delimiter = next((each for each in ";\t|," if each in text), " ")
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]
    cells = [each.strip().strip("'") for each in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _last_digit(number: str) -> float:
    return 10.0 ** min(int(Decimal(number).as_tuple().exponent), 0)


def _nmea_rows(lines: Iterable[tuple[str, str]]) -> Iterator[_Row]:
    days_s, last_s = 0.0, None
    for where, text in lines:
        if not (match := _GGA.search(text)):
            continue
        if match[2] and int(match[2], 16) != checksum(match[1]):
            _log.warning("%s: the checksum is wrong, so the sentence is left out", where)
            continue
        cells = [each.strip().upper() for each in match[1].split(",")] + [""] * 12
        if cells[6] == "0" or not cells[2]:
            continue
        try:
            time_s = 3600 * int(cells[1][:2]) + 60 * int(cells[1][2:4]) + float(cells[1][4:])
            lat_deg, lon_deg = (
                _degrees(cells[2], cells[3], "NS"),
                _degrees(cells[4], cells[5], "EW"),
            )
            height_m = float(cells[9]) + float(cells[11] or 0)
            step_m = max(_last_digit(cells[2]) * _DEGREE_M / 60, _last_digit(cells[9]))
        except (ValueError, ArithmeticError):
            raise InputError(f"{where}: cannot read this GGA's time, place or altitude") from None
        if time_s != last_s:  # A receiver may send one for each of its systems.
            days_s += DAY_S * (time_s < (last_s or 0) - DAY_S / 2)
            last_s = time_s
            yield _Row(where, (days_s + time_s, lat_deg, lon_deg, height_m), step_m)


def _degrees(text: str, side: str, sides: str) -> float:
    degrees, minutes = divmod(float(text), 100)
    if minutes >= 60 or degrees < 0:
        raise ValueError(text)
    return (degrees + minutes / 60) * (1 - 2 * list(sides).index(side))
