# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds time and position among the columns that a trajectory's header names."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.errors import InputError

_log = logging.getLogger(__name__)

_SECONDS = {
    "s|secs?|seconds?|utc|gpst?|stamp|ofweek|ofday|iso|(utc)?hhmms+": 1.0,
    "ms|msec|milliseconds?": 1e-3,
}
_TIME_NAMES = (
    "t",
    "time",
    "secs?|seconds?",
    "utc(time)?|hhmms+",
    "tow",
    "sow",
    "epoch",
    "elapsed",
    "datetime",
)
_DEGREES = {"d|deg|degrees?|dd|n|e|north|east": 1.0, "rad|radians?": math.degrees(1)}
_METRES = {"m|met(er|re)s?": 1.0, "km": 1e3, "ft|feet": 0.3048}
# The names of each quantity, the surest first, and its units.
_QUANTITIES = {
    "time": (_TIME_NAMES, _SECONDS),
    "latitude": (("lat", "latitude"), _DEGREES),
    "longitude": (("lon", "long", "lng", "longitude"), _DEGREES),
    "height": (("h|height|hgt|ht|hae", "alt|altitude", "el|ele|elev|elevation"), _METRES),
    "x": (("x",), _METRES),
    "y": (("y",), _METRES),
    "z": (("z",), _METRES),
}  # fmt: skip
_QUALIFIERS = (
    "(gps|gnss|ecef|wgs|pos|position|geodetic|ell|ellipsoid|ellipsoidal|unix|a?msl|above)*"
)
_OTHER_QUANTITIES = re.compile(
    "head|hdg|bear|course|track|yaw|pitch|roll|speed|vel|dop|acc|err|sigma|std|sat|dist|temp"
)
_GEODETIC, _EARTH_FIXED = ("time", "latitude", "longitude", "height"), ("time", "x", "y", "z")


@dataclass(frozen=True)
class Columns:
    places: Sequence[int] = (0, 1, 2, 3)
    scales: Sequence[float] = (1.0, 1.0, 1.0, 1.0)
    is_earth_fixed: bool = False
    """Whether the header says so."""
    time_name: str = ""
    """In lower case, and only its letters."""


def named_in_full(header: Sequence[str]) -> Columns | None:
    found = find_columns(header)
    form = _form(found)
    return _columns(header, form, found) if all(each in found for each in form) else None


def completed(where: str, header: Sequence[str]) -> Columns:
    """In a header of four columns, those with unknown names are what the others leave."""
    found = find_columns(header)
    form = _form(found)
    missing = [each for each in form if each not in found]
    unknown = sorted({*range(len(header))} - {found[each][0] for each in form if each in found})
    if len(header) != len(form) or any(
        _OTHER_QUANTITIES.search(header[n].lower()) for n in unknown
    ):
        raise InputError(
            f"{where}: no column is named for the {missing[0]}; "
            "name them time, lat, lon and height, or time, x, y and z"
        )
    guessed = dict(zip(missing, unknown, strict=True))
    if found:
        taken = ", ".join(f"{header[n]!r} for the {name}" for name, n in guessed.items())
    else:
        taken = "the columns for time, latitude, longitude and height, or time, x, y and z"
    _log.warning("%s: taking %s", where, taken)
    return _columns(header, form, found | {name: (n, 1.0) for name, n in guessed.items()})


def find_columns(header: Sequence[str]) -> dict[str, tuple[int, float]]:
    """The place and the scale of each quantity that is named."""
    names = [*map(letters_of, header)]
    found: dict[str, tuple[int, float]] = {}
    for quantity, (words, units) in _QUANTITIES.items():
        for word in words:
            for unit, scale in {"": 1.0, **units}.items():
                pattern = f"{_QUALIFIERS}({word}){_QUALIFIERS}(in)?({unit}){_QUALIFIERS}"
                for n, name in enumerate(names):
                    if re.fullmatch(pattern, name):
                        found.setdefault(quantity, (n, scale))
    if "z" in found:
        found.setdefault("height", found["z"])
    return found


def _form(found: dict[str, tuple[int, float]]) -> tuple[str, ...]:
    is_geodetic = {"latitude", "longitude"} & found.keys() or not {"x", "y"} & found.keys()
    return _GEODETIC if is_geodetic else _EARTH_FIXED


def letters_of(name: str) -> str:
    return re.sub(r"[\W\d_]", "", name.lower())


def _columns(
    header: Sequence[str], form: tuple[str, ...], found: dict[str, tuple[int, float]]
) -> Columns:
    places, scales = zip(*(found[each] for each in form), strict=True)
    return Columns(places, scales, form == _EARTH_FIXED, letters_of(header[places[0]]))
