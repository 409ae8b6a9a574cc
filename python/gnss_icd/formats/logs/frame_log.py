# SPDX-License-Identifier: GPL-3.0-or-later
"""Logs of navigation frames: lines of `week tow prn hex`, and two other programs' forms."""

import functools
import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits, as_soft, to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc
from gnss_icd.formats.numbers import is_spreadsheet_error
from gnss_icd.messages.description import Message
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.records import Origin

_log = logging.getLogger(__name__)

_COLUMNS = ("week", "tow", "prn", "hex")
_LONGEST_QUOTE = 24
# The command shows only so many warnings of a kind.
_MANY_FAULTS = 20


class LoggedFrame(NamedTuple):
    week: int | None
    tow: int | float | None
    prn: int
    bits: Bits | Soft
    """Floats are bits that the receiver has decoded, among which zeros stand for absent parts."""
    channel: int | None = None

    @classmethod
    def at(
        cls, time: GpsTime | None, prn: int, bits: Bits | Soft, channel: int | None
    ) -> "LoggedFrame":
        week, tow = divmod(time.week * WEEK_S + round(time.tow), WEEK_S) if time else (None, None)
        return cls(week, tow, prn, bits, channel)

    @property
    def origin(self) -> Origin:
        keys = {"prn": self.prn, "channel": self.channel, "week": self.week, "tow": self.tow}
        return cast(Origin, {key: value for key, value in keys.items() if value is not None})

    def fields(self, message: Message) -> Fields | None:
        """Equal frames may share them."""
        return _fields(message, self.bits.tobytes(), self.bits.dtype)


# Satellites repeat most of what they send, and send much of it alike.
@functools.lru_cache(maxsize=2048)
def _fields(message: Message, data: bytes, kind: np.dtype[Any]) -> Fields | None:
    symbols = as_soft(np.frombuffer(data, kind))
    if kind.kind != "f":
        return message.parse_frame(symbols)
    parts = message.parse(symbols) or {}
    return {name: part for name, part in parts.items() if part is not None} or None


def read_frames(lines: Iterable[str], name: str, width: int) -> Iterator[LoggedFrame]:
    """A line that is no frame of `width` bits is reported and passed over."""
    frames = faults = 0
    for number, line in enumerate(lines, start=1):
        if "\0" in line and not frames:
            raise InputError(f"{name} is a binary file, not lines of `week tow prn hex`")
        columns = _columns(line)
        if not (len(columns) == len(_COLUMNS) and is_spreadsheet_error(columns[0])):
            columns = _columns(line.partition("#")[0])
        if not columns or tuple(each.lower() for each in columns) == _COLUMNS:
            continue
        try:
            frame = _frame(columns, width)
        except InputError as error:
            _log.warning("%s, line %d: %s", name, number, error)
            faults += 1
        else:
            frames += 1
            yield frame
    if not frames:
        cause = f"no line of {name} is" if faults else f"{name} is empty; it needs lines of"
        raise InputError(f"{cause} `week tow prn hex` with {width} bits")
    if faults >= _MANY_FAULTS:
        _log.warning("%d lines of %s were passed over", faults, name)


def _columns(line: str) -> list[str]:
    """Split at spaces, tabs, semicolons or commas. A comma is decimal if the others suffice."""
    columns = re.findall(r"""[^\s;"']+""", line)
    if len(columns) != len(_COLUMNS):
        return re.findall(r"""[^\s;,"']+""", line)
    return [each.strip(",").replace(",", ".") for each in columns]


def _frame(columns: list[str], width: int) -> LoggedFrame:
    if columns[4:5] == [":"] and len(columns) == 6:
        return _rtklib_frame(columns, width)
    if len(columns) != len(_COLUMNS):
        raise InputError(f"it has {len(columns)} columns, not the 4 of `week tow prn hex`")
    week, tow, prn, digits = columns
    if typed := _typed_frame(columns, width):
        return typed
    seconds = _number("time of week", tow, 0, WEEK_S, whole=False)
    return LoggedFrame(
        int(_number("week", week, 0, 99999)),
        int(seconds) if seconds.is_integer() else seconds,
        int(_number("PRN", prn, 1, 255)),
        _bits(digits, width),
    )


def _rtklib_frame(columns: list[str], width: int) -> LoggedFrame:
    """`week tow prn type : hex`, with the second in which it begins, and without its CRC."""
    week, tow, prn, _, _, digits = columns
    frame = _frame([week, tow, prn, digits], width - CRC_BITS)
    return LoggedFrame(frame.week, (frame.tow or 0) + 1, frame.prn, append_crc(as_bits(frame.bits)))


def _typed_frame(columns: list[str], width: int) -> LoggedFrame | None:
    """`prn type tow hex`, which shows by a frame that begins with these two numbers, in 6 bits."""
    if not all(re.fullmatch("[0-9]{1,2}", each) for each in columns[:2]):
        return None
    prn, kind, bits = int(columns[0]), int(columns[1]), _bits(columns[3], width)
    if not prn or divmod(to_int(bits[:12]), 64) != (prn, kind):
        return None
    return LoggedFrame(None, int(_number("time of week", columns[2], 0, WEEK_S)), prn, bits)


def _number(meaning: str, text: str, least: int, most: int, whole: bool = True) -> float:
    pattern = r"[0-9]+(\.0*)?" if whole else r"[0-9]+(\.[0-9]*)?"
    if not re.fullmatch(pattern, text) or not least <= float(text) <= most:
        raise InputError(f"the {meaning} must be {least} to {most}, not {text[:_LONGEST_QUOTE]!r}")
    return float(text)


def _bits(text: str, width: int) -> Bits:
    digits = text.lower().removeprefix("0x")
    if stray := re.search("[^0-9a-f]", digits):
        raise InputError(f"the frame holds {stray[0]!r}, which is no hexadecimal digit")
    # Loggers pad a frame at its end to whole bytes or words.
    if 4 * len(digits) not in (width + -width % unit for unit in (4, 8, 32)):
        raise InputError(f"the frame has {len(digits)} hexadecimal digits, not {width // 4}")
    return to_bits(int(digits, 16), 4 * len(digits))[:width]
