# SPDX-License-Identifier: GPL-3.0-or-later
"""NavIC L1 frames (NavIC L1 SPS ICD, 5.8 and 6)."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from gnss_icd.fec.bch import TOI_SYMBOLS, ToiCode
from gnss_icd.fec.registers import polynomial_register
from gnss_icd.messages import common_fields as common
from gnss_icd.messages.items import (
    SEMICIRCLE,
    Angle,
    Flag,
    Item,
    Raw,
    Signed,
    Unsigned,
    alternating_bits,
)
from gnss_icd.messages.layout import Fields, Fixed, Implied, Layout, Packets, selector
from gnss_icd.messages.long_frame import ITOW, SUBFRAME3_DATA_BITS, LongFrame, Subframe
from gnss_icd.messages.long_frame_coding import FRAMES_IN_INTERVAL

FIRST_GPS_WEEK = 1024
"""The GPS week in which NavIC's week 0 lies (5.6)."""
A_REF_M = 42_164_200
PRN_MODULUS = 64
DATA_SET_S = 2 * 3600
GRID_REGIONS = 6
GRID_POINTS_IN_REGION = 15

_TIME = Layout(common.week("week"), ITOW, Flag("alert"))  # Figure 21
_PRN = Unsigned("prn", 6)
_IDLE_BITS = 548

SUBFRAME2 = Layout(  # Table 13
    _TIME,
    Flag("l1_health"),
    Unsigned("iodec", 4),
    Signed("ura_index", 5, default=0),
    common.reference_time("t_oe"),
    Signed("delta_a", 26, 2**-9, "m"),
    Signed("a_dot", 26, 2**-21, "m/s"),
    Signed("delta_n", 19, 2**-44 * SEMICIRCLE, "rad/s"),
    common.ANOMALY_AND_SHAPE,
    Angle("omega0", 33),
    Signed("omega_dot", 25, 2**-44 * SEMICIRCLE, "rad/s"),
    Angle("i0", 33),
    common.SMALL_CORRECTIONS,
    Signed("af0", 29, 2**-35, "s"),
    Signed("af1", 22, 2**-50, "s/s"),
    Signed("af2", 15, 2**-66, "s/s^2"),
    Signed("t_gd", 12, 2**-35, "s"),
    Signed("isc_l1p_or_s", 12, 2**-35, "s"),
    Signed("isc_l1d", 12, 2**-35, "s"),
    Unsigned("rsf", 1),
    Raw("reserved", 3),
    _PRN,
)
IDLE_SUBFRAME2 = Layout(  # 5.9.3
    common.week("week"),
    ITOW,
    Implied("idle"),
    Implied("alert"),
    Fixed(1, 1),
    Fixed(_IDLE_BITS, alternating_bits(_IDLE_BITS, first_bit=0)),
    _PRN,
)

MESSAGE_HEADER = Layout(Unsigned("message_type", 6), Flag("invalid"))  # Figure 22


def _message(*entries: Item | Layout) -> Layout:
    return Layout(MESSAGE_HEADER, *entries).padded(SUBFRAME3_DATA_BITS)


KLOBUCHAR = Layout(  # Table 17
    Signed("alpha0", 8, 2**-30, "s"),
    Signed("alpha1", 8, 2**-27, "s/semicircle"),
    Signed("alpha2", 10, 2**-24, "s/semicircle^2"),
    Signed("alpha3", 12, 2**-24, "s/semicircle^3"),
    Signed("beta0", 8, 2.0**11, "s"),
    Signed("beta1", 8, 2.0**14, "s/semicircle"),
    Signed("beta2", 11, 2.0**16, "s/semicircle^2"),
    Signed("beta3", 14, 2.0**16, "s/semicircle^3"),
)

