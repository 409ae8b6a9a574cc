# SPDX-License-Identifier: GPL-3.0-or-later
"""CRC-24Q (IS-GPS-705J, 20.3.5.1), which CNAV, CNAV-2 and NavIC share."""

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits, to_int
from gnss_icd.records import Pdu

CRC_BITS = 24
LONGEST_CHECKED_BITS = 8192

_POLYNOMIAL = 0x1864CFB


def _remainder(value: int) -> int:
    while (excess := value.bit_length() - CRC_BITS - 1) >= 0:
        value ^= _POLYNOMIAL << excess
    return value


_OF_BYTES = [_remainder(byte << CRC_BITS) for byte in range(256)]


def _crc(bits: Bits) -> int:
    return crc_of_bytes(to_int(bits).to_bytes((len(bits) + 7) // 8, "big"))


def crc_of_bytes(data: bytes | bytearray) -> int:
    crc = 0
    for byte in data:
        crc = (crc & 0xFFFF) << 8 ^ _OF_BYTES[crc >> 16 ^ byte]
    return crc


def append_crc(bits: Bits) -> Bits:
    return np.append(bits, to_bits(_crc(bits), CRC_BITS))


def crc_holds(bits: Bits) -> bool:
    """Checks bits that end with their CRC."""
    return _crc(bits) == 0


def check_crc(bits: Bits) -> Pdu:
    return {"valid": crc_holds(bits), "payload": bits[:-CRC_BITS]}
