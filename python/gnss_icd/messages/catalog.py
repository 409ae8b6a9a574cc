"""The navigation messages by name, and the public functions that build and parse them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.datatypes import Bits, Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.coding_stage import CodingStage
from gnss_icd.fec.page_coding import PageCoding
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.registry import MESSAGES, SYSTEMS


def find_long_frame(message: str) -> LongFrame:
    frames = {name: each.long_frame for name, each in MESSAGES.items() if each.long_frame}
    if message not in frames:
        raise InputError(f"the message must be {' or '.join(frames)}, not {message!r}")
    return frames[message]


def find_coding(message: str, step: str) -> CodingStage | None:
    return MESSAGES[message].codings.get(step) if message in MESSAGES else None


def find_page(message: str) -> PageCoding:
    if not (page := MESSAGES.find(message).page):
        choices = ", ".join(name for name, each in MESSAGES.items() if each.page)
        raise InputError(f"{message} is not sent in interleaved pages; choose from {choices}")
    return page


def ldpc_matrix(message: str, part: str) -> Bits:
    """The parity-check matrix H of "subframe2" or "subframe3" of "cnav2" or "navic-l1".

    A codeword c is the data bits and then their parity, and H @ c is even in every row.
    """
    codes = find_long_frame(message).coding.ldpc_codes
    if part not in codes:
        raise InputError(f"the part must be subframe2 or subframe3, not {part!r}")
    matrix = np.zeros((len(codes[part].checks), codes[part].length), np.uint8)
    for row, columns in zip(matrix, codes[part].checks, strict=True):
        row[columns] = 1
    return matrix


def ephemeris_kinds() -> dict[str, type[Ephemeris]]:
    """By message, with those that are read from RINEX only."""
    filed = {kind.message: kind for each in SYSTEMS.values() for kind, _ in each.rinex_only}
    return {name: each.ephemeris for name, each in MESSAGES.items()} | filed


def ephemeris_in(record: Record) -> Ephemeris:
    return ephemeris_kinds()[record["message"]].from_fields(record)


def is_whole(fields: Fields | None) -> bool:
    """Whether every check of a parsed message held."""
    if fields is None:
        return False
    return "subframe2" not in fields or None not in fields.values()


def build_message(message: str, fields: Mapping[str, Any]) -> Bits:
    """The bits of one frame with its checks, or the 1800 symbols of an 18 s frame.

    docs/fields.md lists the fields. A value that does not fit raises InputError.
    """
    return MESSAGES.find(message).build(fields)


def parse_message(message: str, symbols: ArrayLike) -> Fields | None:
    """The reverse of `build_message`, or None if a check fails.

    Integers are logic values, 0 or 1. Floats are soft symbols, positive for logic 0.
    """
    found = MESSAGES.find(message)
    fields = found.parse(as_soft(symbols, found.length))
    return fields if is_whole(fields) else None
