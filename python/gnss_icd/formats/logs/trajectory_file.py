# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a receiver's path: rows of time and position, NMEA's GGA sentences, GPX or KML."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs import cells as table
from gnss_icd.formats.logs import nmea_sentences as nmea
from gnss_icd.formats.logs.route_file import LARGEST_BYTES, XML, read_route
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
from gnss_icd.formats.text import decode_text, lines_of, numbered_lines, read_all
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.time.gps_time import DAY_S


def read_trajectory(path: Pathname, uses_times: bool = True) -> Waypoints:
    """Without `uses_times`, those of GPX or KML are not looked at."""
    name = input_name(path)
    # GPX may be one line of any length.
    with open_unpacked(path, LARGEST_BYTES, main_member=".kml") as file:
        if XML.match(decode_text(file.peek())):
            return read_route(name, decode_text(read_all(file, name, LARGEST_BYTES)), uses_times)
        lines = [*numbered_lines(name, lines_of(file), MOST_POINTS)]
    content = [each for each in lines if not each[1].startswith("#")]
    is_nmea = any(nmea.ANY_SENTENCE.search(text) for _, text in content[:100])
    return waypoints_of(name, _nmea_rows(content) if is_nmea else _table_rows(lines))


def _table_rows(lines: Sequence[tuple[str, str]]) -> Iterator[Row]:
    named: Columns | None = None
    headers: list[tuple[str, list[str]]] = []
    rows: list[tuple[str, list[str]]] = []
    delimiter = table.delimiter_of([text for _, text in lines])
    for where, text in lines:
        cells = table.split(text, delimiter)
        numbers = [*map(table.plain, cells)]
        values = sum(map(table.is_value, numbers))
        is_comment = table.is_comment(text, delimiter)
        if not rows and (is_comment or (values < 3 and not (values and "" in cells[:4]))):
            # numpy and others write the header as a comment.
            named = named_in_full(table.split(text.lstrip("#% "), delimiter)) or named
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
    if bad := [each for each in picked[is_time(picked[0]) :] if not table.NUMBER.fullmatch(each)]:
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


def _last_digit(number: str) -> float:
    return 10.0 ** min(int(Decimal(number).as_tuple().exponent), 0)


def _nmea_rows(lines: Iterable[tuple[str, str]]) -> Iterator[Row]:
    days_s, last_s = 0.0, None
    for where, cells in nmea.sentences(lines, "GGA"):
        if cells[6] == "0" or not cells[2]:
            continue
        try:
            time_s, place = nmea.time_of_day_s(cells[1]), nmea.place_deg(*cells[2:6])
            height_m = nmea.height_m(cells[9], cells[11], *place)
            step_m = max(_last_digit(cells[2]) * DEGREE_M / 60, _last_digit(cells[9]))
        except (ValueError, ArithmeticError):
            raise InputError(f"{where}: cannot read this GGA's time, place or altitude") from None
        if time_s != last_s:  # A receiver may send one for each of its systems.
            days_s += DAY_S * (time_s < (last_s or 0) - DAY_S / 2)
            last_s = time_s
            yield Row(where, (days_s + time_s, *place, height_m), step_m)
