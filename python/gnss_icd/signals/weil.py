# SPDX-License-Identifier: GPL-3.0-or-later
"""Weil sequences (IS-GPS-800J, 3.2.2.1.1), from which several systems cut their codes."""

import functools

import numpy as np

from gnss_icd.datatypes import Bits


@functools.cache
def _legendre_sequence(prime: int) -> Bits:
    sequence = np.zeros(prime, np.uint8)
    sequence[np.arange(1, prime) ** 2 % prime] = 1
    return sequence


def weil_sequence(prime: int, index: int) -> Bits:
    legendre = _legendre_sequence(prime)
    return legendre ^ np.roll(legendre, -index)
