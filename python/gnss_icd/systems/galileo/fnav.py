# SPDX-License-Identifier: GPL-3.0-or-later
"""F/NAV pages on E5a-I (Galileo OS SIS ICD, 4.2)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.page_coding import TAIL_BITS, page_stages
from gnss_icd.messages.items import Item, Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.systems.galileo import fields as common

PAGE_S = 10
SIGNALS = ("e5a",)
"""Those whose health it gives."""
_DATA_BITS = 214
_PAGE_TYPE = Unsigned("page_type", 6)

_FIRST, _SECOND, _THIRD = (common.almanac_items(number, SIGNALS) for number in (1, 2, 3))
SPLIT_NODE = _SECOND[5]
"""The one field that two pages share, as `omega0_2_high` and `omega0_2_low`."""
NODE_PIECES = Layout(Unsigned("omega0_2_high", 4), Unsigned("omega0_2_low", 12))
_HIGH, _LOW = NODE_PIECES.items.values()


def _page(*entries: Item | Layout) -> Layout:
    return Layout(_PAGE_TYPE, *entries).padded(_DATA_BITS)


def _orbit(names: str) -> Layout:
    return Layout(common.IOD_NAV, common.select(common.ORBIT, names))


OTHER_TYPE = _page(Raw("bits", _DATA_BITS - _PAGE_TYPE.width, alternating=True))
TYPES = {  # Tables 31 to 36
    1: _page(
        common.SV_ID,
        common.IOD_NAV,
        common.CLOCK,
        common.SISA,
        common.IONOSPHERE,
        common.BGD_E5A,
        common.health_status("e5a"),
        common.WEEK,
        common.TOW,
        common.data_validity("e5a"),
    ),
    2: _page(_orbit("m0 omega_dot e sqrt_a omega0 i_dot"), common.WEEK, common.TOW),
    3: _page(_orbit("i0 omega delta_n cuc cus crc crs t_oe"), common.WEEK, common.TOW),
    4: _page(
        _orbit("cic cis"), common.UTC, common.select(common.GGTO, "t0g a0g a1g wn0g"), common.TOW
    ),
    5: _page(common.IOD_A, common.ALMANAC_TIME, *_FIRST, *_SECOND[:5], _HIGH),
    6: _page(common.IOD_A, _LOW, *_SECOND[6:], *_THIRD),
}


def layout_for(fields: Mapping[str, Any]) -> Layout:
    return TYPES.get(selector(fields, _PAGE_TYPE), OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    """244 bits, with the CRC and the tail."""
    word = append_crc(to_bits(layout_for(fields).build(fields), _DATA_BITS))
    return np.append(word, np.zeros(TAIL_BITS, np.uint8))


def passes(bits: Bits) -> bool:
    """Zeros have a right CRC too, but there is no page type 0."""
    return bool(bits[:_DATA_BITS].any()) and crc_holds(bits[: _DATA_BITS + CRC_BITS])


def parse(bits: Bits) -> Fields | None:
    layout = TYPES.get(to_int(bits[: _PAGE_TYPE.width]), OTHER_TYPE)
    return layout.parse(to_int(bits[:_DATA_BITS])) if passes(bits) else None


def end_tow(fields: Fields) -> int | None:
    return (fields["tow"] + PAGE_S) % WEEK_S if fields.get("tow", WEEK_S) < WEEK_S else None


BITS = _DATA_BITS + CRC_BITS + TAIL_BITS
SYNC = to_bits(0b101101110000, 12)
CODINGS = page_stages(SYNC, BITS, inverts_g2=True)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    for number, layout in TYPES.items():
        yield f"F/NAV page type {number}", layout
    yield "F/NAV dummy and unknown page types", OTHER_TYPE
