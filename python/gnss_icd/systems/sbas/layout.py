# SPDX-License-Identifier: GPL-3.0-or-later
"""The messages: 250 bits a second, of which 212 are data."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.messages.framer import Preamble
from gnss_icd.messages.items import Choice, Flag, Mask, Raw, Repeated, Signed, Unsigned
from gnss_icd.messages.layout import Either, Fields, Layout, Packets, selector

BITS = 250
PREAMBLES = (0x53, 0x9A, 0xC6)
"""They take turns."""
DO_NOT_USE_TYPE, MIXED_TYPE, NULL_TYPE = 0, 24, 63
FAST_TYPES = range(2, 6)
FAST_SLOTS, MIXED_SLOTS, SLOTS = 13, 6, 51
BLOCK_POINTS = 15
NOT_MONITORED, DO_NOT_USE = 14, 15
"""The last two values of `udrei`."""
DAY_STEP_S = 16

_DATA_BITS = BITS - CRC_BITS
_PREAMBLE = Unsigned("preamble", 8, default=PREAMBLES[0])
_TYPE = Unsigned("message_type", 6)
_HEADER = Layout(_PREAMBLE, _TYPE)
_IODP, _IODF, _IODI = (Unsigned(name, 2, default=0) for name in ("iodp", "iodf", "iodi"))
_PRC = Signed("prc", 12, 0.125, "m", default=0)
_UDREI = Unsigned("udrei", 4, default=NOT_MONITORED)
_SLOT = Unsigned("slot", 6, default=0)
_BAND = Unsigned("band", 4)
_TIME_OF_DAY = Unsigned("t0", 13, DAY_STEP_S, "s")


def _axes(name: str, widths: tuple[int, int], scales: tuple[float, float], unit: str) -> Layout:
    """Earth-fixed. Of each pair, the first is for x and y, and the second for z."""
    return Layout(
        *(
            Signed(name.format(axis), widths[axis == "z"], scales[axis == "z"], unit, default=0)
            for axis in "xyz"
        )
    )


def _long_term(width: int, clock_width: int) -> Layout:
    return Layout(
        _SLOT,
        Unsigned("iode", 8, default=0),
        _axes("delta_{}", (width, width), (0.125, 0.125), "m"),
        Signed("delta_af0", clock_width, 2**-31, "s", default=0),
    )


_VELOCITY_CODE = Unsigned("velocity_code", 1, default=0)
_HALF = Either(
    "long_term",
    (
        Layout(
            _VELOCITY_CODE, Packets("corrections", _long_term(9, 10), 2), _IODP, Raw("spare", 1)
        ),
        Layout(
            _VELOCITY_CODE,
            Packets(
                "corrections",
                Layout(
                    _long_term(11, 11),
                    _axes("delta_{}_dot", (8, 8), (2**-11, 2**-11), "m/s"),
                    Signed("delta_af1", 8, 2**-39, "s/s", default=0),
                    _TIME_OF_DAY,
                ),
                1,
            ),
            _IODP,
        ),
    ),
)

_GEO_NAVIGATION = Layout(
    Unsigned("iodn", 8, default=0),
    _TIME_OF_DAY,
    Unsigned("ura_index", 4),
    _axes("{}", (30, 25), (0.08, 0.4), "m"),
    _axes("{}_dot", (17, 18), (0.000625, 0.004), "m/s"),
    _axes("{}_dot_dot", (10, 10), (0.0000125, 0.0000625), "m/s^2"),
    Signed("af0", 12, 2**-31, "s"),
    Signed("af1", 8, 2**-40, "s/s"),
)
_DEGRADATION = Layout(
    *(
        Unsigned(name, width, scale, unit, default=0)
        for name, width, scale, unit in (
            ("b_rrc", 10, 0.002, "m"),
            ("c_ltc_lsb", 10, 0.002, "m"),
            ("c_ltc_v1", 10, 0.00005, "m/s"),
            ("i_ltc_v1", 9, 1, "s"),
            ("c_ltc_v0", 10, 0.002, "m"),
            ("i_ltc_v0", 9, 1, "s"),
            ("c_geo_lsb", 10, 0.0005, "m"),
            ("c_geo_v", 10, 0.00005, "m/s"),
            ("i_geo", 9, 1, "s"),
            ("c_er", 6, 0.5, "m"),
            ("c_iono_step", 10, 0.001, "m"),
            ("i_iono", 9, 1, "s"),
            ("c_iono_ramp", 10, 0.000005, "m/s"),
        )
    ),
    Flag("rss_udre"),
    Flag("rss_iono"),
    Unsigned("c_covariance", 7, 0.1, default=0),
)
_NETWORK_TIME = Layout(
    Signed("a1", 24, 2**-50, "s/s"),
    Signed("a0", 32, 2**-30, "s"),
    Unsigned("t_ot", 8, 2**12, "s"),
    Unsigned("wn_ot", 8, unit="weeks"),
    Signed("delta_t_ls", 8, unit="s"),
    Unsigned("wn_lsf", 8, unit="weeks"),
    Unsigned("dn", 8, unit="days"),
    Signed("delta_t_lsf", 8, unit="s"),
    Unsigned("utc_id", 3, default=0),
    Unsigned("gps_tow", 20, unit="s"),
    Unsigned("gps_week", 10, unit="weeks"),
    Flag("glonass_indicator"),
    Raw("glonass_offset", 24),
)
_GEO_ALMANAC = Layout(
    Unsigned("data_id", 2, default=0),
    Unsigned("prn", 8, default=0),
    Unsigned("health", 8, default=0),
    _axes("{}", (15, 9), (2600.0, 26000.0), "m"),
    _axes("{}_dot", (3, 4), (10.0, 60.0), "m/s"),
)
_POINT = Layout(
    Unsigned("givd", 9, 0.125, "m", missing=511), Unsigned("givei", 4, default=DO_NOT_USE)
)
_REGION = Layout(
    *(
        Signed(f"{name}{corner}_deg", width, unit="deg", default=0)
        for corner in (1, 2)
        for name, width in (("lat", 8), ("lon", 9))
    ),
    Flag("is_square"),
)
_FROM_ONE = tuple(range(1, 9))
_SERVICE = Layout(
    Unsigned("iods", 3, default=0),
    Choice("message_count", _FROM_ONE),
    Choice("message_number", _FROM_ONE),
    Unsigned("region_count", 3, default=0),
    Unsigned("priority", 2, default=0),
    Unsigned("delta_udrei_inside", 4, default=0),
    Unsigned("delta_udrei_outside", 4, default=0),
    Packets("regions", _REGION, 5),
)
_COVARIANCE = Layout(
    _SLOT,
    Unsigned("scale_exponent", 3, default=0),
    *(Unsigned(f"e{n}{n}", 9, default=0) for n in range(1, 5)),
    *(Signed(f"e{n}", 10, default=0) for n in (12, 13, 14, 23, 24, 34)),
)

_FAST = (_IODF, _IODP, Repeated(_PRC, FAST_SLOTS), Repeated(_UDREI, FAST_SLOTS))
_CONTENTS: dict[int, tuple[Any, ...]] = {
    1: (Mask("prns", 210), _IODP),
    **dict.fromkeys(FAST_TYPES, _FAST),
    6: (Repeated(_IODF, len(FAST_TYPES)), Repeated(_UDREI, SLOTS)),
    7: (
        Unsigned("latency", 4, unit="s", default=0),
        _IODP,
        Raw("spare", 2),
        Repeated(Unsigned("degradation_index", 4, default=15), SLOTS),
    ),
    9: (_GEO_NAVIGATION,),
    10: (_DEGRADATION,),
    12: (_NETWORK_TIME,),
    17: (Packets("almanacs", _GEO_ALMANAC, 3), Unsigned("t0", 11, 64, "s")),
    18: (Unsigned("band_count", 4), _BAND, _IODI, Mask("points", 201)),
    MIXED_TYPE: (
        Repeated(_PRC, MIXED_SLOTS),
        Repeated(_UDREI, MIXED_SLOTS),
        _IODP,
        Unsigned("block", 2),
        _IODF,
        Raw("spare", 4),
        Repeated(_HALF, 1),
    ),
    25: (Repeated(_HALF, 2),),
    26: (_BAND, Unsigned("block", 4), Packets("delays", _POINT, BLOCK_POINTS), _IODI),
    27: (_SERVICE,),
    28: (_IODP, Packets("covariances", _COVARIANCE, 2)),
}
TYPES = {kind: Layout(_HEADER, *each).padded(_DATA_BITS) for kind, each in _CONTENTS.items()}
_OTHER_TYPE = Layout(_HEADER, Raw("bits", _DATA_BITS - _HEADER.width))


def build(fields: Mapping[str, Any]) -> Bits:
    if selector(fields, _PREAMBLE) not in PREAMBLES:
        raise InputError(f"the preamble must be one of {list(PREAMBLES)}")
    layout = TYPES.get(selector(fields, _TYPE), _OTHER_TYPE)
    return append_crc(to_bits(layout.build(fields), _DATA_BITS))


def fast_corrections_within(fields: Fields) -> Fields | None:
    """A provider under test sends type 2 as type 0. One that forbids its use sends zeros."""
    data = _OTHER_TYPE.build(fields)
    return TYPES[FAST_TYPES[0]].parse(data) if data % (1 << _DATA_BITS - _HEADER.width) else None


def parse(bits: Bits) -> Fields | None:
    preamble, kind = divmod(to_int(bits[: _HEADER.width]), 1 << _TYPE.width)
    if preamble not in PREAMBLES or not crc_holds(bits):
        return None
    return TYPES.get(kind, _OTHER_TYPE).parse(to_int(bits[:_DATA_BITS]))


class _AnyPreamble(Preamble):
    """None of the three is another's inverse, so each gives the polarity."""

    _EACH = tuple(Preamble(to_bits(each, _PREAMBLE.width), BITS, crc_holds) for each in PREAMBLES)

    def upright(self, frame: Bits) -> Bits:
        inverse: Bits = frame ^ np.uint8(1)
        return inverse if to_int(inverse[: _PREAMBLE.width]) in PREAMBLES else frame

    def starts(self, bits: Bits) -> Iterator[int]:
        return iter(sorted(start for each in self._EACH for start in each.starts(bits)))


PREAMBLE = _AnyPreamble(
    to_bits(PREAMBLES[0], _PREAMBLE.width), BITS, crc_holds, is_convolutional=True
)


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    for kind, layout in TYPES.items():
        if kind not in FAST_TYPES[1:]:
            yield f"SBAS type {kind}" + (" to 5" if kind in FAST_TYPES else ""), layout
    yield "SBAS types 0, 63 and others", _OTHER_TYPE
