"""Bit arrays to and from integers, first bit on top."""

import numpy as np

from gnss_icd.datatypes import Bits


def to_int(bits: Bits) -> int:
    return int.from_bytes(np.packbits(bits).tobytes(), "big") >> (-len(bits) % 8)


def to_bits(value: int, width: int) -> Bits:
    packed = np.frombuffer(value.to_bytes((width + 7) // 8, "big"), np.uint8)
    return np.unpackbits(packed)[-width % 8 :]
