"""Writes fixes as a GPX or KML track. A lost fix ends a segment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.streams import open_stream

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


@dataclass(frozen=True)
class TrackFormat:
    """The pairs are an opening and a closing."""

    document: tuple[str, str]
    segment: tuple[str, str]
    point: Callable[[Record, float], str]


def _gpx_point(fix: Record, geoid_m: float) -> str:
    # XML's times have no leap second.
    time = f"{fix['utc'][:17]}59.999999Z" if fix["utc"][17:19] == "60" else fix["utc"]
    dops = "".join(f"<{name}>{fix[name]:.2f}</{name}>" for name in ("hdop", "vdop", "pdop"))
    return (
        f'<trkpt lat="{fix["lat_deg"]:.9f}" lon="{(fix["lon_deg"] + 180) % 360 - 180:.9f}">'
        f"<ele>{fix['height_m'] - geoid_m:.3f}</ele><time>{time}</time>"
        f"<geoidheight>{geoid_m:.3f}</geoidheight><fix>3d</fix><sat>{fix['satellites']}</sat>"
        f"{dops}</trkpt>\n"
    )


def _kml_point(fix: Record, geoid_m: float) -> str:
    return f"{fix['lon_deg']:.9f},{fix['lat_deg']:.9f},{fix['height_m'] - geoid_m:.3f}\n"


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
    (f'{_XML}<kml xmlns="http://www.opengis.net/kml/2.2">\n<Document>\n', "</Document>\n</kml>\n"),
    (
        "<Placemark><name>gnss-icd</name>\n"
        "<LineString><altitudeMode>absolute</altitudeMode><coordinates>\n",
        "</coordinates></LineString></Placemark>\n",
    ),
    _kml_point,
)


class TrackWriter:
    def __init__(self, target: Pathname, track_format: TrackFormat) -> None:
        self._output = open_stream(target)
        self._format = track_format
        # The first segment is opened in the header, which a TCP client gets whenever it comes.
        self._header = (track_format.document[0] + track_format.segment[0]).encode()
        self._has_points = self._is_broken = False

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            if record.get("type") == "fix":
                text = self._format.point(
                    record, geoid_height_m(record["lat_deg"], record["lon_deg"])
                )
                if not self._has_points:
                    self._output.set_header(self._header)
                elif self._is_broken:
                    text = self._format.segment[1] + self._format.segment[0] + text
                self._has_points, self._is_broken = True, False
                self._output.write(text.encode())
            elif record.get("kind") == "fix_lost":
                self._is_broken = True

    def close(self) -> None:
        self._output.set_header(self._header)
        self._output.close((self._format.segment[1] + self._format.document[1]).encode())
