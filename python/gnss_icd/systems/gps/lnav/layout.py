# SPDX-License-Identifier: GPL-3.0-or-later
"""LNAV subframes (ICD-GPS-200C, 20.3.3, with the figures of IS-GPS-200D).

The layouts are Figure 20-1 without its parity bits.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.messages.items import SEMICIRCLE, Angle, Flag, Raw, Repeated, Signed, Text, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout, Part, selector
from gnss_icd.systems.gps.lnav import parity as lnav_parity

PREAMBLE = 0b10001011
PREAMBLE_BITS = 8
SUBFRAME_S = 6
SUBFRAMES = 5
PAGES = 25

_PARITY_SPARE = Fixed(2)

HEADER = Layout(  # Figure 20-2
    Fixed(PREAMBLE_BITS, PREAMBLE),
    Unsigned("tlm_message", 14, default=0),
    Flag("integrity_status"),
    Flag("tlm_reserved"),
    Unsigned("tow", 17, SUBFRAME_S, "s"),  # the time at which the subframe ends
    Flag("alert"),
    Flag("anti_spoof"),
    Unsigned("subframe", 3),
    _PARITY_SPARE,
)

_IODC = Unsigned("iodc", 10)
CLOCK = Layout(  # Table 20-I
    Unsigned("week", 10, unit="weeks"),
    Unsigned("l2_codes", 2, default=1),
    Unsigned("ura_index", 4, default=0),
    Unsigned("health", 6, default=0),
    Part(_IODC, 2),
    Flag("l2p_data_off"),
    Raw("reserved", 87, alternating=True),
    Signed("t_gd", 8, 2**-31, "s"),
    Part(_IODC, 8),
    Unsigned("t_oc", 16, 2**4, "s"),
    Signed("af2", 8, 2**-55, "s/s^2"),
    Signed("af1", 16, 2**-43, "s/s"),
    Signed("af0", 22, 2**-31, "s"),
)

ORBIT_1 = Layout(  # Table 20-III
    Unsigned("iode", 8),
    Signed("crs", 16, 2**-5, "m"),
    Signed("delta_n", 16, 2**-43 * SEMICIRCLE, "rad/s"),
    Angle("m0", 32),
    Signed("cuc", 16, 2**-29, "rad"),
    Unsigned("e", 32, 2**-33),
    Signed("cus", 16, 2**-29, "rad"),
    Unsigned("sqrt_a", 32, 2**-19, "m^0.5"),
    Unsigned("t_oe", 16, 2**4, "s"),
    Flag("long_fit_interval"),
    Unsigned("aodo", 5, 900, "s", missing=0b11111),  # 20.3.3.4.4
)

ORBIT_2 = Layout(
    Signed("cic", 16, 2**-29, "rad"),
    Angle("omega0", 32),
    Signed("cis", 16, 2**-29, "rad"),
    Angle("i0", 32),
    Signed("crc", 16, 2**-5, "m"),
    Angle("omega", 32),
    Signed("omega_dot", 24, 2**-43 * SEMICIRCLE, "rad/s"),
    Unsigned("iode", 8),
    Signed("i_dot", 14, 2**-43 * SEMICIRCLE, "rad/s"),
)

PAGE_ID = Layout(Unsigned("data_id", 2, default=1), Unsigned("sv_id", 6))  # 20.3.3.5.1.1

_ALMANAC_AF0 = Signed("af0", 11, 2**-20, "s")
ALMANAC = Layout(  # Table 20-VI
    Unsigned("e", 16, 2**-21),
    Unsigned("t_oa", 8, 2**12, "s"),
    Signed("delta_i", 16, 2**-19 * SEMICIRCLE, "rad"),
    Signed("omega_dot", 16, 2**-38 * SEMICIRCLE, "rad/s"),
    Unsigned("health", 8, default=0),
    Unsigned("sqrt_a", 24, 2**-11, "m^0.5"),
    Angle("omega0", 24),
    Angle("omega", 24),
    Angle("m0", 24),
    Part(_ALMANAC_AF0, 8),
    Signed("af1", 11, 2**-38, "s/s"),
    Part(_ALMANAC_AF0, 3),
)

IONOSPHERE_AND_UTC = Layout(  # Table 20-IX
    KLOBUCHAR,
    Signed("a1", 24, 2**-50, "s/s"),
    Signed("a0", 32, 2**-30, "s"),
    Unsigned("t_ot", 8, 2**12, "s"),
    Unsigned("wn_ot", 8, unit="weeks"),
    Signed("delta_t_ls", 8, unit="s"),
    Unsigned("wn_lsf", 8, unit="weeks"),
    Unsigned("dn", 8, unit="days"),
    Signed("delta_t_lsf", 8, unit="s"),
    Raw("reserved", 14, alternating=True),
)

HEALTH = Layout(  # 20.3.3.5.1.3, for PRN 1-24
    Unsigned("t_oa", 8, 2**12, "s"),
    Unsigned("wn_a", 8, unit="weeks"),
    Repeated(Unsigned("healths", 6, default=0), 24),
    Raw("reserved", 22, alternating=True),
)

_CONFIGURATION_RESERVED = Raw("reserved", 6)
CONFIGURATION = Layout(  # 20.3.3.5.1.4, for PRN 1-32, and the health of PRN 25-32
    Repeated(Unsigned("configurations", 4, default=0), 32),
    Part(_CONFIGURATION_RESERVED, 2),
    Repeated(Unsigned("healths", 6, default=0), 8),
    Part(_CONFIGURATION_RESERVED, 4),
)

NMCT = Layout(  # 20.3.3.5.1.9
    Unsigned("availability", 2, default=0b10),
    Repeated(Signed("erd", 6, 0.3, "m", missing=0b100000), 30),
)

SPECIAL_MESSAGE = Layout(Text("text", 22), Raw("reserved", 6, alternating=True))  # 20.3.3.5.1.8

RESERVED_PAGE = Layout(Raw("bits", 182, alternating=True))
RESERVED_SUBFRAME = Layout(Raw("bits", 190, alternating=True))

# Table 20-V
DUMMY_SV_ID = 0
ALMANAC_SV_IDS = range(1, 33)
HEALTH_SV_ID, NMCT_SV_ID, TEXT_SV_ID, IONOSPHERE_SV_ID, CONFIGURATION_SV_ID = 51, 52, 55, 56, 63
PAGE_SV_IDS = {
    4: (57, 25, 26, 27, 28, 57, 29, 30, 31, 32, 57, 62, 52,
        53, 54, 57, 55, 56, 58, 59, 57, 60, 61, 62, 63),
    5: (*range(1, 25), 51),
}  # fmt: skip


def _subframe(*body: Layout) -> Layout:
    return Layout(HEADER, *body, _PARITY_SPARE)


_SUBFRAMES = {1: _subframe(CLOCK), 2: _subframe(ORBIT_1), 3: _subframe(ORBIT_2)}
_PAGES = {
    **dict.fromkeys(ALMANAC_SV_IDS, _subframe(PAGE_ID, ALMANAC)),
    HEALTH_SV_ID: _subframe(PAGE_ID, HEALTH),
    NMCT_SV_ID: _subframe(PAGE_ID, NMCT),
    TEXT_SV_ID: _subframe(PAGE_ID, SPECIAL_MESSAGE),
    IONOSPHERE_SV_ID: _subframe(PAGE_ID, IONOSPHERE_AND_UTC),
    CONFIGURATION_SV_ID: _subframe(PAGE_ID, CONFIGURATION),
}
_OTHER_PAGE = _subframe(PAGE_ID, RESERVED_PAGE)
_OTHER_SUBFRAME = _subframe(RESERVED_SUBFRAME)


def layout_for(fields: Mapping[str, Any]) -> Layout:
    subframe = selector(fields, HEADER.items["subframe"])
    if subframe in PAGE_SV_IDS:
        return _PAGES.get(selector(fields, PAGE_ID.items["sv_id"]), _OTHER_PAGE)
    return _SUBFRAMES.get(subframe, _OTHER_SUBFRAME)


def build(fields: Mapping[str, Any]) -> Bits:
    """The 240 bits of a subframe, without parity."""
    return to_bits(layout_for(fields).build(fields), lnav_parity.SUBFRAME_DATA_BITS)


def with_default_data(subframe: Bits) -> Bits:
    """Words 3 to 10 as ones and zeros in turn, with wrong parity and two last zeros (20.3.2)."""
    bits = subframe.copy()
    bits[2 * lnav_parity.WORD_BITS :: 2], bits[2 * lnav_parity.WORD_BITS + 1 :: 2] = 1, 0
    bits[-2:] = 0
    return bits


def parse(bits: Bits) -> Fields | None:
    """The fields of 240 bits without parity, or None if the preamble is wrong."""
    data = to_int(bits)
    if data >> (lnav_parity.SUBFRAME_DATA_BITS - PREAMBLE_BITS) != PREAMBLE:
        return None
    return layout_for(_OTHER_PAGE.parse(data)).parse(data)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield from ((f"LNAV subframe {number}", layout) for number, layout in _SUBFRAMES.items())
    pages = {1: "1-32, almanac", 51: "51, health", 52: "52, NMCT", 55: "55, special message"}
    pages |= {56: "56, ionosphere and UTC", 63: "63, configuration", 0: "0 and others"}
    for sv_id, title in pages.items():
        yield f"LNAV subframes 4 and 5, SV ID {title}", _PAGES.get(sv_id, _OTHER_PAGE)
