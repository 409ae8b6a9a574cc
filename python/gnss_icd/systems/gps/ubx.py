# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames of GPS and QZSS in a u-blox or SBF log."""

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.formats.logs.ubx_signals import whole_words
from gnss_icd.systems.gps.cnav.layout import MESSAGE_BITS
from gnss_icd.systems.gps.lnav import parity
from gnss_icd.systems.gps.lnav.layout import PREAMBLE, PREAMBLE_BITS

cnav_frame = whole_words("cnav", MESSAGE_BITS)


def lnav_frame(bits: Bits) -> tuple[str, Bits | Soft] | None:
    """The receiver has checked the parity and put the data upright, so the parity is made anew.

    An LNAV word fills the low 30 bits. Older firmware gives CNAV the same sigId.
    """
    if len(bits) != 32 * parity.WORDS:
        return None
    if to_int(bits[:PREAMBLE_BITS]) == PREAMBLE:
        return cnav_frame(bits)
    data = bits.reshape(parity.WORDS, 32)[:, 2 : 2 + parity.DATA_BITS].ravel()
    return "lnav", to_bits(parity.encode_subframe(to_int(data)), parity.SUBFRAME_BITS)
