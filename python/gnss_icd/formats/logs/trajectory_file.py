# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a receiver's path: rows of time and position, NMEA's GGA sentences, GPX or KML."""

import csv
import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.route_file import LARGEST_BYTES, read_route
from gnss_icd.formats.logs.trajectory_columns import Columns, completed, named_in_full
from gnss_icd.formats.logs.trajectory_times import is_time, times_in
from gnss_icd.formats.logs.waypoints import (
    DEGREE_M,
    FORMS,
    LEAST_RADIUS_M,
    MOST_POINTS,
    Row,
    Waypoints,
    waypoints_of,
)
from gnss_icd.formats.numbers import is_spreadsheet_error
from gnss_icd.formats.outputs.nmea import checksum
from gnss_icd.formats.text import decode_text, lines_of, read_all
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.time.gps_time import DAY_S

_log = logging.getLogger(__name__)

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,3})?", re.IGNORECASE)
_DELIMITERS = ";\t|, "
_SAMPLED_LINES = 50
_XML = re.compile(r"\s*<[?!a-z]")
_GGA = re.compile(r"\$(G.GGA,[^*]*)(?:\*([0-9A-F]{2}))?", re.IGNORECASE)


def read_trajectory(path: Pathname, uses_times: bool = True) -> Waypoints:
    """Without `uses_times`, those of GPX or KML are not looked at."""
    name = input_name(path)
    # GPX may be one line of any length.
    with open_unpacked(path, LARGEST_BYTES, main_member=".kml") as file:
        if _XML.match(decode_text(file.peek())):
            return read_route(name, decode_text(read_all(file, name, LARGEST_BYTES)), uses_times)
        lines = []
        for n, text in enumerate(lines_of(file), start=1):
            if text.strip(' \t\n,;"'):
                lines.append((f"{name}, line {n}", text.strip()))
            if len(lines) > MOST_POINTS:
                raise InputError(f"{name} has more than the limit of {MOST_POINTS} lines")
    content = [each for each in lines if not each[1].startswith("#")]
    is_nmea = any(re.search(r"\$[A-Z]{5},", text, re.IGNORECASE) for _, text in content[:100])
    return waypoints_of(name, _nmea_rows(content) if is_nmea else _table_rows(lines))


def _table_rows(lines: Sequence[tuple[str, str]]) -> Iterator[Row]:
    named: Columns | None = None
    headers: list[tuple[str, list[str]]] = []
    rows: list[tuple[str, list[str]]] = []
    delimiter = _delimiter([text for _, text in lines if not text.startswith("#")])
    for where, text in lines:
        cells = _cells(text, delimiter)
        numbers = [*map(_plain, cells)]
        values = sum(map(_is_value, numbers))
        is_comment = text.startswith("#") and not (values >= 4 and is_spreadsheet_error(cells[0]))
        if not rows and (is_comment or (values < 3 and not (values and "" in cells[:4]))):
            # numpy and others write the header as a comment.
            named = named_in_full(_cells(text.lstrip("#% "), delimiter)) or named
            headers += [(where, cells)] if not is_comment else []
        elif not is_comment:
            if not rows and not named:
                alike = [each for each in headers if len(each[1]) == len(cells) >= 4]
                # A row of units may follow the names.
                named = completed(*alike[0]) if alike else None
            rows.append((where, _picked(where, numbers, named)))
    columns = named or Columns()
    times = [(where, numbers[0]) for where, numbers in rows]
    for row, time_s in zip(
        rows, times_in(times, columns.time_name, columns.scales[0]), strict=True
    ):
        yield _table_row(*row, time_s, columns)


def _picked(where: str, numbers: Sequence[str], named: Columns | None) -> list[str]:
    """The time and the three coordinates."""
    places = (named or Columns()).places
    if len(numbers) <= max(places) or (not named and len(numbers) != 4):
        raise InputError(f"{where}: {FORMS}, but this has {len(numbers)} values")
    picked = [numbers[n] for n in places]
    if bad := [each for each in picked[is_time(picked[0]) :] if not _NUMBER.fullmatch(each)]:
        raise InputError(f"{where}: {bad[0]!r} is not a number; {FORMS}")
    return picked


def _table_row(where: str, numbers: Sequence[str], time_s: float, columns: Columns) -> Row:
    values = [time_s, *(float(numbers[n]) * columns.scales[n] for n in (1, 2, 3))]
    is_earth_fixed = math.hypot(*values[1:]) > LEAST_RADIUS_M
    if columns.is_earth_fixed and not is_earth_fixed:
        raise InputError(
            f"{where}: x, y and z must be Earth-fixed metres; name columns of degrees lat and lon"
        )
    level_m, up_m = (columns.scales[n] * _last_digit(numbers[n]) for n in (1, 3))
    return Row(where, values, max(level_m * (1.0 if is_earth_fixed else DEGREE_M), up_m))


def _plain(cell: str) -> str:
    return cell.replace(",", ".").replace("\N{MINUS SIGN}", "-")


def _is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) or is_spreadsheet_error(cell) or is_time(cell)


def _delimiter(lines: Sequence[str]) -> str:
    """The one that gives the most values. Beside another, a comma is a decimal one."""

    def count(delimiter: str) -> int:
        own = (text for text in lines[-_SAMPLED_LINES:] if delimiter in text)
        return sum(_is_value(_plain(cell)) for text in own for cell in _cells(text, delimiter))

    return max(_DELIMITERS, key=count)


def _cells(text: str, usual: str) -> list[str]:
    """A header may have another delimiter than the rows."""
    delimiter = next((each for each in usual + _DELIMITERS if each in text), " ")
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


def _nmea_rows(lines: Iterable[tuple[str, str]]) -> Iterator[Row]:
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
            step_m = max(_last_digit(cells[2]) * DEGREE_M / 60, _last_digit(cells[9]))
        except (ValueError, ArithmeticError):
            raise InputError(f"{where}: cannot read this GGA's time, place or altitude") from None
        if time_s != last_s:  # A receiver may send one for each of its systems.
            days_s += DAY_S * (time_s < (last_s or 0) - DAY_S / 2)
            last_s = time_s
            yield Row(where, (days_s + time_s, lat_deg, lon_deg, height_m), step_m)


def _degrees(text: str, side: str, sides: str) -> float:
    degrees, minutes = divmod(float(text), 100)
    if minutes >= 60 or degrees < 0:
        raise ValueError(text)
    return (degrees + minutes / 60) * (1 - 2 * list(sides).index(side))