_GRID_POINT = Layout(Unsigned("givei", 4, default=15), Unsigned("givd", 9, 0.125, "m", missing=511))
GRID_REGION = Layout(  # Table 15
    Unsigned("regions_masked", 10),
    Unsigned("region_id", 4),
    Packets("points", _GRID_POINT, GRID_POINTS_IN_REGION),
    Unsigned("iodi", 3, default=0),
)
_GNSS_OFFSET = Layout(
    Unsigned("gnss_id", 3, default=0), Flag("valid"), common.time_offset(terms=2, default=0)
)

# The default is the idle pattern.
OTHER_TYPE = _message(
    Raw("bits", SUBFRAME3_DATA_BITS - MESSAGE_HEADER.width, alternating=True, first_bit=0)
)
TYPES = {
    0: OTHER_TYPE,
    5: _message(GRID_REGION),
    6: _message(  # Table 16
        common.week("wn_a"),
        Unsigned("e", 20, 2**-21),
        Unsigned("t_oa", 16, 2**4, "s"),
        Angle("i0", 24),
        Signed("omega_dot", 19, 2**-38 * SEMICIRCLE, "rad/s"),
        Unsigned("sqrt_a", 24, 2**-11, "m^0.5"),
        Angle("omega0", 24),
        Angle("omega", 24),
        Angle("m0", 24),
        Signed("af0", 14, 2**-20, "s"),
        Signed("af1", 11, 2**-38, "s/s"),
        Unsigned("prn_a", 6),
    ),
    10: _message(  # Table 17
        common.EOP_FROM_UTC,
        KLOBUCHAR,
        Unsigned("max_lon_deg", 6, 10, "deg"),
        Unsigned("min_lon_deg", 6, 10, "deg"),
        Signed("max_lat_deg", 5, 10, "deg"),
        Signed("min_lat_deg", 5, 10, "deg"),
        Unsigned("iodk", 2, default=0),
    ),
    17: _message(  # Table 18
        Unsigned("iodt", 3, default=0),
        Unsigned("t_ot", 8, 3600, "s"),
        common.week("wn_ot"),
        common.LEAP_SECONDS,
        common.NEXT_LEAP_SECOND,
        common.time_offset(),
        Flag("npli_valid"),
        common.time_offset("_npli", default=0),
        Packets("gnss_offsets", _GNSS_OFFSET, 3),
    ),
}


def grid_point_deg(region: int, index: int) -> tuple[float, float]:
    """Latitude and longitude (Table 24)."""
    row, column = divmod(GRID_POINTS_IN_REGION * region + index, 10)
    return 5.0 * row, 60.0 + 5 * column


def _subframe2_layout(fields: Mapping[str, Any]) -> Layout:
    return IDLE_SUBFRAME2 if "idle" in fields else SUBFRAME2


def _parse_subframe2(data: int) -> Fields:
    idle = IDLE_SUBFRAME2.parse(data)
    return idle if IDLE_SUBFRAME2.build(idle) == data else SUBFRAME2.parse(data)


def message_layout(fields: Mapping[str, Any]) -> Layout:
    number, invalid = (selector(fields, item) for item in MESSAGE_HEADER.items.values())
    return OTHER_TYPE if invalid else TYPES.get(number, OTHER_TYPE)


_TOI_CODE = ToiCode(lambda toi: polynomial_register(0o1767, toi, TOI_SYMBOLS))  # 5.2

FRAME = LongFrame(
    _TOI_CODE,
    Path(__file__).parent / "tables" / "navic-l1",
    Subframe(_subframe2_layout, _parse_subframe2),
    Subframe(message_layout, lambda data: message_layout(OTHER_TYPE.parse(data)).parse(data)),
    last_toi=FRAMES_IN_INTERVAL,
)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    yield "NavIC subframe 2", SUBFRAME2
    yield "NavIC idle subframe 2", IDLE_SUBFRAME2
    for number, layout in TYPES.items():
        yield f"NavIC type {number}{', unknown and invalid types' * (number == 0)}", layout
