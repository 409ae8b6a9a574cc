# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the footprints and heights of buildings from GeoJSON (RFC 7946)."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.text import decode_text, read_all
from gnss_icd.formats.unpacking import open_unpacked

LARGEST_BYTES = 100_000_000
MOST_WALLS = 1_000_000

_HIGHEST_M = 2000.0
_LEVEL_M = 3.0
# OpenStreetMap's tags, and their like.
_HEIGHT_KEYS = ("height", "height_m", "building:height", "render_height")
_LEVEL_KEYS = ("building:levels", "levels", "num_floors")
_LENGTH = re.compile(r"([0-9]+(?:[.,][0-9]*)?) *(m|met(?:er|re)s?|(ft|feet|'))?(?: *([0-9]+)\")?")


def read_walls(path: Pathname, usual_height_m: float) -> Vector:
    """Rows of two ends, each as longitude and latitude, and a height.

    Each wall has its building on the left. Points and lines are passed over.
    """
    try:
        from shapely.errors import ShapelyError
    except ImportError:
        raise InputError("buildings need shapely, which is the package python3-shapely") from None
    name = input_name(path)
    with open_unpacked(path, LARGEST_BYTES) as file:
        text = decode_text(read_all(file, name, LARGEST_BYTES))
    walls, count = list[Vector](), 0
    for n, feature in enumerate(_features(name, text)):
        try:
            own = [*_walls_of(feature, usual_height_m)]
        except (ShapelyError, ValueError, TypeError, LookupError, AttributeError) as error:
            cause = error if isinstance(error, InputError) else "its geometry is not a polygon's"
            starts = [each.start() for each in re.finditer('"Feature"', text)] or [0]
            line = text.count("\n", 0, starts[min(n, len(starts) - 1)]) + 1
            raise InputError(f"{name}, line {line}, feature {n + 1}: {cause}") from None
        walls += own
        if (count := count + sum(map(len, own))) > MOST_WALLS:
            raise InputError(f"{name} has more than the limit of {MOST_WALLS} walls")
    if not walls:
        raise InputError(f"{name} holds no polygon")
    return np.concatenate(walls)


def _features(name: str, text: str) -> list[Any]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or has too long a number") from None
    match content:
        case {"features": list(features)} | list(features):
            return features
        case {"geometry": _}:
            return [content]
        case {"coordinates": _}:
            return [{"geometry": content}]
    raise InputError(f"{name} is JSON, but neither a FeatureCollection, a Feature nor a polygon")


def _walls_of(feature: Mapping[str, Any], usual_height_m: float) -> Iterator[Vector]:
    from shapely.geometry import shape

    geometry = feature["geometry"]
    if not geometry or re.fullmatch("(Multi)?(Point|LineString)", geometry["type"]):
        return
    height_m, whole = _height_m(feature.get("properties") or {}, usual_height_m), shape(geometry)
    for polygon in getattr(whole, "geoms", [whole]):
        for n, ring in enumerate((polygon.exterior, *polygon.interiors)):
            corners = np.array(ring.coords)[:, :2]
            if not np.all(np.abs(corners) <= (360, 90)):
                raise InputError("its corners must be longitude and latitude, in degrees")
            corners = corners if ring.is_ccw == (n == 0) else corners[::-1]
            yield np.column_stack((corners[:-1], corners[1:], [height_m] * (len(corners) - 1)))


def _height_m(properties: Mapping[str, Any], usual_m: float) -> float:
    own = {
        key.strip().lower(): value for key, value in properties.items() if value not in (None, "")
    }
    for key in (*_HEIGHT_KEYS, *_LEVEL_KEYS):
        if key in own:
            height_m = math.nan
            if match := _LENGTH.fullmatch(str(own[key]).strip().lower()):
                scale = _LEVEL_M if key in _LEVEL_KEYS else 0.3048 if match[3] else 1
                height_m = scale * float(match[1].replace(",", ".")) + 0.0254 * int(match[4] or 0)
            if not height_m <= _HIGHEST_M:
                raise InputError(f"its {key} {own[key]!r} does not give 0 to {_HIGHEST_M:g} m")
            return height_m
    if not usual_m:
        raise InputError("it has no height; give it one, or set height_m in [buildings]")
    return usual_m
