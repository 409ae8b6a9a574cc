"""Reads RINEX 2, 3 and 4 navigation files."""

import datetime
import logging
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gnss_icd.errors import InputError
from gnss_icd.formats import rinex_records
from gnss_icd.formats.files import Pathname, input_name, open_text
from gnss_icd.formats.rinex_records import NUMBER_WIDTH
from gnss_icd.navigation.atmosphere import Klobuchar
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime

_log = logging.getLogger(__name__)

_MESSAGES = {tag: message for message, tag in rinex_records.TAGS.items()}
_TAGGED = re.compile(r">\s+(\w+)\s+(?:[GJ][ \d]*(LNAV|CNAV|CNV2|CNVX)|I[ \d]*(L1NV))")


@dataclass(frozen=True)
class DataSet:
    ephemeris: Ephemeris
    sent: GpsTime | None
    """When a receiver first saw it, if the file says."""


@dataclass(frozen=True)
class UtcDrift:
    """GPS time less UTC, apart from leap seconds."""

    a0: float
    a1: float
    reference: GpsTime


@dataclass
class NavigationFile:
    name: str
    data_sets: list[DataSet] = field(default_factory=list)
    ionospheres: list[tuple[GpsTime, Klobuchar]] = field(default_factory=list)
    """With the time from which each was sent; the GPS epoch for one from the header."""
    utc_drifts: list[UtcDrift] = field(default_factory=list)
    leap_seconds: int | None = None

    def gps_lnav_sets(self) -> list[DataSet]:
        return [
            each
            for each in self.data_sets
            if (each.ephemeris.system, each.ephemeris.message) == ("gps", "lnav")
        ]

    def ionosphere_at(self, time: GpsTime) -> Klobuchar | None:
        models = sorted(self.ionospheres, key=lambda entry: entry[0])
        sent = [model for since, model in models if since <= time]
        return sent[-1] if sent else models[0][1] if models else None


@dataclass(frozen=True)
class _Line:
    source: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}, line {self.number}: {cause}")

    def value(self, start: int, width: int = NUMBER_WIDTH) -> float:
        """A Fortran number; a blank is zero."""
        text = self.text[start : start + width].strip()
        try:
            value = float(text.upper().replace("D", "E") or 0)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e30:
            raise self.error(f"{text!r} at column {start + 1} is not a number")
        return value

    def values(self, start: int, count: int, width: int = NUMBER_WIDTH) -> list[float]:
        return [self.value(start + n * width, width) for n in range(count)]

    def is_blank(self, start: int) -> bool:
        return not self.text[start : start + NUMBER_WIDTH].strip()

    def epoch(self, start: int, end: int) -> GpsTime:
        try:
            *whole, second = self.text[start:end].split()
            year, month, day, hour, minute = map(int, whole)
            if year < 100:
                year += 1900 if year >= 80 else 2000
            moment = datetime.datetime(year, month, day, hour, minute)
            return GpsTime.from_datetime(moment + datetime.timedelta(seconds=float(second)))
        except (ValueError, OverflowError):
            raise self.error(f"{self.text[start:end]!r} is not a date and time") from None


def read_navigation(path: Pathname) -> NavigationFile:
    """Takes the ephemerides of GPS, QZSS and NavIC L1, and GPS's ionosphere and UTC."""
    navigation = NavigationFile(input_name(path))
    with open_text(path) as file:
        lines = (_Line(navigation.name, n, text.rstrip()) for n, text in enumerate(file, start=1))
        version = _read_header(lines, navigation)
        for record in _records(lines, version):
            if version < 4:
                if version == 2 or record[0].text[0] in "GJ":
                    _read_ephemeris("lnav", record, version, navigation)
            elif (tag := _TAGGED.match(record[0].text)) and len(record) > 1:
                if tag[1] == "EPH" and (message := _MESSAGES.get(tag[2] or tag[3])):
                    _read_ephemeris(message, record[1:], 4, navigation)
                elif record[0].text.split()[2].startswith("G"):
                    _read_model(tag[1], [line for line in record[1:] if line.text], navigation)
    if not navigation.data_sets:
        raise InputError(f"{navigation.name} holds no ephemeris of GPS, QZSS or NavIC L1")
    return navigation


