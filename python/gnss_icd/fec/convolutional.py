# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate 1/2, K = 7 convolutional code of L5 (IS-GPS-705J, 3.3.3.1.1).

Both generators have an odd number of taps, so inverted symbols decode to inverted bits. Only the
message can tell the polarity.
"""

import functools
from collections.abc import Callable

import numpy as np

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits

MEMORY_BITS = 6
ERROR_WEIGHTS = {10: 36, 12: 211, 14: 1404, 16: 11633, 18: 77433}
"""The bit errors of all wrong paths at each distance (Conan, IEEE Trans. Commun. 32, 1984)."""

_GENERATORS = (to_bits(0o171, 7), to_bits(0o133, 7))
DELAY_BITS = 63
# 0.8 s on L5: more than the five constraint lengths that a traceback is usually given.
RECEIVER_DELAY_BITS = 40


def encode(bits: Bits, before: Bits | None = None) -> Bits:
    """Two symbols a bit, G1 first. `before` ends with the bits sent earlier; zeros by default."""
    history = np.zeros(MEMORY_BITS, np.uint8) if before is None else before[-MEMORY_BITS:]
    stream = np.append(history, bits)
    symbols = np.empty((len(bits), 2), np.uint8)
    for n, taps in enumerate(_GENERATORS):
        delayed = (stream[MEMORY_BITS - age :][: len(bits)] for age in np.flatnonzero(taps))
        symbols[:, n] = functools.reduce(np.bitwise_xor, delayed)
    return symbols.ravel()


class PairedViterbi:
    """Decodes both ways of pairing the symbols, since a receiver cannot know which is G1.

    Bit n of pairing p ends with symbol p + 2n + 1, and is decided 2 * `delay_bits` symbols later.
    """

    def __init__(self, delay_bits: int) -> None:
        self._decoders = Viterbi(delay_bits), Viterbi(delay_bits)
        self._has_started = False

    def push(self, symbols: Soft) -> list[Bits]:
        """For each pairing, the bits that have been decided."""
        skip = not self._has_started
        self._has_started |= len(symbols) > 0
        return [each.push(symbols[skip * n :]) for n, each in enumerate(self._decoders)]

    def pending(self) -> list[Bits]:
        """For each pairing, the undecided bits along the best path."""
        return [each.pending() for each in self._decoders]


def encode_stream(bits_at: Callable[[int, int], Bits], first: int, count: int) -> Bits:
    """Symbols from `first` on, of a code that runs on from one message into the next."""
    bits = bits_at(first // 2 - MEMORY_BITS, count // 2 + 1 + MEMORY_BITS)
    return encode(bits[MEMORY_BITS:], bits[:MEMORY_BITS])[first % 2 :][:count]
