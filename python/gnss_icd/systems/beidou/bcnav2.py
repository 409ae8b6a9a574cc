# SPDX-License-Identifier: GPL-3.0-or-later
"""B-CNAV2: messages of 288 bits, each sent in 3 s as a preamble and an LDPC codeword."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_hard, to_int
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.ldpc64 import Ldpc64Code
from gnss_icd.messages.common_fields import EOP_FROM_UTC
from gnss_icd.messages.items import Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import Pdu
from gnss_icd.systems.beidou import fields as common

MESSAGE_S = 3
BITS = 288
LDPC_CODE = Ldpc64Code(Path(__file__).parent / "tables" / "bcnav2-ldpc.txt", BITS)
PREAMBLE = to_bits(0xE24DE8, 24)
_DATA_BITS = BITS - CRC_BITS

_TYPE = Unsigned("message_type", 6)
_HEADER = Layout(common.PRN, _TYPE, Unsigned("sow", 18, MESSAGE_S, "s"))
_FLAGS = Layout(common.integrity_flags("b2a"), common.SISMAI, common.integrity_flags("b1c"))
_STATUS = Layout(common.HEALTH, _FLAGS)
_CLOCK = Layout(common.CLOCK, common.IODC)
_DELAYS = Layout(common.group_delay("t_gd_b2ap"), common.group_delay("isc_b2ad"))
TYPES = {
    number: Layout(_HEADER, *content).padded(_DATA_BITS)
    for number, content in {
        10: (common.WEEK, _FLAGS, common.IODE, common.ORBIT_1),
        11: (_STATUS, common.ORBIT_2),
        30: (_STATUS, _CLOCK, _DELAYS, common.IONOSPHERE, common.group_delay("t_gd_b1cp")),
        31: (_STATUS, _CLOCK, common.ALMANAC_TIME, common.reduced_almanacs(3)),
        32: (_STATUS, _CLOCK, EOP_FROM_UTC),
        33: (
            _STATUS,
            common.CLOCK,
            common.BGTO,
            common.reduced_almanacs(1),
            common.IODC,
            common.ALMANAC_TIME,
        ),
        34: (_STATUS, common.SISAI_OC, _CLOCK, common.UTC),
        40: (_STATUS, common.SISAI_OE, common.SISAI_OC, common.MIDI_ALMANAC),
    }.items()
}
_OTHER_TYPE = Layout(_HEADER, Raw("bits", _DATA_BITS - _HEADER.width))


def layout_for(fields: Mapping[str, Any]) -> Layout:
    return TYPES.get(selector(fields, _TYPE), _OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    return append_crc(to_bits(layout_for(fields).build(fields), _DATA_BITS))


def passes(bits: Bits) -> bool:
    return bool(bits.any()) and crc_holds(bits)


def parse(bits: Bits) -> Fields | None:
    if not passes(bits):
        return None
    kind = to_int(bits[common.PRN.width :][: _TYPE.width])
    return TYPES.get(kind, _OTHER_TYPE).parse(to_int(bits[:_DATA_BITS]))


def end_tow(fields: Fields) -> int | None:
    """SOW gives the start of its own message."""
    return (fields["sow"] + MESSAGE_S) % WEEK_S if fields["sow"] < WEEK_S else None


def parts(prn: int, fields: Fields) -> list[Fields]:
    return [fields] if fields.get("prn") == prn else []


def _encode(bits: Bits) -> Bits:
    return np.append(PREAMBLE, LDPC_CODE.encode(bits))


def _decode(symbols: Soft) -> Pdu:
    """Where no codeword is found, the bits are as received."""
    bits = LDPC_CODE.decode(word := symbols[len(PREAMBLE) :])
    return {"payload": to_hard(word[:BITS]) if bits is None else bits, "valid": bits is not None}


CODINGS = [CodingStage("ldpc", BITS, len(PREAMBLE) + 2 * BITS, _encode, memoryless(_decode))]


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield from ((f"B-CNAV2 type {number}", layout) for number, layout in TYPES.items())
    yield "B-CNAV2, other types", _OTHER_TYPE
