# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes fixes as a GPX or KML track. A lost fix ends a segment."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.streams import open_stream
from gnss_icd.records import Fix, Record, is_a

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MOST_HELD_POINTS = 10_000


class TrackFormat(NamedTuple):
    """The pairs are an opening and a closing."""

    document: tuple[str, str]
    segment: tuple[str, str]
    point: Callable[[Fix, float], str]
    timed: Callable[[Sequence[tuple[str, str]]], str] | None = None
    """For points that have no time: what follows a segment, from each time and point."""


def _xml_time(fix: Fix) -> str:
    """It has no leap second."""
    utc: str = fix["utc"]
    return f"{utc[:17]}59.999999Z" if utc[17:19] == "60" else utc


def _gpx_point(fix: Fix, geoid_m: float) -> str:
    dops = "<hdop>{hdop:.2f}</hdop><vdop>{vdop:.2f}</vdop><pdop>{pdop:.2f}</pdop>".format_map(fix)
    return (
        f'<trkpt lat="{fix["lat_deg"]:.9f}" lon="{(fix["lon_deg"] + 180) % 360 - 180:.9f}">'
        f"<ele>{fix['height_m'] - geoid_m:.3f}</ele><time>{_xml_time(fix)}</time>"
        f"<geoidheight>{geoid_m:.3f}</geoidheight><fix>3d</fix><sat>{fix['satellites']}</sat>"
        f"{dops}</trkpt>\n"
    )


def _kml_point(fix: Fix, geoid_m: float) -> str:
    return f"{fix['lon_deg']:.9f},{fix['lat_deg']:.9f},{fix['height_m'] - geoid_m:.3f}\n"


def _kml_track(points: Sequence[tuple[str, str]]) -> str:
    """The schema puts all times before all places, so unlike a line it cannot be streamed."""
    times = "".join(f"<when>{time}</when>\n" for time, _ in points)
    places = "".join(f"<gx:coord>{e.strip().replace(',', ' ')}</gx:coord>\n" for _, e in points)
    return (
        "<Placemark><name>gnss-icd, timed</name>\n"
        f"<gx:Track><altitudeMode>absolute</altitudeMode>\n{times}{places}</gx:Track></Placemark>\n"
    )


GPX = TrackFormat(
    (
        f'{_XML}<gpx version="1.1" creator="gnss-icd" xmlns="http://www.topografix.com/GPX/1/1">\n'
        "<trk>\n",
        "</trk>\n</gpx>\n",
    ),
    ("<trkseg>\n", "</trkseg>\n"),
    _gpx_point,
)
KML = TrackFormat(
    (
        f'{_XML}<kml xmlns="http://www.opengis.net/kml/2.2" '
        'xmlns:gx="http://www.google.com/kml/ext/2.2">\n<Document>\n',
        "</Document>\n</kml>\n",
    ),
    (
        "<Placemark><name>gnss-icd</name>\n"
        "<LineString><altitudeMode>absolute</altitudeMode><coordinates>\n",
        "</coordinates></LineString></Placemark>\n",
    ),
    _kml_point,
    _kml_track,
)


class TrackWriter:
    def __init__(self, target: Pathname, track_format: TrackFormat) -> None:
        self._output = open_stream(target)
        self._format = track_format
        # The first segment is opened in the header, which a TCP client gets whenever it comes.
        self._header = (track_format.document[0] + track_format.segment[0]).encode()
        self._has_points = self._is_broken = False
        self._held: list[tuple[str, str]] = []

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            # A track has no way to mark a fix as suspect.
            if is_a(record, Fix) and not record.get("suspect"):
                self._add_fix(record)
            elif is_a(record, Fix) or record.get("kind") == "fix_lost":
                self._is_broken = True

    def close(self) -> None:
        self._output.set_header(self._header)
        # A flowgraph that is started again goes on with the same segment.
        self._output.close((self._segment_end() + self._format.document[1]).encode())

    def _add_fix(self, fix: Fix) -> None:
        point = self._format.point(fix, geoid_height_m(fix["lat_deg"], fix["lon_deg"]))
        if not self._has_points:
            self._output.set_header(self._header)
        elif self._is_broken or len(self._held) == _MOST_HELD_POINTS:
            self._output.write((self._segment_end() + self._format.segment[0]).encode())
            self._held.clear()
        self._has_points, self._is_broken = True, False
        self._output.write(point.encode())
        if self._format.timed:
            self._held.append((_xml_time(fix), point))

    def _segment_end(self) -> str:
        timed = self._format.timed(self._held) if self._format.timed and self._held else ""
        return self._format.segment[1] + timed
