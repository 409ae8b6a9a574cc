# SPDX-License-Identifier: GPL-3.0-or-later
"""CRC-24Q (IS-GPS-705J, 20.3.5.1), which CNAV, CNAV-2 and NavIC share."""

import numpy as np

from gnss_icd._kernels import crc24q
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.records import Pdu

CRC_BITS = 24
LONGEST_CHECKED_BITS = 8192


def _crc(bits: Bits) -> int:
    return crc24q(to_int(bits).to_bytes((len(bits) + 7) // 8, "big"))


def append_crc(bits: Bits) -> Bits:
    return np.append(bits, to_bits(_crc(bits), CRC_BITS))


def crc_holds(bits: Bits) -> bool:
    """Checks bits that end with their CRC."""
    return _crc(bits) == 0


def check_crc(bits: Bits) -> Pdu:
    return {"valid": crc_holds(bits), "payload": bits[:-CRC_BITS]}
