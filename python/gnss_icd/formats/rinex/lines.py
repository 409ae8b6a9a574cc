# SPDX-License-Identifier: GPL-3.0-or-later
"""What all RINEX files share: numbered lines of fixed columns, and the first of them."""

import datetime
import functools
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import gnss_icd
from gnss_icd.errors import InputError
from gnss_icd.formats.rinex.nav_records import NUMBER_WIDTH
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters

WRITTEN_VERSIONS = {3: 3.04, 4: 4.02}
CHANNELS_LABEL = "GLONASS SLOT / FRQ #"
_KINDS = {"N": "a navigation file", "O": "an observation file"}


class Line(NamedTuple):
    source: str
    number: int
    text: str
    is_open: bool = False
    """Whether the file ends within it."""

    @property
    def label(self) -> str:
        return self.text[60:].strip()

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

    def epoch(self, start: int, end: int) -> GpsTime:
        try:
            minute, second = self.text[start:end].rsplit(None, 1)
            if not abs(seconds := float(second)) < 3600:
                raise ValueError
            return _minute(minute) + seconds
        except (ValueError, OverflowError):
            raise self.error(f"{self.text[start:end]!r} is not a date and time") from None


@functools.lru_cache(maxsize=2048)
def _minute(text: str) -> GpsTime:
    year, month, day, hour, minute = map(int, text.split())
    if year < 100:
        year += 1900 if year >= 80 else 2000
    return GpsTime.from_datetime(datetime.datetime(year, month, day, hour, minute))


def numbered_lines(source: str, texts: Iterable[str]) -> Iterator[Line]:
    """From the first that is not blank."""
    rows = ((source, n, text.rstrip(), text[-1:] != "\n") for n, text in enumerate(texts, 1))
    # This takes half the time of the constructor, and a day has some 200,000 lines.
    lines = map(functools.partial(tuple.__new__, Line), rows)
    return itertools.dropwhile(lambda line: not line.text, lines)


def peek(source: str, lines: Iterator[Line]) -> tuple[Line, Iterator[Line]]:
    """The first line, and all of them."""
    if (first := next(lines, None)) is None:
        raise InputError(f"{source} is empty")
    return first, itertools.chain([first], lines)


def read_version(source: str, lines: Iterator[Line], kind: str) -> int:
    """The major version. `kind` is "N" or "O"."""
    first, _ = peek(source, lines)
    if "RINEX VERSION" not in first.text:
        raise first.error("this is not a RINEX file")
    version = int(first.value(0, 9))
    if ("N" if old_letter(first) else first.text[20:21].upper()) != kind or version not in (
        2,
        3,
        4,
    ):
        found = " ".join(first.text[:60].split())
        raise first.error(f"{_KINDS[kind]} of RINEX 2, 3 or 4 is needed, not {found!r}")
    return version


def old_letter(first: Line) -> str:
    """In version 2 one other system than the reference has navigation files, of the type G."""
    return "R" if first.text[20:21].upper() == "G" else ""


def check_version(version: int) -> int:
    if version not in WRITTEN_VERSIONS:
        raise InputError(f"the RINEX version must be 3 or 4, not {version!r}")
    return version


def header(
    version: int, kind: str, begun: GpsTime | None, lines: Iterable[tuple[str, str]]
) -> bytes:
    """It is dated when its data were `begun`, so that the same input gives the same file."""
    program, date = f"gnss-icd {gnss_icd.__version__}", ""
    if begun:
        utc = UtcParameters.from_table(begun).to_iso(begun)[:19]
        date = f"{utc.replace('-', '').replace(':', '').replace('T', ' ')} UTC"
    labelled = (
        (f"{WRITTEN_VERSIONS[version]:9.2f}{'':11}{kind:20}M", "RINEX VERSION / TYPE"),
        (f"{program:40}{date}", "PGM / RUN BY / DATE"),
        *lines,
        ("", "END OF HEADER"),
    )
    return "".join(f"{text:60}{label:20}\n" for text, label in labelled).encode()


def satellite_name(satellite: Satellite) -> str:
    """Empty if it does not fit two digits."""
    return str(satellite) if satellite.number < 100 else ""
