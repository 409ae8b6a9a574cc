# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate 1/2 LDPC codes (IS-GPS-800J, 3.2.3.4; NavIC L1 SPS ICD, 5.3).

A line of a table is a row of the parity-check matrix: the columns, from 0, that hold a 1.
"""

import functools
from pathlib import Path

import numpy as np

from gnss_icd._kernels import LdpcDecoder
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_int

_MAX_PASSES = 100
# The log odds of a symbol of RMS size where the codes begin to fail, at an Eb/N0 of 1.7 dB or with
# 7% of hard symbols wrong. A better signal decodes with these too, so no estimate is needed.
_SOFT_LOG_ODDS = 3.8
_HARD_LOG_ODDS = 2.6


def log_odds_of(symbols: Soft) -> Soft:
    sizes = np.abs(symbols[symbols != 0], dtype=float)
    if not len(sizes):
        return np.zeros(len(symbols), np.float32)
    log_odds = _HARD_LOG_ODDS if np.ptp(sizes) == 0 else _SOFT_LOG_ODDS
    beliefs: Soft = (symbols.astype(float) * (log_odds / np.sqrt(np.mean(sizes**2)))).astype("f4")
    return beliefs


class LdpcCode:
    def __init__(self, table: Path, data_bits: int) -> None:
        self._table = table
        self.data_bits = data_bits
        self.length = 2 * data_bits

    @functools.cached_property
    def checks(self) -> list[list[int]]:
        lines = self._table.read_text().splitlines()
        return [[int(column) for column in line.split()] for line in lines]

    def encode(self, bits: Bits) -> Bits:
        """The bits, then their parity."""
        data = to_int(bits)
        parity = [(data & mask).bit_count() & 1 for mask in self._parity_masks]
        return np.append(bits, np.array(parity, np.uint8))

    def decode(self, symbols: Soft) -> Bits | None:
        """The data bits, or None if no codeword is found. The symbols may have any scale."""
        codeword = self._decoder.decode(log_odds_of(symbols), _MAX_PASSES)
        return None if codeword is None else codeword[: self.data_bits]

    @functools.cached_property
    def _decoder(self) -> LdpcDecoder:
        return LdpcDecoder(self.checks, self.length)

    @functools.cached_property
    def _parity_masks(self) -> list[int]:
        """For each parity bit, the data bits that it sums, by Gauss-Jordan elimination."""
        rows = [sum(1 << self.length - 1 - column for column in check) for check in self.checks]
        for n in range(self.data_bits):
            bit = 1 << self.data_bits - 1 - n
            pivot = rows.pop(next(k for k in range(n, len(rows)) if rows[k] & bit))
            rows = [row ^ pivot if row & bit else row for row in rows]
            rows.insert(n, pivot)
        return [row >> self.data_bits for row in rows]
