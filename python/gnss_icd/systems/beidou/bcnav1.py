# SPDX-License-Identifier: GPL-3.0-or-later
"""B-CNAV1: an 18 s frame whose fields are "prn", "soh", "subframe2" and "subframe3".

One that could not be read is None. Bits: 6, 8, 600 and 264. Symbols: 21, 51, 1200 and 528.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import ToiCode
from gnss_icd.fec.bits import to_bits, to_hard, to_int, to_soft
from gnss_icd.fec.coding_stage import CodingStage, memoryless
from gnss_icd.fec.crc import CRC_BITS
from gnss_icd.fec.ldpc64 import Ldpc64Code
from gnss_icd.fec.registers import shift_register
from gnss_icd.messages.common_fields import EOP_FROM_UTC
from gnss_icd.messages.items import Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout, as_fields, selector
from gnss_icd.messages.long_frame import Subframe, parse_subframes
from gnss_icd.messages.long_frame_coding import FRAME_S
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import Pdu
from gnss_icd.systems.beidou import fields as common

SYMBOLS = 1800
_PARTS = ("prn", "soh", "subframe2", "subframe3")
_SOH = Unsigned("soh", 8, FRAME_S, "s")
_HEAD = Layout(common.PRN, _SOH)
_HEAD_SYMBOLS = 72
_TABLES = Path(__file__).parent / "tables"
LDPC_CODES = {
    "subframe2": Ldpc64Code(_TABLES / "bcnav1-subframe2-ldpc.txt", 600),
    "subframe3": Ldpc64Code(_TABLES / "bcnav1-subframe3-ldpc.txt", 264),
}
_SECOND, _THIRD = LDPC_CODES.values()
BITS = _HEAD.width + _SECOND.data_bits + _THIRD.data_bits

SUBFRAME2 = Layout(
    common.WEEK,
    Unsigned("how", 8, 3600, "s"),
    common.IODC,
    common.IODE,
    common.ORBIT_1,
    common.ORBIT_2,
    common.CLOCK,
    *map(common.group_delay, ("t_gd_b2ap", "isc_b1cd", "t_gd_b1cp")),
).padded(_SECOND.data_bits - CRC_BITS)

_PAGE = Unsigned("page", 6)
_PAGE_BITS = _THIRD.data_bits - CRC_BITS
_PAGE_START = Layout(_PAGE, common.HEALTH, common.integrity_flags("b1c"), common.SISMAI)
PAGES = {
    number: Layout(_PAGE_START, *content).padded(_PAGE_BITS)
    for number, content in {
        1: (common.SISAI_OE, common.SISAI_OC, common.IONOSPHERE, common.UTC),
        2: (common.SISAI_OC, common.ALMANAC_TIME, common.reduced_almanacs(4)),
        3: (common.SISAI_OE, EOP_FROM_UTC, common.BGTO),
        4: (common.SISAI_OC, common.MIDI_ALMANAC),
    }.items()
}
_OTHER_PAGE = Layout(_PAGE, Raw("bits", _PAGE_BITS - _PAGE.width))


def page_layout(fields: Mapping[str, Any]) -> Layout:
    return PAGES.get(selector(fields, _PAGE), _OTHER_PAGE)


_SUBFRAME2 = Subframe(lambda fields: SUBFRAME2, SUBFRAME2.parse)
_SUBFRAME3 = Subframe(
    page_layout, lambda data: PAGES.get(data >> _PAGE_BITS - _PAGE.width, _OTHER_PAGE).parse(data)
)
SUBFRAMES = {"subframe2": _SUBFRAME2, "subframe3": _SUBFRAME3}


def _bch(taps: tuple[int, ...], length: int) -> Callable[[int], Bits]:
    return lambda value: shift_register(taps, to_bits(value, max(taps))[::-1].tolist(), length)


# The receiver knows the PRN that it tracks, so the likeliest is good enough.
PRN_CODE = ToiCode(_bch((2, 4, 5, 6), 21), common.PRN.width, least_log_odds=0)
SOH_CODE = ToiCode(_bch((1, 4, 5, 6, 7, 8), 51), _SOH.width)


def _encode_head(frame: Bits) -> Bits:
    prn, soh, rest = np.split(frame, (PRN_CODE.bits, _HEAD.width))
    return np.concatenate((PRN_CODE.encode(to_int(prn)), SOH_CODE.encode(to_int(soh)), rest))


def _decode_head(symbols: Soft) -> Pdu:
    *words, rest = np.split(symbols, (21, _HEAD_SYMBOLS))
    bits = [
        np.zeros(code.bits, np.float32)
        if (value := code.decode(word)) is None
        else to_soft(to_bits(value, code.bits))
        for code, word in zip((PRN_CODE, SOH_CODE), words, strict=True)
    ]
    return {"payload": np.concatenate((*bits, rest))}


def _encode_subframes(frame: Bits) -> Bits:
    head, second, third = np.split(frame, (_HEAD.width, -_THIRD.data_bits))
    return np.concatenate((head, _SECOND.encode(second), _THIRD.encode(third)))


def _decode_subframes(symbols: Soft) -> Pdu:
    """Where no codeword is found, the bits are as received, and their CRC may still hold."""
    head, *words = np.split(symbols, (_HEAD.width, -_THIRD.length))
    parts, valid = [head], True
    for code, word in zip(LDPC_CODES.values(), words, strict=True):
        bits = code.decode(word)
        valid &= bits is not None
        parts.append(np.sign(word[: code.data_bits]) if bits is None else to_soft(bits))
    return {"payload": np.concatenate(parts), "valid": valid}


def _order_of_sending() -> list[int]:
    """36 rows of 48 are read by columns. Every third of the first 33 is of subframe 3."""
    second, third = iter(range(25)), iter(range(25, 36))
    rows = [next(third if n % 3 == 2 and n < 33 else second) for n in range(36)]
    return [*range(_HEAD_SYMBOLS), *(_HEAD_SYMBOLS + 48 * r + n for n in range(48) for r in rows)]


_SENT = np.array(_order_of_sending())
_LDPC_BITS = SYMBOLS - _HEAD_SYMBOLS + _HEAD.width
_deinterleave = memoryless(lambda symbols: {"payload": symbols[np.argsort(_SENT)]})
CODINGS = [
    CodingStage("ldpc", BITS, _LDPC_BITS, _encode_subframes, memoryless(_decode_subframes)),
    CodingStage("bch", _LDPC_BITS, SYMBOLS, _encode_head, memoryless(_decode_head)),
    CodingStage("interleaver", SYMBOLS, SYMBOLS, lambda bits: bits[_SENT], _deinterleave),
]


def build(fields: Mapping[str, Any]) -> Bits:
    if as_fields(fields).keys() != set(_PARTS):
        raise InputError(f"a frame has the fields {', '.join(_PARTS)}, not {list(fields)}")
    return np.concatenate(
        (
            to_bits(_HEAD.build(_HEAD.pick(fields)), _HEAD.width),
            *(each.build(fields[name]) for name, each in SUBFRAMES.items()),
        )
    )


def parse(symbols: Soft) -> Fields:
    prn, soh, second, third = np.split(symbols, (PRN_CODE.bits, _HEAD.width, -_THIRD.data_bits))
    subframes = parse_subframes(_SUBFRAME2, _SUBFRAME3, second, third)
    # No CRC covers subframe 1, so one of the others must show that this is a frame.
    is_frame = any(subframes.values())
    return {
        "prn": to_int(to_hard(prn)) if is_frame and prn.all() else None,
        "soh": _SOH.decode(to_int(to_hard(soh))) if is_frame and soh.all() else None,
        **subframes,
    }


def end_tow(fields: Fields) -> int | None:
    """HOW and SOH give the start of their own frame."""
    soh, how = fields.get("soh"), (fields.get("subframe2") or {}).get("how")
    if soh is None or how is None or soh >= 3600 or how >= WEEK_S:
        return None
    return int(how + soh + FRAME_S) % WEEK_S


def parts(prn: int, fields: Fields) -> list[Fields]:
    """The subframes that were read, unless the frame names another sender."""
    is_own = fields.get("prn") in (prn, None)
    return [fields[name] for name in _PARTS[2:] if is_own and fields.get(name)]


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield "B-CNAV1 subframe 1", _HEAD
    yield "B-CNAV1 subframe 2", SUBFRAME2
    yield from ((f"B-CNAV1 page {number}", layout) for number, layout in PAGES.items())
    yield "B-CNAV1, other pages", _OTHER_PAGE
