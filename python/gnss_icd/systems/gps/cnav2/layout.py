# SPDX-License-Identifier: GPL-3.0-or-later
"""CNAV-2 frames (IS-GPS-800J, 3.5)."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bch import TOI_BITS, TOI_SYMBOLS, ToiCode
from gnss_icd.fec.registers import polynomial_register
from gnss_icd.messages import common_fields as common
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.messages.items import Flag, Item, Raw, Repeated, Text, Unsigned, alternating_bits
from gnss_icd.messages.layout import Fields, Fixed, Implied, Layout, selector
from gnss_icd.messages.long_frame import (
    ITOW,
    SUBFRAME2_DATA_BITS,
    SUBFRAME3_DATA_BITS,
    LongFrame,
    Subframe,
)
from gnss_icd.systems.gps.civil import parts

SUBFRAME2 = Layout(
    common.week("week"),
    ITOW,
    common.reference_time("t_op"),
    Flag("l1c_health"),
    parts.URA_ED,
    common.reference_time("t_oe"),
    parts.ORBIT_1,
    parts.ORBIT_2,
    parts.URA_NED,
    parts.CLOCK,
    parts.group_delays("t_gd", "isc_l1cp", "isc_l1cd"),
    Flag("integrity_status"),
    parts.WN_OP,
    Raw("reserved", 2),
)

PAGE_HEADER = Layout(Unsigned("prn", 8), Unsigned("page", 6))


def _page(*entries: Item | Layout) -> Layout:
    return Layout(PAGE_HEADER, *entries).padded(SUBFRAME3_DATA_BITS)


def _default(width: int) -> Layout:
    """What is sent in place of a subframe that could not be made (3.5.1)."""
    return Layout(Implied("default"), Fixed(width, alternating_bits(width)))


_GGTO = Layout(parts.GGTO_GNSS_ID, parts.GGTO_TIME, parts.GGTO)
PAGES = {
    1: _page(parts.UTC, KLOBUCHAR, parts.OTHER_SIGNALS_ISC),
    2: _page(_GGTO, common.EOP_FROM_GPS),
    3: _page(parts.reduced_almanacs(6, prn_bits=8)),
    4: _page(parts.midi_almanac(prn_bits=8)),
    5: _page(parts.corrections(parts.PAIR_PACKET, 1)),
    6: _page(parts.TEXT_PAGE, Text("text", 29)),
    7: _page(Repeated(Unsigned("configurations", 3, default=0), 63)),
    8: _page(parts.integrity_support(filler_bits=91)),
}
EOP_FROM_UTC = _page(_GGTO, common.EOP_FROM_UTC)
OTHER_PAGE = _page(Raw("bits", SUBFRAME3_DATA_BITS - PAGE_HEADER.width, alternating=True))
DEFAULT_SUBFRAME2 = _default(SUBFRAME2_DATA_BITS)
DEFAULT_SUBFRAME3 = _default(SUBFRAME3_DATA_BITS)


DEFAULT_FRAME: Fields = {
    "toi": (1 << TOI_BITS) - 1,
    "subframe2": {"default": True},
    "subframe3": {"default": True},
}


def _subframe2_layout(fields: Mapping[str, Any]) -> Layout:
    return DEFAULT_SUBFRAME2 if "default" in fields else SUBFRAME2


def _parse_subframe2(data: int) -> Fields:
    is_default = data == alternating_bits(SUBFRAME2_DATA_BITS)
    return (DEFAULT_SUBFRAME2 if is_default else SUBFRAME2).parse(data)


def page_layout(fields: Mapping[str, Any]) -> Layout:
    if "default" in fields:
        return DEFAULT_SUBFRAME3
    page = selector(fields, PAGE_HEADER.items["page"])
    if page == 2 and parts.counts_ut1_from_utc(fields):
        return EOP_FROM_UTC
    return PAGES.get(page, OTHER_PAGE)


def _parse_page(data: int) -> Fields:
    if data == alternating_bits(SUBFRAME3_DATA_BITS):
        return DEFAULT_SUBFRAME3.parse(data)
    return parts.with_meaning_of_ut1(page_layout(OTHER_PAGE.parse(data)).parse(data))


def _toi_codeword(toi: int) -> Bits:
    """The top bit is sent first, and added to the (51, 8) codeword of the others (3.2.3.2)."""
    top, rest = divmod(toi, 1 << TOI_BITS - 1)
    return np.insert(polynomial_register(0o763, rest, TOI_SYMBOLS - 1), 0, 0) ^ np.uint8(top)


FRAME = LongFrame(
    ToiCode(_toi_codeword),
    Path(__file__).parent / "tables" / "cnav2",
    Subframe(_subframe2_layout, _parse_subframe2),
    Subframe(page_layout, _parse_page),
    last_toi=0,
)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield "CNAV-2 subframe 2", SUBFRAME2
    yield from ((f"CNAV-2 page {number}", layout) for number, layout in PAGES.items())
    yield "CNAV-2 page 2, from UTC", EOP_FROM_UTC
    yield "CNAV-2 unknown pages", OTHER_PAGE
    yield "CNAV-2 default subframe 2", DEFAULT_SUBFRAME2
    yield "CNAV-2 default subframe 3", DEFAULT_SUBFRAME3
