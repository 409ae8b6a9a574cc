# SPDX-License-Identifier: GPL-3.0-or-later
"""B-CNAV3: a frame in each second, of a preamble, the PRN, six reserved bits and an LDPC codeword.

Here a frame has 498 bits: the PRN and the reserved ones, which no check covers, and the message.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.ldpc64 import Ldpc64Code
from gnss_icd.messages.common_fields import EOP_FROM_UTC, week
from gnss_icd.messages.items import Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import Pdu
from gnss_icd.systems.beidou import fields as common

MESSAGE_S = 1
PREAMBLE = to_bits(0xEB90, 16)
LDPC_CODE = Ldpc64Code(Path(__file__).parent / "tables" / "bcnav3-ldpc.txt", 486)
_HEAD = Layout(common.PRN, Raw("reserved1", 6))
BITS = _HEAD.width + LDPC_CODE.data_bits
_DATA_BITS = BITS - CRC_BITS
_TYPE = Unsigned("message_type", 6)
_RESERVED = Raw("reserved2", 4)
# They have a time of their own, beside that of the midi almanac.
_REDUCED_ALMANACS = Layout(
    week("wn_a_reduced"), Unsigned("t_oa_reduced", 8, 2**12, "s"), common.reduced_almanacs(5)
)
TYPES = {
    number: Layout(_HEAD, _TYPE, Unsigned("sow", 20, unit="s"), *content).padded(_DATA_BITS)
    for number, content in {
        10: (
            _RESERVED,
            common.ORBIT_1,
            common.ORBIT_2,
            common.integrity_flags("b2b"),
            common.SISMAI,
        ),
        30: (
            common.WEEK,
            _RESERVED,
            common.CLOCK,
            common.group_delay("t_gd_b2bi"),
            common.IONOSPHERE,
            common.UTC,
            EOP_FROM_UTC,
            common.SISAI_OC,
            common.SISAI_OE,
            common.HEALTH,
        ),
        40: (common.BGTO, common.MIDI_ALMANAC, _REDUCED_ALMANACS),
    }.items()
}
_OTHER_TYPE = Layout(_HEAD, _TYPE, Raw("bits", _DATA_BITS - _HEAD.width - _TYPE.width))


def layout_for(fields: Mapping[str, Any]) -> Layout:
    return TYPES.get(selector(fields, _TYPE), _OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    head, message = np.split(to_bits(layout_for(fields).build(fields), _DATA_BITS), [_HEAD.width])
    return np.append(head, append_crc(message))


def passes(bits: Bits) -> bool:
    return bool(bits[_HEAD.width :].any()) and crc_holds(bits[_HEAD.width :])


def parse(bits: Bits) -> Fields | None:
    layout = TYPES.get(to_int(bits[_HEAD.width :][: _TYPE.width]), _OTHER_TYPE)
    return layout.parse(to_int(bits[:_DATA_BITS])) if passes(bits) else None


def end_tow(fields: Fields) -> int | None:
    """SOW gives the start of its own frame."""
    return (fields["sow"] + MESSAGE_S) % WEEK_S if fields.get("sow", WEEK_S) < WEEK_S else None


def _encode(bits: Bits) -> Bits:
    return np.concatenate((PREAMBLE, bits[: _HEAD.width], LDPC_CODE.encode(bits[_HEAD.width :])))


def _decode(symbols: Soft) -> Pdu:
    """Where no codeword is found, the bits are as received."""
    received = to_hard(symbols[len(PREAMBLE) :][:BITS])
    if (bits := LDPC_CODE.decode(symbols[-LDPC_CODE.length :])) is not None:
        received[_HEAD.width :] = bits
    return {"payload": received, "valid": bits is not None}


_SYMBOLS = len(PREAMBLE) + _HEAD.width + LDPC_CODE.length
CODINGS = [CodingStage("ldpc", BITS, _SYMBOLS, _encode, memoryless(_decode))]


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield from ((f"B-CNAV3 type {number}", layout) for number, layout in TYPES.items())
    yield "B-CNAV3, other types", _OTHER_TYPE
