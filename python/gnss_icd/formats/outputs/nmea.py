# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes fixes as NMEA 0183 sentences."""

import functools
import math
import operator
from collections.abc import Iterator, Sequence

import numpy as np

from gnss_icd.formats.files import Pathname
from gnss_icd.formats.outputs.geoid import geoid_height_m
from gnss_icd.formats.streams import open_stream
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.prn_lists import read_prns
from gnss_icd.navigation.systems import (
    SYSTEMS,
    Satellite,
    SystemConstants,
    reference_system,
    system_of,
)
from gnss_icd.records import Fix, Record, is_a
from gnss_icd.signals.catalog import find_signal

KNOT_MPS = 1852 / 3600
_WITH_A_BASE = {"dgnss": ("D", 2), "fixed": ("R", 4), "float": ("F", 5)}
_IN_GSA, _IN_GSV = 12, 4


class NmeaWriter:
    def __init__(self, target: Pathname) -> None:
        self._output = open_stream(target, is_verbatim=True)
        self._talker = reference_system().nmea_talker

    def add(self, records: Sequence[Record]) -> None:
        sentences: list[str] = []
        for record in records:
            if is_a(record, Fix):
                systems = list(record["prns"])
                self._talker = SYSTEMS[systems[0]].nmea_talker if len(systems) == 1 else "GN"
            if is_a(record, Fix) and not record.get("suspect"):
                sentences += _fix_sentences(record, self._talker)
            elif is_a(record, Fix) or record.get("kind") == "fix_lost":
                sentences += [
                    f"{self._talker}RMC,,V,,,,,,,,,,N",
                    f"{self._talker}GGA,,,,,,0,,,,,,,,",
                ]
        if sentences:
            self._output.write(b"".join(map(_framed, sentences)))

    def close(self) -> None:
        self._output.close()


def checksum(body: str) -> int:
    return functools.reduce(operator.xor, body.encode(), 0)


def _framed(body: str) -> bytes:
    return f"${body}*{checksum(body):02X}\r\n".encode()


def gga_sentence(place: Place, utc: str, satellites: int) -> bytes:
    """For a caster, which wants only the place."""
    talker, (time, where, heights) = reference_system().nmea_talker, _when_and_where(place, utc, 2)
    return _framed(f"{talker}GGA,{time},{where},1,{satellites:02},1.0,{heights},,")


def _when_and_where(place: Place, utc: str, decimals: int) -> tuple[str, str, str]:
    geoid_m = round(geoid_height_m(place.lat_deg, place.lon_deg), 1)
    return (
        utc.partition("T")[2].replace(":", "")[:10],
        f"{_angle(place.lat_deg, 2, 'NS')},{_angle(place.lon_deg, 3, 'EW')}",
        f"{place.height_m - geoid_m:.{decimals}f},M,{geoid_m:.1f},M",
    )


def _fix_sentences(fix: Fix, talker: str) -> list[str]:
    year, month, day = fix["utc"].partition("T")[0].split("-")
    own, has_base = Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"]), "base_age_s" in fix
    time, place, heights = _when_and_where(own, fix["utc"], 3 if has_base else 2)
    knots = course = kmh = ""
    if fix["velocity_ecef_mps"]:
        east, north, _ = own.east_north_up @ fix["velocity_ecef_mps"]
        speed_mps = math.hypot(east, north)
        knots, kmh = f"{speed_mps / KNOT_MPS:.2f}", f"{3.6 * speed_mps:.2f}"
        course = f"{round(math.degrees(math.atan2(east, north)), 1) % 360:.1f}"
    # The reference station of a corrected fix is the satellite that sent the corrections.
    (provider,) = read_prns(name) if (name := fix.get("corrected_by")) else [None]
    mode, quality, age, station = "A", 1, "", ""
    if has_base:
        mode, quality = _WITH_A_BASE[fix["mode"]]
        age, station = f"{fix['base_age_s']:.1f}", f"{fix['base_station'] or 0:04}"
    elif fix.get("mode") == "ppp":
        mode, quality = "P", 5
    elif isinstance(provider, Satellite):
        mode, quality, station = "D", 2, f"{provider.prn:04}"
    return [
        f"{talker}RMC,{time},A,{place},{knots},{course},{day}{month}{year[2:]},,,{mode}",
        f"{talker}GGA,{time},{place},{quality},{fix['satellites']:02},{fix['hdop']:.1f},{heights},{age},{station}",
        *_active_satellites(fix, talker),
        *_satellites_in_view(fix),
        f"{talker}GST,{time},{_error_statistics(fix)}",
        f"{talker}VTG,{course},T,,M,{knots},N,{kmh},K,{mode}",
        f"{talker}ZDA,{time},{day},{month},{year},00,00",
    ]


def _angle(degrees: float, digits: int, sides: str) -> str:
    whole, millionths = divmod(round(abs(degrees) * 60e6), 60_000_000)
    return f"{whole:0{digits}}{millionths / 1e6:09.6f},{sides[degrees < 0]}"


def _offset(system: SystemConstants) -> int:
    return system.prn_offset - system.nmea_offset


def _active_satellites(fix: Fix, talker: str) -> Iterator[str]:
    dops = "{pdop:.1f},{hdop:.1f},{vdop:.1f}".format_map(fix)
    for system, prns in fix["prns"].items():
        system_id, offset = SYSTEMS[system].nmea_id, _offset(SYSTEMS[system])
        for first in range(0, len(prns), _IN_GSA):
            slots = [f"{prn - offset:02}" for prn in prns[first : first + _IN_GSA]] + [""] * _IN_GSA
            tail = "" if talker == reference_system().nmea_talker else f",{system_id}"
            yield f"{talker}GSA,A,3,{','.join(slots[:_IN_GSA])},{dops}{tail}"


def _satellites_in_view(fix: Fix) -> Iterator[str]:
    """Each with its strongest signal."""
    views: dict[str, dict[int, str]] = {}
    for each in sorted(fix["sky"], key=lambda each: each["cn0_dbhz"]):
        system = system_of(find_signal(each["signal"]).system, each["prn"])
        talker, offset = system.nmea_talker, _offset(system)
        views.setdefault(talker, {})[each["prn"]] = (
            f"{each['prn'] - offset:02},{max(round(each['elevation_deg']), 0):02},"
            f"{round(each['azimuth_deg']) % 360:03},{min(round(each['cn0_dbhz']), 99):02}"
        )
    # gpsd 3.22 starts its list anew at the reference system's group.
    talkers = dict.fromkeys(each.nmea_talker for each in (reference_system(), *SYSTEMS.values()))
    for talker, by_prn in ((each, views[each]) for each in talkers if each in views):
        entries = [by_prn[prn] for prn in sorted(by_prn)]
        total = math.ceil(len(entries) / _IN_GSV)
        for n in range(total):
            listed = ",".join(entries[_IN_GSV * n :][:_IN_GSV])
            yield f"{talker}GSV,{total},{n + 1},{len(entries):02},{listed}"


def _error_statistics(fix: Fix) -> str:
    covariance = np.array(fix["covariance_enu_m2"])
    (minor, major), axes = np.linalg.eigh(covariance[:2, :2])
    bearing_deg = math.degrees(math.atan2(*axes[:, 1])) % 180
    residuals_m = [each["residual_m"] for each in fix["sky"] if each["residual_m"] is not None]
    east, north, up = np.diag(covariance)
    squares = (np.mean(np.square(residuals_m)), major, minor, bearing_deg**2, north, east, up)
    decimals = 3 if "base_age_s" in fix else 2
    return ",".join(f"{math.sqrt(max(each, 0)):.{decimals}f}" for each in squares)
