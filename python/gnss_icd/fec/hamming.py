# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that correct one error: Hamming's, and the BCH code that is the same."""

from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_hard


class HammingCode:
    def __init__(self, syndromes: Sequence[int], distance: int, least_log_odds: float) -> None:
        """`syndromes` has that of an error in each bit. The check bits come last."""
        self._syndromes = np.array(syndromes)
        self._distance, self._least_log_odds = distance, least_log_odds
        self._places = np.full(1 << max(syndromes).bit_length(), -1)
        self._places[self._syndromes] = range(len(syndromes))
        self.data_bits = len(syndromes) - max(syndromes).bit_length()
        count = len(syndromes) - self.data_bits
        checks = np.unpackbits(np.arange(1 << count, dtype=np.uint8)[:, None], axis=1)[:, -count:]
        self._checks = checks[np.argsort(self._syndromes_of(checks, self.data_bits))]

    def encode(self, rows: Bits) -> Bits:
        """Each row is one word."""
        return np.hstack((rows, self._checks[self._syndromes_of(rows)]))

    def decode(self, rows: Soft) -> tuple[Bits, bool]:
        """The data bits of each row, and whether all are sure.

        So short a code takes many double errors for single ones. It therefore corrects only the
        weakest bit of a word, and doubts a word to which another is nearly as likely.
        """
        bits, odds = to_hard(rows), np.abs(rows, dtype=float)
        syndromes, is_sure = self._syndromes_of(bits), True
        # Hard decisions without an error, as in a receiver's log, need no further test.
        if not (np.count_nonzero(syndromes) or np.count_nonzero(odds - 1)):
            return bits[:, : self.data_bits], True
        # The log odds, by the signal and the noise that the frame itself shows.
        odds *= 2 * odds.mean() / (odds.var() + 1e-4 * odds.mean() ** 2 or 1)
        for row in np.flatnonzero(syndromes):
            place, sizes = self._places[syndromes[row]], np.abs(rows[row])
            if place >= 0 and np.count_nonzero(sizes <= sizes[place]) == 1:
                bits[row, place] ^= 1
                odds[row, place] *= -1
            else:
                is_sure = False
        margins = np.sort(odds, axis=1)[:, : self._distance].sum(axis=1)
        return bits[:, : self.data_bits], is_sure and bool(margins.min() > self._least_log_odds)

    def _syndromes_of(self, rows: Bits, first: int = 0) -> Bits:
        own: Bits = np.bitwise_xor.reduce(rows * self._syndromes[first:][: rows.shape[1]], axis=1)
        return own
