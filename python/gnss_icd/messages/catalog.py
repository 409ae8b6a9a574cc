"""The navigation messages by name, and the public functions that build and parse them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS
from gnss_icd.fec.lnav_parity import SUBFRAME_BITS
from gnss_icd.messages import cnav, cnav2, lnav, navic
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame

LONG_FRAMES = {frame.name: frame for frame in (cnav2.FRAME, navic.FRAME)}


@dataclass(frozen=True)
class MessageFormat:
    name: str
    length: int
    build: Callable[[Mapping[str, Any]], Bits]
    parse: Callable[[Soft], Fields | None]
    end_tow: Callable[[Fields], int | None]


def _short(
    name: str,
    build: Callable[[Mapping[str, Any]], Bits],
    parse: Callable[[Bits], Fields | None],
) -> MessageFormat:
    def parse_soft(symbols: Soft) -> Fields | None:
        return parse((symbols < 0).astype(np.uint8))

    return MessageFormat(name, SUBFRAME_BITS, build, parse_soft, lambda fields: fields["tow"])


def _long(frame: LongFrame) -> MessageFormat:
    return MessageFormat(frame.name, FRAME_SYMBOLS, frame.build, frame.parse, frame.end_tow)


MESSAGES = {
    each.name: each
    for each in (
        _short("lnav", lnav.build, lnav.parse),
        _short("cnav", cnav.build, cnav.parse),
        *map(_long, LONG_FRAMES.values()),
    )
}


def find_message(name: str) -> MessageFormat:
    try:
        return MESSAGES[str(name).strip().lower()]
    except KeyError:
        raise InputError(f"unknown message {name!r}; choose from {', '.join(MESSAGES)}") from None


def is_whole(fields: Fields | None) -> bool:
    """Whether every check of a parsed message held."""
    if fields is None:
        return False
    return "toi" not in fields or None not in fields.values()


def build_message(message: str, fields: Mapping[str, Any]) -> Bits:
    """The 300 bits of "lnav" or "cnav", or the 1800 symbols of "cnav2" or "navic-l1".

    docs/fields.md lists the fields. A value that does not fit raises InputError.
    """
    return find_message(message).build(fields)


def parse_message(message: str, symbols: ArrayLike) -> Fields | None:
    """The reverse of `build_message`, or None if a check fails.

    Integers are logic values, 0 or 1. Floats are soft symbols, positive for logic 0.
    """
    found = find_message(message)
    fields = found.parse(as_soft(symbols, found.length))
    return fields if is_whole(fields) else None
