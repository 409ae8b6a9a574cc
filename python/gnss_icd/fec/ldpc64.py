# SPDX-License-Identifier: GPL-3.0-or-later
"""Rate 1/2 LDPC codes over GF(64), whose symbols are six bits with the top one first.

A line of a table is a row of the parity-check matrix: four columns, from 0, and their elements.
"""

import functools
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Ldpc64Decoder, gf64_product
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.ldpc import log_odds_of

_BITS = 6
_WEIGHTS = 1 << np.arange(_BITS)[::-1]
_MAX_PASSES = 100


@functools.cache
def _products() -> NDArray[np.uint8]:
    elements = range(1 << _BITS)
    return np.array([[gf64_product(a, b) for b in elements] for a in elements], np.uint8)


class Ldpc64Code:
    def __init__(self, table: Path, data_bits: int) -> None:
        self._table = table
        self.data_bits = data_bits
        self.length = 2 * data_bits

    @functools.cached_property
    def checks(self) -> list[list[int]]:
        return [[*map(int, line.split())] for line in self._table.read_text().splitlines()]

    def encode(self, bits: Bits) -> Bits:
        """The bits, then their parity."""
        terms = _products()[self._generator, bits.reshape(-1, _BITS) @ _WEIGHTS]
        parity = np.bitwise_xor.reduce(terms, axis=1)
        return np.append(bits, (parity[:, None] & _WEIGHTS > 0).astype(np.uint8))

    def decode(self, symbols: Soft) -> Bits | None:
        """The data bits, or None if no codeword is found. The symbols may have any scale."""
        codeword = self._decoder.decode(log_odds_of(symbols), _MAX_PASSES)
        return None if codeword is None else codeword[: self.data_bits]

    @functools.cached_property
    def _decoder(self) -> Ldpc64Decoder:
        return Ldpc64Decoder(self.checks, self.length // _BITS)

    @functools.cached_property
    def _generator(self) -> NDArray[np.uint8]:
        """For each parity symbol, the elements of the data symbols, by Gauss-Jordan elimination."""
        count, products = len(self.checks), _products()
        rows = np.zeros((count, 2 * count), np.uint8)
        for row, check in zip(rows, self.checks, strict=True):
            row[check[:4]] = check[4:]
        for n in range(count):
            pivot = n + int(np.flatnonzero(rows[n:, count + n])[0])
            inverse = np.argmax(products[rows[pivot, count + n]] == 1)
            unit = products[inverse, rows[pivot]]
            rows[pivot] = rows[n]
            rows ^= products[rows[:, count + n, None], unit]
            rows[n] = unit
        return rows[:, :count]
