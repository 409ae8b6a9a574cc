# SPDX-License-Identifier: GPL-3.0-or-later
"""Bit arrays to and from integers, first bit on top, and to soft symbols."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gnss_icd._kernels import plain_soft
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError

_DIGITS = b"0" + b"1" * 255
_SIGNS = np.array([1, -1], np.float32)


def to_int(bits: Bits) -> int:
    return int(bits.astype(np.uint8, copy=False).tobytes().translate(_DIGITS) or b"0", 2)


def to_bits(value: int, width: int) -> Bits:
    packed = np.frombuffer(value.to_bytes((width + 7) // 8, "big"), np.uint8)
    return np.unpackbits(packed)[-width % 8 :]


def to_soft(bits: Bits) -> Soft:
    return _SIGNS.take(bits)


def to_hard(symbols: Soft) -> Bits:
    return np.less(symbols, 0).view(np.uint8)


def as_bits(values: ArrayLike | None, *lengths: int) -> Bits:
    """Checks what a user gave as bits. With no `lengths`, any number will do."""
    array = _as_row(values, lengths)
    is_byte = array.dtype == np.uint8
    if array.max(initial=0) > 1 if is_byte else not np.all((array == 0) | (array == 1)):
        raise InputError("bits must be 0 or 1, one a byte")
    return array.astype(np.uint8)


def as_soft(values: ArrayLike | None, *lengths: int) -> Soft:
    """Takes floats for soft symbols, and integers for bits. What is not finite becomes zero."""
    if (plain := plain_soft(values)) is not None and (not lengths or len(plain) in lengths):
        return plain
    array = _as_row(values, lengths)
    if array.dtype.kind != "f":
        return to_soft(as_bits(array))
    return np.where(np.abs(array) < 1e30, array, 0).astype(np.float32)


def _as_row(values: ArrayLike | None, lengths: tuple[int, ...]) -> NDArray[Any]:
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "buif":
        raise InputError("a vector of bits or real symbols is needed")
    if lengths and len(array) not in lengths:
        raise InputError(f"{' or '.join(map(str, lengths))} values are needed, not {len(array)}")
    return array
