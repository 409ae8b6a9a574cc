# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the timed points of a GPX track. gpxpy would drop a leap second and a malformed time."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.route_file import xml_root
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.positions.log import Position, PositionLog, from_date, rows_of

_MODES = {"2d": "single", "3d": "single", "dgps": "dgnss"}


def read_gpx(name: str, text: str) -> PositionLog:
    if (root := xml_root(name, text)).find("trk") is None:
        raise InputError(f"{name} is not a GPX file with a track")

    def positions() -> Iterator[Position]:
        for n, point in enumerate(root.iter("trkpt")):
            try:
                if point.findtext("fix") != "none":
                    yield _position(point)
            except (ValueError, KeyError, OverflowError):
                starts = [each.start() for each in re.finditer(r"<([\w.-]+:)?trkpt\b", text)]
                line = text.count("\n", 0, starts[min(n, len(starts) - 1)]) + 1
                cause = f"point {n + 1} needs a time, a latitude and a longitude that can be read"
                raise InputError(f"{name}, line {line}: {cause}") from None

    return PositionLog(name, rows_of(name, positions()), is_utc=True)


def _position(point: Element) -> Position:
    time = from_date(point.findtext("time") or "")[:2]
    own = Position(*time, float(point.attrib["lat"]), float(point.attrib["lon"])).checked()
    geoid_m = float(point.findtext("geoidheight") or geoid_height_m(own.lat_deg, own.lon_deg))
    height_m = float(point.findtext("ele") or math.nan) + geoid_m
    return own._replace(height_m=height_m, mode=_MODES.get(point.findtext("fix", ""), "")).checked()
