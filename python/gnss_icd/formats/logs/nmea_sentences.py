# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds NMEA 0183 sentences in lines of text, and reads the fields that several share."""

import logging
import re
from collections.abc import Iterable, Iterator

from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.outputs.nmea import checksum

_log = logging.getLogger(__name__)

ANY_SENTENCE = re.compile(r"\$[A-Z]{5},", re.IGNORECASE)


def sentences(lines: Iterable[tuple[str, str]], *kinds: str) -> Iterator[tuple[str, list[str]]]:
    """From each line's place and text to each sentence's place and fields, its kind first.

    Fields that are left off at the end are empty.
    """
    pattern = re.compile(
        rf"\$([A-OQ-Z][A-Z](?:{'|'.join(kinds)}),[^*$]*)(?:\*([0-9A-F]{{2}}))?", re.IGNORECASE
    )
    has_checksums = False
    for where, text in lines:
        for body, given in pattern.findall(text):
            has_checksums |= bool(given)
            if has_checksums and not (given and int(given, 16) == checksum(body)):
                fault = "wrong" if given else "missing"
                _log.warning("%s: the checksum is %s, so the sentence is left out", where, fault)
            else:
                yield where, [each.strip() for each in body[2:].upper().split(",")] + [""] * 12


def time_of_day_s(text: str) -> float:
    hours, minutes, seconds = int(text[:2]), int(text[2:4]), float(text[4:])
    is_time = len(text.partition(".")[0]) == 6 and text.replace(".", "").isdigit()
    if not (is_time and hours < 24 and minutes < 60 and seconds < 61):
        raise ValueError(text)
    return 3600 * hours + 60 * minutes + seconds


def place_deg(lat: str, north: str, lon: str, east: str) -> tuple[float, float]:
    lat_deg, lon_deg = _degrees(lat, north, "NS"), _degrees(lon, east, "EW")
    if abs(lat_deg) > 90 or abs(lon_deg) > 360:
        raise ValueError(lat, lon)
    return lat_deg, lon_deg


def height_m(altitude: str, separation: str, lat_deg: float, lon_deg: float) -> float:
    """Above the ellipsoid. The altitude counts from sea level even if no separation is given."""
    return float(altitude) + (float(separation) if separation else geoid_height_m(lat_deg, lon_deg))


def _degrees(text: str, side: str, sides: str) -> float:
    degrees, minutes = divmod(float(text), 100)
    if not (minutes < 60 and degrees >= 0):
        raise ValueError(text)
    return (degrees + minutes / 60) * (1 - 2 * list(sides).index(side))