def _read_header(lines: Iterator[_Line], navigation: NavigationFile) -> int:
    """Returns the major version."""
    first = next((line for line in lines if line.text), None)
    if first is None:
        raise InputError(f"{navigation.name} is empty")
    if "RINEX VERSION" not in first.text:
        raise first.error("this is not a RINEX file; if it is compressed, unpack it first")
    version = int(first.value(0, 9))
    if first.text[20:21].upper() != "N" or version not in (2, 3, 4):
        found = " ".join(first.text[:60].split())
        raise first.error(f"a GPS navigation file of RINEX 2, 3 or 4 is needed, not {found!r}")

    terms: dict[str, tuple[float, ...]] = {}
    for line in lines:
        label, kind = line.text[60:].strip(), line.text[:4]
        if label == "END OF HEADER":
            if len(terms) == 2:
                navigation.ionospheres.append((GpsTime(0, 0), Klobuchar(terms["A"], terms["B"])))
            return version
        if label in ("ION ALPHA", "ION BETA"):
            terms[label[4]] = tuple(line.values(2, 4, 12))
        elif label == "IONOSPHERIC CORR" and kind in ("GPSA", "GPSB"):
            terms[kind[3]] = tuple(line.values(5, 4, 12))
        elif label == "DELTA-UTC: A0,A1,T,W":
            reference = GpsTime(int(line.value(50, 9)), line.value(41, 9))
            navigation.utc_drifts.append(UtcDrift(line.value(3), line.value(22), reference))
        elif label == "TIME SYSTEM CORR" and kind == "GPUT":
            reference = GpsTime(int(line.value(45, 5)), line.value(38, 7))
            navigation.utc_drifts.append(UtcDrift(line.value(5, 17), line.value(22, 16), reference))
        elif label == "LEAP SECONDS" and line.text[24:27] != "BDS":
            navigation.leap_seconds = int(line.value(0, 6))
    raise InputError(f"{navigation.name} ends before END OF HEADER")


def _records(lines: Iterator[_Line], version: int) -> Iterator[list[_Line]]:
    record: list[_Line] = []
    for line in lines:
        starts = line.text.startswith(">") if version == 4 else bool(line.text[:3].strip())
        if starts and record:
            yield record
            record = []
        if line.text or record:
            record.append(line)
    if record:
        yield record


def _read_model(kind: str, record: list[_Line], navigation: NavigationFile) -> None:
    if kind == "ION" and len(record) >= 3:
        terms = (*record[0].values(23, 3), *record[1].values(4, 4), record[2].value(4))
        navigation.ionospheres.append((record[0].epoch(4, 23), Klobuchar(terms[:4], terms[4:])))
    elif kind == "STO" and len(record) >= 2 and record[0].text[24:28] == "GPUT":
        a0, a1 = record[1].values(23, 2)
        navigation.utc_drifts.append(UtcDrift(a0, a1, record[0].epoch(4, 23)))


def _read_ephemeris(
    message: str, record: list[_Line], version: int, navigation: NavigationFile
) -> None:
    first = next((line for line in record if line.text), record[0])
    names = rinex_records.NAMES[message]
    filled = [line for line in record if line.text]
    # A line of group delays that are all unknown is blank. Any other blank line is spacing.
    if len(filled) >= len(names) or message == "lnav":
        record = filled
    if len(record) < len(names) or not record[len(names) - 1].text:
        _log.warning("%s", first.error("this ephemeris is cut short, and is left out"))
        return
    indent = 3 if version == 2 else 4
    numbers = {}
    for line, on_line in zip(record, names, strict=False):
        for place, name in enumerate(on_line, start=line is first):
            start = indent + place * NUMBER_WIDTH
            numbers[name] = None if line.is_blank(start) else line.value(start)

    prn = int(first.value(indent - 3, 2)) + rinex_records.PRN_OFFSETS.get(first.text[0], 0)
    clock_time = first.epoch(indent - 1, indent + NUMBER_WIDTH)
    ephemeris = rinex_records.from_numbers(message, prn, clock_time, numbers)
    if not ephemeris.is_orbit():
        _log.warning("%s", first.error("this ephemeris describes no orbit, and is left out"))
        return
    sent_tow = numbers["sent_tow"] or 0.0
    sent = ephemeris.reference_time.nearest(sent_tow) + 0
    known = abs(sent_tow) < 1e7 and ephemeris.covers(sent)
    navigation.data_sets.append(DataSet(ephemeris, sent if known else None))
