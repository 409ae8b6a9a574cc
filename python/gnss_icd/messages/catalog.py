# SPDX-License-Identifier: GPL-3.0-or-later
"""The navigation messages by name, and the public functions that build and parse them."""

import contextlib
import difflib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.coding_stage import CodingStage
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.items import Item
from gnss_icd.messages.layout import Either, Fields, Layout, Packets
from gnss_icd.navigation.orbits.ephemeris import EPHEMERIS_KINDS, Ephemeris


def messages_with(stage: str) -> dict[str, CodingStage]:
    """That coding stage of each message that has it."""
    return {name: e for name, own in MESSAGES.items() for e in own.codings if e.name == stage}


def find_coding(message: str, stage: str) -> CodingStage:
    if (name := MESSAGES.find(message).name) not in (stages := messages_with(stage)):
        raise InputError(f"{name} has no {stage} stage; choose from {', '.join(stages)}")
    return stages[name]


def find_ldpc_code(message: str, part: str) -> LdpcCode:
    if not (codes := find_coding(message, "ldpc").parts):
        raise InputError(f"{message} is encoded by the frame, and not by {part!r}")
    if part not in codes:
        raise InputError(f"the part must be {' or '.join(codes)}, not {part!r}")
    return codes[part]


def ldpc_matrix(message: str, part: str) -> Bits:
    """The parity-check matrix H of "subframe2" or "subframe3" of "cnav2" or "navic-l1".

    A codeword c is the data bits and then their parity, and H @ c is even in every row.
    """
    code = find_ldpc_code(message, part)
    matrix = np.zeros((len(code.checks), code.length), np.uint8)
    for row, columns in zip(matrix, code.checks, strict=True):
        row[columns] = 1
    return matrix


def check_field(message: Message, name: str, value: Any) -> None:
    """Raises unless some layout of the message has this field, and can hold this value."""
    items = [item for _, layout in message.layouts() for item in _items_in(layout)]
    if not (named := [each for each in items if each.name == name]):
        near = difflib.get_close_matches(name, {each.name for each in items}, 3)
        advice = f"try {', '.join(near)}" if near else "docs/fields.md lists them"
        raise InputError(f"{message.name} has no field {name!r}; {advice}")
    for each in named[1:]:
        with contextlib.suppress(InputError):
            each.encode(value)
            return
    named[0].encode(value)


def _items_in(layout: Layout) -> Iterator[Item]:
    for item in layout.items.values():
        yield item
        inner = [item.layout] if isinstance(item, Packets) else []
        for each in item.layouts if isinstance(item, Either) else inner:
            yield from _items_in(each)


def ephemeris_in(record: Mapping[str, Any]) -> Ephemeris:
    return EPHEMERIS_KINDS[record["message"]].from_fields(record)


def is_whole(fields: Fields | None) -> bool:
    """Whether every check of a parsed message held."""
    if fields is None:
        return False
    return "subframe2" not in fields or None not in fields.values()


def build_message(message: str, fields: Mapping[str, Any]) -> Bits:
    """The bits of one frame with its checks, or the 1800 symbols of an 18 s frame.

    docs/fields.md lists the fields. A value that does not fit raises InputError.
    """
    return MESSAGES.find(message).build_frame(fields)


def parse_message(message: str, symbols: ArrayLike) -> Fields | None:
    """The reverse of `build_message`, or None if a check fails.

    Integers are logic values, 0 or 1. Floats are soft symbols, positive for logic 0.
    """
    found = MESSAGES.find(message)
    fields = found.parse_frame(as_soft(symbols, found.length))
    return fields if is_whole(fields) else None
