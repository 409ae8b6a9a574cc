# SPDX-License-Identifier: GPL-3.0-or-later
"""CNAV messages (IS-GPS-705J, 20.3.3), and the types 1-5 of IS-GPS-705 of 2003."""

from collections.abc import Iterator, Mapping
from typing import Any

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.messages import common_fields as common
from gnss_icd.messages.items import Flag, Item, Raw, Text, Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout, selector
from gnss_icd.signals.description import Signal
from gnss_icd.systems.gps.civil import parts
from gnss_icd.systems.gps.cnav import layout_2003 as cnav_2003
from gnss_icd.systems.gps.lnav.layout import PREAMBLE, PREAMBLE_BITS

MESSAGE_S = 6
"""On L5, and the unit of the time of week on every signal."""
MESSAGE_BITS = 300
DATA_BITS = 276
PRN_MODULUS = 64
"""QZSS sends the low six bits of its PRN."""
DEFAULT_TYPE = 0
CLOCK_TYPES = range(30, 38)

HEADER = Layout(
    Fixed(PREAMBLE_BITS, PREAMBLE),
    Unsigned("prn", 6),
    Unsigned("message_type", 6),
    Unsigned("tow", 17, MESSAGE_S, "s"),  # the time at which the message ends
    Flag("alert"),
)

CLOCK = Layout(
    common.reference_time("t_op"), parts.URA_NED, common.reference_time("t_oc"), parts.CLOCK
)


def _message(*entries: Item | Layout) -> Layout:
    return Layout(HEADER, *entries).padded(DATA_BITS)


OTHER_TYPE = _message(Raw("bits", DATA_BITS - HEADER.width, alternating=True))
EOP_FROM_UTC = _message(CLOCK, common.EOP_FROM_UTC)
TYPES = {
    DEFAULT_TYPE: OTHER_TYPE,
    **{number: _message(body) for number, body in cnav_2003.BODIES.items()},
    10: _message(
        common.week("week"),
        parts.HEALTH,
        common.reference_time("t_op"),
        parts.URA_ED,
        common.reference_time("t_oe"),
        parts.ORBIT_1,
        Flag("integrity_status"),
        Flag("l2c_phasing"),
    ),
    11: _message(common.reference_time("t_oe"), parts.ORBIT_2),
    12: _message(parts.reduced_almanacs(7, prn_bits=6)),
    13: _message(parts.corrections(parts.CLOCK_PACKET, 6)),
    14: _message(parts.corrections(parts.ORBIT_PACKET, 2)),
    15: _message(Text("text", 29), parts.TEXT_PAGE),
    30: _message(
        CLOCK, parts.group_delays("t_gd"), parts.OTHER_SIGNALS_ISC, common.KLOBUCHAR, parts.WN_OP
    ),
    31: _message(CLOCK, parts.reduced_almanacs(4, prn_bits=6)),
    32: _message(CLOCK, common.EOP_FROM_GPS),
    33: _message(CLOCK, parts.UTC),
    34: _message(CLOCK, parts.corrections(parts.PAIR_PACKET, 1)),
    35: _message(CLOCK, parts.GGTO_TIME, parts.GGTO_GNSS_ID, parts.GGTO),
    36: _message(CLOCK, Text("text", 18), parts.TEXT_PAGE),
    37: _message(CLOCK, parts.midi_almanac(prn_bits=6)),
    40: _message(parts.integrity_support(filler_bits=93)),
}


def message_s(signal: Signal) -> int:
    """The duration of a message, at two symbols a bit."""
    return int(2 * MESSAGE_BITS * signal.symbol_s)


def layout_for(fields: Mapping[str, Any]) -> Layout:
    number = selector(fields, HEADER.items["message_type"])
    if number == 32 and parts.counts_ut1_from_utc(fields):
        return EOP_FROM_UTC
    return TYPES.get(number, OTHER_TYPE)


def build(fields: Mapping[str, Any]) -> Bits:
    """The 276 bits of a message, without its CRC."""
    return to_bits(layout_for(fields).build(fields), DATA_BITS)


def parse(bits: Bits) -> Fields | None:
    """The fields of 276 bits without CRC, or None if the preamble is wrong."""
    if to_int(bits[:PREAMBLE_BITS]) != PREAMBLE:
        return None
    data = to_int(bits)
    return parts.with_meaning_of_ut1(layout_for(OTHER_TYPE.parse(data)).parse(data))


def titled_layouts() -> Iterator[tuple[str, Layout]]:
    for number, layout in TYPES.items():
        remark = " and unknown types" if number == 0 else " of 2003" if number <= 5 else ""
        yield f"CNAV type {number}{remark}", layout
    yield "CNAV type 32, from UTC", EOP_FROM_UTC
