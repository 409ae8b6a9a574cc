# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a track or a route from GPX or KML. Their altitudes count from sea level."""

import dataclasses
import datetime
import logging
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.waypoints import DEGREE_M, MOST_POINTS, Row, Waypoints, waypoints_of
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.navigation.geodesy import checked_place
from gnss_icd.navigation.time.gps_time import parse_time

_log = logging.getLogger(__name__)

LARGEST_BYTES = 50_000_000
XML = re.compile(r"\s*<[?!a-z]")

# Points that share a time are a logger's repeats.
_SAME_TIME_S = 1e-3


@dataclass(frozen=True)
class _Point:
    lat_deg: float
    lon_deg: float
    altitude_m: float | None
    time_s: float | None = None
    geoid_m: float | None = None


def xml_root(name: str, text: str) -> Element:
    """Of GPX or KML, without namespaces."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{name} is not whole and well-formed XML: {error}") from None
    for each in root.iter():
        each.tag, each.text = each.tag.rpartition("}")[2], (each.text or "").strip() or None
    if root.tag not in ("gpx", "kml"):
        raise InputError(f"{name} is XML of the kind {root.tag!r}, and neither GPX nor KML")
    return root


def read_route(name: str, text: str, uses_times: bool) -> Waypoints:
    """The lines of the file are joined in their order."""
    root = xml_root(name, text)
    try:
        lines = [each for each in (_gpx if root.tag == "gpx" else _kml)(name, root) if each]
    except RecursionError:
        raise InputError(f"{name} is nested too deeply") from None
    if not (points := [point for line in lines for point in line]):
        raise InputError(f"{name} holds no track, route or line")
    if len(points) > MOST_POINTS:
        raise InputError(f"{name} has more than the limit of {MOST_POINTS} points")
    numbered = list(enumerate(points, start=1))
    # A planner may stamp every point with the time of its export.
    is_timed = uses_times and len({each.time_s for each in points} - {None}) > 1
    if is_timed:
        numbered = _timed(name, numbered)
    elif len(lines) > 1:
        _log.warning("%s has %d lines, which are joined in their order", name, len(lines))
    waypoints = waypoints_of(name, _rows(name, numbered, is_timed))
    return dataclasses.replace(waypoints, is_timed=is_timed or len(points) == 1, may_pause=True)


def _gpx(name: str, root: Element) -> list[list[_Point]]:
    """The tracks, or else the routes, or else the waypoints."""
    try:
        import gpxpy
    except ImportError:
        raise InputError("GPX files need gpxpy, which is the package python3-gpxpy") from None
    try:
        gpx = gpxpy.parse(ElementTree.tostring(root, "unicode"))
        tracks = [segment.points for track in gpx.tracks for segment in track.segments]
        routes = [each.points for each in gpx.routes]
        return [
            [
                _Point(e.latitude, e.longitude, e.elevation, _seconds(e.time), e.geoid_height)
                for e in line
            ]
            for line in (tracks if any(tracks) else routes if any(routes) else [gpx.waypoints])
        ]
    except (gpxpy.gpx.GPXException, ValueError, OverflowError) as error:
        raise InputError(f"cannot read the GPX file {name}: {error}") from None


def _seconds(time: datetime.datetime | None) -> float | None:
    if time is None:
        return None
    # A logger without a clock starts in 1970, and only the differences matter.
    return float(parse_time(time.isoformat())) if time.year > 1980 else time.timestamp()


def _kml(name: str, root: Element) -> list[list[_Point]]:
    """The timed tracks, or else the lines, or else the points."""
    tracks = [[*_kml_track(name, each)] for each in root.iter("Track")]
    strings = [*root.iter("LineString")]
    if any(tracks) or strings:
        shapes = [*root.iter("Track")] if any(tracks) else strings
        lines = tracks if any(tracks) else [_kml_line(name, each) for each in strings]
    else:
        marks = [each for each in root.iter("Placemark") if each.find("Point") is not None]
        shapes = [point for each in marks for point in each.iterfind("Point")]
        lines = [
            [
                dataclasses.replace(point, time_s=_kml_time(name, each.findtext("TimeStamp/when")))
                for each in marks
                for point in _kml_line(name, each)
            ]
        ]
    if any(each.findtext("altitudeMode") != "absolute" for each in shapes):
        text = "%s follows the ground, whose height is not known; altitudes count from sea level"
        _log.warning(text, name)
    return lines


def _kml_track(name: str, track: Element) -> Iterator[_Point]:
    times, places = track.findall("when"), track.findall("coord")
    if len(times) != len(places):
        raise InputError(f"{name} has a track with {len(times)} times but {len(places)} places")
    for when, place in zip(times, places, strict=True):
        if place.text:  # An empty one stands for a missing place.
            point = _kml_point(name, place.text.split())
            yield dataclasses.replace(point, time_s=_kml_time(name, when.text))


def _kml_line(name: str, shape: Element) -> list[_Point]:
    tuples = re.sub(r"\s*,\s*", ",", shape.findtext(".//coordinates") or "").split()
    return [_kml_point(name, each.split(",")) for each in tuples]


def _kml_point(name: str, values: Sequence[str]) -> _Point:
    try:
        lon_deg, lat_deg = map(float, values[:2] if len(values) <= 3 else ())
        altitude_m = float(values[2]) if values[2:] else None
    except ValueError:
        raise InputError(
            f"{name}: {','.join(values)[:60]!r} is not longitude, latitude and altitude"
        ) from None
    return _Point(lat_deg, lon_deg, altitude_m)


def _kml_time(name: str, text: str | None) -> float | None:
    try:
        return float(parse_time(text)) if text else None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _timed(name: str, points: Sequence[tuple[int, _Point]]) -> list[tuple[int, _Point]]:
    kept, last_s = [], -math.inf
    for n, each in points:
        if each.time_s is not None and abs(each.time_s - last_s) > _SAME_TIME_S:
            if each.time_s < last_s:
                raise InputError(f"{name}, point {n}: its time is before that of the point before")
            kept.append((n, each))
            last_s = each.time_s
    if len(kept) < len(points):
        text = "%s: %d of %d points have no readable time, or repeat one, and are left out"
        _log.warning(text, name, len(points) - len(kept), len(points))
    return kept


def _rows(name: str, points: Sequence[tuple[int, _Point]], is_timed: bool) -> Iterator[Row]:
    known = [(n, each.altitude_m) for n, each in points if each.altitude_m is not None]
    if len(known) < len(points):
        rule = "lie between their neighbours" if known else "are put at sea level"
        _log.warning("%s: %d points have no altitude, and %s", name, len(points) - len(known), rule)
    numbers, values = np.array(known or [(0, 0.0)]).T
    altitudes_m = np.interp([n for n, _ in points], numbers, values)
    for (n, each), altitude_m in zip(points, altitudes_m.tolist(), strict=True):
        where = f"{name}, point {n}"
        try:
            place = checked_place((each.lat_deg, each.lon_deg, altitude_m))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        geoid_m = (
            geoid_height_m(place.lat_deg, place.lon_deg) if each.geoid_m is None else each.geoid_m
        )
        time_s = (each.time_s or 0.0) if is_timed else n
        step_m = max(_last_digit(each.lat_deg) * DEGREE_M, _last_digit(altitude_m))
        yield Row(where, (time_s, place.lat_deg, place.lon_deg, altitude_m + geoid_m), step_m)


def _last_digit(value: float) -> float:
    return 10.0 ** -len(np.format_float_positional(value).partition(".")[2])
