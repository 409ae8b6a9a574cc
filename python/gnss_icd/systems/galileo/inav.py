# SPDX-License-Identifier: GPL-3.0-or-later
"""I/NAV pages on E1-B and E5b-I (Galileo OS SIS ICD, 4.3).

A layout has the 196 bits that the CRC covers, and then the 8 reserved bits that follow the CRC.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.page_coding import TAIL_BITS, page_stages
from gnss_icd.messages.items import Flag, Item, Raw, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Implied, Layout, Part, as_fields, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.systems.galileo import fields as common

PAGE_S = 2
SIGNALS = ("e5b", "e1b")
"""Those whose health it gives."""
VALID_TIME = 0b10
"""The `time` of a spare word whose week and time of week can be used."""
_PART_BITS = 120
_EVEN_BITS = _PART_BITS - TAIL_BITS
_CHECKED_BITS = 196
_WORD_BITS, _EVEN_WORD_BITS = 128, 112
_ODD_WORD_BITS = _WORD_BITS - _EVEN_WORD_BITS
_WORD_TYPE = Unsigned("word_type", 6)
BITS_AFTER_TYPE = _WORD_BITS - _WORD_TYPE.width
_RESERVED_2 = Raw("reserved2", 8)
_AFTER_WORD = Layout(  # Tables 39 and 56
    Raw("osnma", 40),
    Flag("sar_start"),
    Flag("sar_long"),
    Raw("sar_data", 20),
    Raw("spare", 2),
    _RESERVED_2,
)


def _page(*entries: Item | Layout) -> Layout:
    """The odd part's two flags interrupt the word, and most often one of its fields."""
    pieces: list[Part | Fixed] = []
    for offset, part in Layout(_WORD_TYPE, *entries).padded(_WORD_BITS).parts():
        if offset < (cut := _EVEN_WORD_BITS) <= offset + part.width:
            rest = [Part(part.item, offset + part.width - cut)] if offset + part.width > cut else []
            pieces += [Part(part.item, cut - offset), Fixed(2, 0b10), *rest]
        else:
            pieces.append(part)
    return Layout(Fixed(2, 0b00), *pieces, _AFTER_WORD)


def _orbit(names: str) -> Layout:
    return Layout(common.IOD_NAV, common.select(common.ORBIT, names))


_FIRST, _SECOND, _THIRD = (common.almanac_items(number, SIGNALS) for number in (1, 2, 3))

OTHER_TYPE = _page(Raw("bits", _WORD_BITS - _WORD_TYPE.width, alternating=True))
TYPES = {  # Tables 43 to 53
    0: _page(
        Unsigned("time", 2, default=VALID_TIME),
        Raw("filler", 88, alternating=True, first_bit=0),
        common.WEEK,
        common.TOW,
    ),
    1: _page(_orbit("t_oe m0 e sqrt_a")),
    2: _page(_orbit("omega0 i0 omega i_dot")),
    3: _page(_orbit("omega_dot delta_n cuc cus crc crs"), common.SISA),
    4: _page(common.IOD_NAV, common.SV_ID, common.select(common.ORBIT, "cic cis"), common.CLOCK),
    5: _page(
        common.IONOSPHERE,
        common.BGD_E5A,
        common.BGD_E5B,
        *map(common.health_status, SIGNALS),
        *map(common.data_validity, SIGNALS),
        common.WEEK,
        common.TOW,
    ),
    6: _page(common.UTC, common.TOW),
    7: _page(common.IOD_A, common.ALMANAC_TIME, *_FIRST[:8]),
    8: _page(common.IOD_A, *_FIRST[8:], *_SECOND[:7]),
    9: _page(common.IOD_A, common.ALMANAC_TIME, *_SECOND[7:], *_THIRD[:5]),
    10: _page(common.IOD_A, *_THIRD[5:], common.GGTO),
}

_ALERT_BITS = Raw("bits", 192)
ALERT_PAGE = Layout(  # Table 40
    Implied("alert_page"),
    Fixed(2, 0b01),
    Part(_ALERT_BITS, _EVEN_WORD_BITS),
    Fixed(2, 0b11),
    Part(_ALERT_BITS, _ALERT_BITS.width - _EVEN_WORD_BITS),
    _RESERVED_2,
)


def layout_for(fields: Mapping[str, Any]) -> Layout:
    if "alert_page" in as_fields(fields):
        return ALERT_PAGE
    return TYPES.get(selector(fields, _WORD_TYPE), OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    """The even and the odd part, 120 bits each with their tails."""
    layout, tail = layout_for(fields), np.zeros(TAIL_BITS, np.uint8)
    checked, reserved = np.split(to_bits(layout.build(fields), layout.width), [_CHECKED_BITS])
    even, odd = np.split(append_crc(checked), [_EVEN_BITS])
    return np.concatenate((even, tail, odd, reserved, tail))


def passes(bits: Bits) -> bool:
    """The parts must be an even and then an odd one, of one page type, with a right CRC."""
    is_pair = (bits[0], bits[_PART_BITS], bits[1]) == (0, 1, bits[_PART_BITS + 1])
    return is_pair and crc_holds(_without_tails(bits)[: _CHECKED_BITS + CRC_BITS])


def parse(bits: Bits) -> Fields | None:
    if not passes(bits):
        return None
    sent = _without_tails(bits)
    reserved = sent[_CHECKED_BITS + CRC_BITS :]
    data = to_int(sent[:_CHECKED_BITS]) << len(reserved) | to_int(reserved)
    word_type = to_int(bits[2 : 2 + _WORD_TYPE.width])
    return (ALERT_PAGE if bits[1] else TYPES.get(word_type, OTHER_TYPE)).parse(data)


def word_of(fields: Mapping[str, Any]) -> int:
    """The 128 bits of a page's word."""
    even, odd = divmod(layout_for(fields).build(fields) >> _AFTER_WORD.width, 4 << _ODD_WORD_BITS)
    return even << _ODD_WORD_BITS | odd % (1 << _ODD_WORD_BITS)


def fields_of(word: int) -> Fields:
    layout = TYPES.get(word >> _WORD_BITS - _WORD_TYPE.width, OTHER_TYPE)
    even, odd = divmod(word, 1 << _ODD_WORD_BITS)
    page = layout.parse(((even << 2 | 0b10) << _ODD_WORD_BITS | odd) << _AFTER_WORD.width)
    return {name: value for name, value in page.items() if name not in _AFTER_WORD.items}


def _without_tails(bits: Bits) -> Bits:
    return bits.reshape(2, _PART_BITS)[:, :_EVEN_BITS].ravel()


def has_time(fields: Mapping[str, Any]) -> bool:
    return bool(fields.get("tow", WEEK_S) < WEEK_S and fields.get("time", VALID_TIME) == VALID_TIME)


def end_tow(fields: Fields) -> int | None:
    return (fields["tow"] + PAGE_S) % WEEK_S if has_time(fields) else None


BITS = 2 * _PART_BITS
SYNC = to_bits(0b0101100000, 10)
CODINGS = page_stages(SYNC, BITS, parts=2, inverts_g2=True)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    for number, layout in TYPES.items():
        yield f"I/NAV word type {number}", layout
    yield "I/NAV dummy and unknown word types", OTHER_TYPE
    yield "I/NAV alert page", ALERT_PAGE
