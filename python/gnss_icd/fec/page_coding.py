"""Pages that are convolutionally coded by themselves, interleaved, and sent after a sync pattern.

Galileo OS SIS ICD, 4.1.4, and IRNSS SPS ICD, 5.2 to 5.5.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import to_soft

TAIL_BITS = convolutional.MEMORY_BITS
_ROWS = 8


@dataclass(frozen=True, eq=False)
class PageCoding:
    sync: Bits
    part_bits: int
    """With the tail of zeros that ends each part."""
    passes: Callable[[Bits], bool]
    """Checks the bits of a whole page, such as by its CRC."""
    parts: int = 1
    """Each part of a page has its own sync pattern, tail and interleaving."""
    inverts_g2: bool = False

    @property
    def bits(self) -> int:
        return self.parts * self.part_bits

    @property
    def symbols(self) -> int:
        """With the sync patterns."""
        return self.parts * len(self.sync) + 2 * self.bits

    def convolve(self, bits: Bits) -> Bits:
        symbols = convolutional.encode(bits)
        symbols[1::2] ^= self.inverts_g2
        return symbols

    def interleave(self, symbols: Bits) -> Bits:
        """Each part is written by columns, read by rows, and given its sync pattern."""
        parts = symbols.reshape(self.parts, -1, _ROWS).swapaxes(1, 2).reshape(self.parts, -1)
        return np.hstack((np.tile(self.sync, (self.parts, 1)), parts)).ravel()

    def encode(self, bits: Bits) -> Bits:
        return self.interleave(self.convolve(bits))

    def deinterleave(self, symbols: NDArray[Any]) -> NDArray[Any]:
        """It drops the sync patterns."""
        parts = symbols.reshape(self.parts, -1)[:, len(self.sync) :]
        return parts.reshape(self.parts, _ROWS, -1).swapaxes(1, 2).ravel()

    def viterbi(self, symbols: Soft) -> Bits:
        """From deinterleaved symbols."""
        parts = symbols.reshape(self.parts, -1).astype(np.float32)
        parts[:, 1::2] *= -1 if self.inverts_g2 else 1
        return np.concatenate([_decode_terminated(each) for each in parts])

    def decode(self, symbols: Soft) -> Bits:
        return self.viterbi(self.deinterleave(symbols))

    def sync_agreements(self, symbols: Soft) -> Soft:
        return sync_agreements(symbols, self.sync, self.symbols, self.parts)


def sync_agreements(symbols: Soft, sync: Bits, length: int, parts: int = 1) -> Soft:
    """For each start of a whole page, from 1 (its sync patterns are there) to -1 (inverted)."""
    starts, stride = len(symbols) - length + 1, length // parts
    if starts < 1:
        return np.empty(0, np.float32)
    pattern = to_soft(sync)
    sums, sizes = np.correlate(symbols, pattern), np.correlate(abs(symbols), abs(pattern))
    total, size = (
        np.sum([each[n * stride :][:starts] for n in range(parts)], axis=0)
        for each in (sums, sizes)
    )
    agreements: Soft = total / np.maximum(size, np.finfo(np.float32).tiny)
    return agreements


def _decode_terminated(symbols: Soft) -> Bits:
    # Sure zeros before and after the symbols tell the decoder that the register is empty there.
    zeros = np.full(2 * TAIL_BITS, 4 * np.abs(symbols).max(), np.float32)
    decoder = Viterbi(convolutional.DELAY_BITS)
    bits, _ = decoder.push(np.concatenate((zeros, symbols, zeros)))
    return np.append(bits, decoder.pending())[TAIL_BITS:-TAIL_BITS]
