# SPDX-License-Identifier: GPL-3.0-or-later
"""C/NAV pages, each of which carries one encoded page of a HAS message."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds
from gnss_icd.fec.page_coding import TAIL_BITS, page_stages
from gnss_icd.messages.items import Choice, Raw, Unsigned
from gnss_icd.messages.layout import Fields, Layout

OCTETS = 53
TEST, OPERATIONAL, DO_NOT_USE = 0, 1, 3
CORRECTIONS_TYPE = 1
_HEADER = Layout(
    Unsigned("status", 2, default=OPERATIONAL),
    Raw("reserved_header", 2),
    Unsigned("message_type", 2, default=CORRECTIONS_TYPE),
    Unsigned("message_id", 5),
    Choice("message_size", tuple(range(1, 33)), "pages"),
    Unsigned("page_id", 8),
)
DUMMY = _HEADER.parse(0xAF3BC3)
"""The header of a page that carries nothing."""
LAYOUT = Layout(Raw("reserved", 14), _HEADER, Raw("octets", 8 * OCTETS))

BITS = LAYOUT.width + CRC_BITS + TAIL_BITS
SYNC = to_bits(0b1011011101110000, 16)
CODINGS = page_stages(SYNC, BITS, inverts_g2=True)


def build(fields: Mapping[str, Any]) -> Bits:
    """492 bits, with the CRC and the tail."""
    word = append_crc(to_bits(LAYOUT.build(fields), LAYOUT.width))
    return np.append(word, np.zeros(TAIL_BITS, np.uint8))


def passes(bits: Bits) -> bool:
    """Zeros have a right CRC too, but there is no page ID 0."""
    return bool(bits[: LAYOUT.width].any()) and crc_holds(bits[: LAYOUT.width + CRC_BITS])


def parse(bits: Bits) -> Fields | None:
    return LAYOUT.parse(to_int(bits[: LAYOUT.width])) if passes(bits) else None
