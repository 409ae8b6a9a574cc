# SPDX-License-Identifier: GPL-3.0-or-later
"""The official test vectors of an authentication service: a row of frames for each satellite."""

import datetime
import io
import os
import re
from collections.abc import Iterator

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.frame_log import LoggedFrame
from gnss_icd.formats.text import decode_text, lines_of, numbered_lines
from gnss_icd.messages.description import Message
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime

_HEADING = re.compile(r"\bSVID\W+NumNavBits\W+NavBitsHEX\b", re.IGNORECASE)
_NAME = re.compile(r"(\d\d)_([A-Z]{3})_(\d{4})_GST_(\d\d)_(\d\d)_(\d\d)")
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"


def is_vectors(file: io.BufferedReader) -> bool:
    return bool(_HEADING.search(decode_text(file.peek()[:400])))


def read_vectors(file: io.BufferedReader, name: str, message: Message) -> Iterator[LoggedFrame]:
    """In order of time."""
    assert message.authentication
    start, rows = _start(name), {}
    for where, line in numbered_lines(name, lines_of(file)):
        if _HEADING.search(line):
            continue
        try:
            prn, count, digits = re.findall(r"\w+", line)
            bits = np.unpackbits(np.frombuffer(bytes.fromhex(digits), np.uint8))
            if len(bits) != int(count) or int(prn) in rows:
                raise ValueError
            if int(prn) not in SYSTEMS[message.system].prns:
                raise ValueError
            rows[int(prn)] = bits.reshape(-1, message.length)
        except ValueError:
            expected = "a new SVID, a count of bits, and as many bits of whole pages in hex"
            raise InputError(f"{where} is not {expected}; a spreadsheet cuts such cells") from None
    if not rows:
        raise InputError(f"{name} has no row of pages")
    for n in range(max(map(len, rows.values()))):
        end = start + (n + 1) * message.authentication.vector_frame_s
        yield from (LoggedFrame.at(end, prn, e[n], None) for prn, e in rows.items() if n < len(e))


def _start(name: str) -> GpsTime:
    try:
        day, month, year, *clock = _NAME.findall(os.path.basename(name).upper())[0]
        date = int(year), _MONTHS.split().index(month) + 1, int(day)
        hour, minute, second = map(int, clock)
        return GpsTime.from_datetime(datetime.datetime(*date, hour, minute, second))
    except (IndexError, ValueError):
        example = "16_AUG_2023_GST_05_00_01.csv"
        raise InputError(f"{name} must be named for its first page's time, as {example}") from None
