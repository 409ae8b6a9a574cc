# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a table of positions whose header names its columns."""

import dataclasses
import math
import re
from collections.abc import Callable, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.logs import cells as table
from gnss_icd.formats.logs.trajectory_columns import find_columns, letters_of
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.positions import log
from gnss_icd.formats.positions.log import Position, PositionLog
from gnss_icd.navigation.systems import reference_system
from gnss_icd.navigation.time.gps_time import DAY_S

_HEADER_WITHIN = 100
_WEEK, _CYCLE = "(gps)?(week|wn)(number|no)?", "(gps)?(week)?cycle"
_TOW = "(gps)?([ts]ow|(time|seconds?)ofweek)(s|secs?|seconds)?"
_UNIX_EPOCH_DAY = log.day_of(1970, 1, 1)

_Time = Callable[[Sequence[str]], tuple[float, float]]


def read_table(name: str, lines: Sequence[tuple[str, str]]) -> PositionLog | None:
    """None if no line names the coordinates."""
    delimiter = table.delimiter_of([text for _, text in lines])
    for n, (where, text) in enumerate(lines[:_HEADER_WITHIN]):
        found = find_columns(header := table.split(text.lstrip("#% "), delimiter))
        if found.keys() >= {"latitude", "longitude"} or found.keys() >= {"x", "y", "z"}:
            rows = [
                (place, [*map(table.plain, table.split(row, delimiter))])
                for place, row in lines[n + 1 :]
                if not (row == text or table.is_comment(row, delimiter))
            ]
            # A row of units may follow the names.
            rows = rows[1:] if rows and not any(map(table.is_value, rows[0][1])) else rows
            return _read(PositionLog(name, log.rows_of(name, ())), where, header, rows)
    return None


def _read(
    empty: PositionLog, where: str, header: list[str], rows: list[tuple[str, list[str]]]
) -> PositionLog:
    if not rows:
        return empty
    found, names = find_columns(header), [*map(letters_of, header)]
    time, empty = _time_reader(empty, where, names, found.get("time"), rows[0][1])
    is_geodetic = found.keys() >= {"latitude", "longitude"}
    wanted = ("latitude", "longitude", "height") if is_geodetic else ("x", "y", "z")
    columns = [found[each] for each in wanted if each in found]
    is_above_sea = "height" in found and "msl" in names[found["height"][0]]

    def position(place: str, cells: list[str]) -> Position:
        try:
            values = [float(cells[n]) * scale for n, scale in columns]
            if not all(map(math.isfinite, values)):
                raise ValueError(values)
            if not is_geodetic:
                return log.at_ecef(time(cells), values).checked()
            lat_deg, lon_deg, height_m = [*values, math.nan][:3]
            own = Position(*time(cells), lat_deg, lon_deg, height_m).checked()
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"{place}: cannot read this row's time and position") from None
        return own._replace(height_m=height_m + geoid_height_m(*own[2:4])) if is_above_sea else own

    read = log.rows_of(empty.name, (position(*each) for each in rows))
    read = log.with_days_counted(read, empty.period_days) if empty.period_days else read
    return dataclasses.replace(empty, rows=read)


def _time_reader(
    empty: PositionLog,
    where: str,
    names: list[str],
    column: tuple[int, float] | None,
    first: list[str],
) -> tuple[_Time, PositionLog]:
    """With the log's time scale and period set."""
    week, cycle, tow = (
        next((n for n, name in enumerate(names) if re.fullmatch(pattern, name)), None)
        for pattern in (_WEEK, _CYCLE, _TOW)
    )

    def of_week(cells: Sequence[str]) -> tuple[float, float]:
        cycles, weeks, seconds = (0 if n is None else float(cells[n]) for n in (cycle, week, tow))
        return log.from_week(1024 * cycles + weeks, seconds)

    if tow is not None:
        return of_week, dataclasses.replace(empty, period_days=7 * (week is None))
    n, scale = column or (len(first), 1)
    text, name = (first[n], names[n]) if n < len(first) else ("", "")
    if re.match(r"\d{4}[-/]", text):
        is_utc = "utc" in name or bool(re.search(r"(Z|UTC|GMT|:[\d.]+ ?[-+][\d:]+)$", text.upper()))
        return lambda e: log.from_date(e[n])[:2], dataclasses.replace(empty, is_utc=is_utc)
    if ":" in text:
        own = dataclasses.replace(empty, is_utc=reference_system().name not in name, period_days=1)
        return lambda cells: log.from_date(f"1980-01-06T{cells[n]}")[:2], own
    if "unix" in name:
        own = dataclasses.replace(empty, is_utc=True)
        return lambda e: divmod(float(e[n]) * scale + _UNIX_EPOCH_DAY * DAY_S, DAY_S), own
    raise InputError(
        f"{where}: no column tells the time of day; give ISO 8601 or hh:mm:ss as time, "
        "seconds as unix_time, or GPS's week and tow"
    )
