# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins the NMEA sentences of each epoch into a position."""

import collections
import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.logs import nmea_sentences as nmea
from gnss_icd.formats.outputs.nmea import KNOT_MPS
from gnss_icd.formats.positions.log import Position, PositionLog, day_of, rows_of, with_days_counted

# Dead reckoning, a position that was typed in and a receiver's demonstration are not fixes.
_QUALITIES = {"1": "single", "2": "dgnss", "3": "single", "4": "fixed", "5": "float", "9": "sbas"}
_MODES = {"R": "fixed", "F": "float", "D": "dgnss", "P": "single", "A": "single"}
# Slower than this, receivers leave the course out.
_AT_REST_MPS = 1.0

_Fields = dict[str, Any]


def read_nmea(name: str, lines: Iterable[tuple[str, str]]) -> PositionLog:
    voids = [collections.Counter[str]()]
    """By kind of sentence: before the first fix, and then since the latest."""
    dates: list[float] = []

    def positions() -> Iterator[Position]:
        for where, kinds, fields in _epochs(lines):
            if fields.pop("is_void", False):
                voids[-1].update(kinds)
            elif "lat_deg" in fields:
                voids[1:] = [collections.Counter()]
                dates.append(fields.pop("date", math.nan))
                try:
                    yield Position(0, **fields).checked()
                except ValueError:
                    raise InputError(f"{where}: a value of this epoch is out of range") from None

    rows = with_days_counted(rows_of(name, positions()), 1)
    if not (len(rows) or voids[0]):
        raise InputError(f"{name} holds no sound GGA, GNS or RMC sentence")
    before, after = (max(each.values(), default=0) for each in (voids[0], voids[-1]))
    log = PositionLog(name, rows, is_utc=True, void_epochs=(before, after))
    offsets = np.array(dates) - rows["day"]
    if not len(dated := np.flatnonzero(np.isfinite(offsets))):
        return dataclasses.replace(log, period_days=1)
    rows["day"] += offsets[dated[(dated.searchsorted(np.arange(len(rows)), "right") - 1).clip(0)]]
    return log


def _epochs(lines: Iterable[tuple[str, str]]) -> Iterator[tuple[str, set[str], _Fields]]:
    """The place of the first sentence, the kinds of sentence, and what they say."""
    first, kinds, epoch = "", set[str](), _Fields()
    for where, cells in nmea.sentences(lines, *_READERS):
        try:
            fields = _READERS[kind := cells[0]](cells)
            if cells[1] or "lat_deg" in fields:
                fields["seconds"] = nmea.time_of_day_s(cells[1])
        except (ValueError, OverflowError):
            raise InputError(f"{where}: cannot read this {cells[0]} sentence") from None
        if "seconds" not in fields:
            yield where, {kind}, fields
            continue
        if fields["seconds"] != epoch.get("seconds"):
            yield first, kinds, epoch
            first, kinds, epoch = where, set(), {}
        kinds.add(kind)
        # RMC may have fewer digits than GGA, and may not tell RTK from other corrections.
        epoch = fields | epoch if kind == "RMC" else epoch | fields
    yield first, kinds, epoch


def _placed(cells: list[str], mode: str | None, altitude: str = "", geoid: str = "") -> _Fields:
    if not (mode and any(cells)):
        return {"is_void": True}
    lat_deg, lon_deg = nmea.place_deg(*cells)
    height_m = nmea.height_m(altitude, geoid, lat_deg, lon_deg) if altitude else math.nan
    return {"lat_deg": lat_deg, "lon_deg": lon_deg, "height_m": height_m, "mode": mode}


def _gga(cells: list[str]) -> _Fields:
    return _placed(cells[2:6], _QUALITIES.get(str(int(cells[6] or 0))), cells[9], cells[11])


def _gns(cells: list[str]) -> _Fields:
    mode = next((name for letter, name in _MODES.items() if letter in cells[6]), None)
    return _placed(cells[2:6], mode, cells[9], cells[10])


def _rmc(cells: list[str]) -> _Fields:
    fields = _placed(cells[3:7], _MODES.get(cells[12] or "A") if cells[2] == "A" else None)
    if "is_void" in fields:
        return fields
    if date := cells[9]:
        fields["date"] = day_of(1980 + (int(date[4:]) - 80) % 100, int(date[2:4]), int(date[:2]))
    if cells[7] and ((speed_mps := KNOT_MPS * float(cells[7])) < _AT_REST_MPS or cells[8]):
        course = math.radians(float(cells[8] or 0))
        fields["east_mps"] = speed_mps * math.sin(course)
        fields["north_mps"] = speed_mps * math.cos(course)
    return fields


def _gst(cells: list[str]) -> _Fields:
    if all(cells[3:6]) and float(cells[4]):
        major, minor, bearing = float(cells[3]) ** 2, float(cells[4]) ** 2, float(cells[5])
        sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        return {
            "east_m2": major * sin**2 + minor * cos**2,
            "cross_m2": (major - minor) * sin * cos,
            "north_m2": major * cos**2 + minor * sin**2,
        }
    if all(cells[6:8]):
        return {"east_m2": float(cells[7]) ** 2, "cross_m2": 0, "north_m2": float(cells[6]) ** 2}
    return {}


def _zda(cells: list[str]) -> _Fields:
    day, month, year = (int(each or 0) for each in cells[2:5])
    return {"date": day_of(year, month, day)} if day and year >= 1980 else {}


_READERS = {"GGA": _gga, "GNS": _gns, "RMC": _rmc, "GST": _gst, "ZDA": _zda}
