# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the format of a file of positions by its content."""

import io
import re

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.nmea_sentences import ANY_SENTENCE
from gnss_icd.formats.logs.route_file import LARGEST_BYTES, XML
from gnss_icd.formats.logs.ubx_framing import is_ubx
from gnss_icd.formats.positions import records
from gnss_icd.formats.positions.gpx import read_gpx
from gnss_icd.formats.positions.log import MOST_POSITIONS, PositionLog, rows_of
from gnss_icd.formats.positions.nmea import read_nmea
from gnss_icd.formats.positions.rtklib import SOLUTION, read_solution
from gnss_icd.formats.positions.table import read_table
from gnss_icd.formats.positions.ublox import read_ublox
from gnss_icd.formats.text import decode_text, lines_of, numbered_lines, open_text, read_all
from gnss_icd.formats.unpacking import open_unpacked

_LARGEST_LOG_BYTES = 2 << 30
_JSON = re.compile(r'\s*\{\s*"')


class UnknownFormatError(InputError):
    pass


def read_positions(path: Pathname) -> PositionLog:
    with open_unpacked(path, LARGEST_BYTES) as file:
        return positions_in(file, input_name(path))


def positions_in(file: io.BufferedReader, name: str) -> PositionLog:
    """An empty file is that of a receiver without a fix."""
    if is_ubx(file):
        data = read_all(file, name, _LARGEST_LOG_BYTES)
        if log := read_ublox(io.BufferedReader(io.BytesIO(data)), name):
            return log
        if not ANY_SENTENCE.search(text := data.decode("latin-1")):
            raise InputError(f"{name} has no positions; log UBX-NAV-PVT or NMEA, or use solve")
        return read_nmea(name, numbered_lines(name, text.split("\n")))
    head = decode_text(file.peek())
    if XML.match(head):
        return read_gpx(name, decode_text(read_all(file, name, LARGEST_BYTES)))
    if _JSON.match(head):
        return records.log_of(name, records.parsed(name, lines_of(file), "record in JSON"))
    if ANY_SENTENCE.search(head):
        return read_nmea(name, numbered_lines(name, lines_of(file)))
    if SOLUTION.search(head):
        return read_solution(name, numbered_lines(name, lines_of(file)))
    if not (lines := [*numbered_lines(name, lines_of(file), MOST_POSITIONS)]):
        return PositionLog(name, rows_of(name, ()))
    # A pipe's first bytes may have been only a program's greeting.
    if any(ANY_SENTENCE.search(text) for _, text in lines):
        return read_nmea(name, lines)
    if log := read_table(name, lines):
        return log
    raise UnknownFormatError(
        f"{lines[0][0]}: this is not NMEA, GPX, RTKLIB's .pos, a u-blox log, our JSON, "
        "or a table whose header names time, lat and lon"
    )


def read_truth(path: Pathname) -> PositionLog:
    """The simulator's, which may still be empty."""
    name, kind = input_name(path), "truth record, as `simulate --truth` writes them"
    with open_text(path) as lines:
        return records.log_of(name, records.parsed(name, lines, kind))
