# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC L5 subframes (5.9 and 6.1)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.page_coding import TAIL_BITS, page_stages
from gnss_icd.messages import common_fields as common
from gnss_icd.messages.items import (
    SEMICIRCLE,
    Angle,
    Choice,
    Flag,
    Item,
    Raw,
    Signed,
    Text,
    Unsigned,
    alternating_bits,
)
from gnss_icd.messages.layout import Fields, Fixed, Implied, Layout, as_fields, selector
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.systems.navic.layout import GRID_REGION

SUBFRAME_S = 12
SUBFRAMES = 4
_DATA_BITS = 262
CRC_PLACES = slice(_DATA_BITS, _DATA_BITS + CRC_BITS)
_SUBFRAME = Choice("subframe", (1, 2, 3, 4))
_MESSAGE_TYPE = Unsigned("message_type", 6)
_PRN = Unsigned("prn", 6)

HEADER = Layout(  # Figure 11
    Raw("tlm", 8),
    Unsigned("tow", 17, SUBFRAME_S, "s"),  # the time at which the subframe ends
    Flag("alert"),
    Flag("autonav"),
    _SUBFRAME,
    Raw("spare", 1),
)


def _week(name: str) -> Unsigned:
    return Unsigned(name, 10, unit="weeks")


def _time(name: str) -> Unsigned:
    return Unsigned(name, 16, 2**4, "s")


CLOCK = Layout(  # Table 11
    _week("week"),
    Signed("af0", 22, 2**-31, "s"),
    Signed("af1", 16, 2**-43, "s/s"),
    Signed("af2", 8, 2**-55, "s/s^2"),
    Unsigned("ura_index", 4, default=0),
    _time("t_oc"),
    Signed("t_gd", 8, 2**-31, "s"),
    Signed("delta_n", 22, 2**-41 * SEMICIRCLE, "rad/s"),
    Unsigned("iodec", 8),
    Raw("reserved1", 10),
    Flag("l5_health"),
    Flag("s_health"),
    *(Signed(name, 15, 2**-28, "rad") for name in ("cuc", "cus", "cic", "cis")),
    *(Signed(name, 15, 2**-4, "m") for name in ("crc", "crs")),
    Signed("i_dot", 14, 2**-43 * SEMICIRCLE, "rad/s"),
)

ORBIT = Layout(  # Table 12
    Angle("m0", 32),
    _time("t_oe"),
    Unsigned("e", 32, 2**-33),
    Unsigned("sqrt_a", 32, 2**-19, "m^0.5"),
    Angle("omega0", 32),
    Angle("omega", 32),
    Signed("omega_dot", 22, 2**-41 * SEMICIRCLE, "rad/s"),
    Angle("i0", 32),
)

DATA_SUBFRAMES = {n: Layout(HEADER, e).padded(_DATA_BITS) for n, e in ((1, CLOCK), (2, ORBIT))}


def _idle(*entries: Item) -> Layout:
    width = _DATA_BITS - Layout(HEADER, *entries).width
    return Layout(HEADER, *entries, Implied("idle"), Fixed(width, alternating_bits(width, 0)))


IDLE_SUBFRAMES = {1: _idle(_week("week")), 2: _idle()}  # 5.10.3


def _message(*entries: Item | Layout) -> Layout:
    return Layout(Layout(HEADER, _MESSAGE_TYPE, *entries).padded(_DATA_BITS - _PRN.width), _PRN)


ALMANAC = Layout(  # Table 15
    _week("wn_a"),
    Unsigned("e", 16, 2**-21),
    _time("t_oa"),
    Angle("i0", 24),
    Signed("omega_dot", 16, 2**-38 * SEMICIRCLE, "rad/s"),
    Unsigned("sqrt_a", 24, 2**-11, "m^0.5"),
    Angle("omega0", 24),
    Angle("omega", 24),
    Angle("m0", 24),
    Signed("af0", 11, 2**-20, "s"),
    Signed("af1", 11, 2**-38, "s/s"),
    Unsigned("prn_a", 6),
    Signed("isc", 8, 2**-31, "s", default=0),
)

_TIME_OFFSETS = _message(  # Tables 16 and 20
    common.time_offset(),
    common.LEAP_SECONDS,
    _time("t_ot"),
    _week("wn_ot"),
    _week("wn_lsf"),
    Unsigned("dn", 4, unit="days"),
    Signed("delta_t_lsf", 8, unit="s"),
    common.time_offset("_gnss"),
    _time("t_gnss"),
    _week("wn_gnss"),
    Unsigned("gnss_id", 3),
)

# The default is the null message's pattern.
OTHER_TYPE = _message(Raw("bits", 220, alternating=True, first_bit=0))
TYPES = {
    0: OTHER_TYPE,
    5: _message(GRID_REGION),  # Table 14
    7: _message(ALMANAC),
    9: _TIME_OFFSETS,
    11: _message(common.EOP_FROM_UTC, common.KLOBUCHAR),  # Table 17
    14: _message(  # Table 18
        Raw("reserved1", 1),
        Unsigned("prn_dc", 6),
        common.CLOCK_CORRECTION,
        common.ORBIT_CORRECTION,
        Unsigned("iodec", 8),
        Raw("reserved2", 10),
        _time("t_od"),
    ),
    18: _message(  # Table 19
        Unsigned("text_id", 4, default=0),
        Unsigned("block_count", 8, default=1),
        Unsigned("block_id", 8, default=1),
        Text("text", 25),
    ),
    26: _TIME_OFFSETS,
}


def layout_for(fields: Mapping[str, Any]) -> Layout:
    subframe = selector(fields, _SUBFRAME) + 1
    if subframe in DATA_SUBFRAMES:
        return (IDLE_SUBFRAMES if "idle" in as_fields(fields) else DATA_SUBFRAMES)[subframe]
    return TYPES.get(selector(fields, _MESSAGE_TYPE), OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    """292 bits, with the CRC and the tail."""
    word = append_crc(to_bits(layout_for(fields).build(fields), _DATA_BITS))
    return np.append(word, np.zeros(TAIL_BITS, np.uint8))


def passes(bits: Bits) -> bool:
    """Zeros have a right CRC too, but the count of the time begins at 1 (5.7)."""
    return bool(bits[:_DATA_BITS].any()) and crc_holds(bits[: _DATA_BITS + CRC_BITS])


def parse(bits: Bits) -> Fields | None:
    if not passes(bits):
        return None
    data = to_int(bits[:_DATA_BITS])
    head = OTHER_TYPE.parse(data)
    if (idle := IDLE_SUBFRAMES.get(head["subframe"])) and idle.build(idle.parse(data)) == data:
        return idle.parse(data)
    return layout_for(head).parse(data)


def end_tow(fields: Fields) -> int | None:
    """The week's last subframe counts to 604800 s, and not to 0."""
    return fields["tow"] % WEEK_S if fields["tow"] <= WEEK_S else None


BITS = _DATA_BITS + CRC_BITS + TAIL_BITS
SYNC = to_bits(0xEB90, 16)
CODINGS = page_stages(SYNC, BITS)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    for number, layout in DATA_SUBFRAMES.items():
        yield f"NavIC L5 subframe {number}", layout
        yield f"NavIC L5 idle subframe {number}", IDLE_SUBFRAMES[number]
    for number, layout in TYPES.items():
        if number != 26:
            remark = {0: " and unknown types", 9: " and 26"}.get(number, "")
            yield f"NavIC L5 type {number}{remark}", layout
