# SPDX-License-Identifier: GPL-3.0-or-later
"""The (52, 9) codes of the time of interval (IS-GPS-800J, 3.2.3.2; NavIC L1 SPS ICD, 5.2)."""

import functools
from collections.abc import Callable

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_soft

TOI_BITS = 9
TOI_SYMBOLS = 52

# No CRC covers the TOI, so the best codeword must be e^12 times as likely as the next.
_LEAST_LOG_ODDS = 12.0


class ToiCode:
    """A linear code with so few words that the decoder tries them all."""

    def __init__(
        self,
        encode: Callable[[int], Bits],
        bits: int = TOI_BITS,
        least_log_odds: float = _LEAST_LOG_ODDS,
    ) -> None:
        self._least_log_odds = least_log_odds
        self.encode = functools.cache(encode)
        self.bits = bits

    @functools.cached_property
    def _signs(self) -> Soft:
        generator = np.array([self.encode(1 << bit) for bit in range(self.bits)])
        counts = np.arange(1 << self.bits)[:, None] >> np.arange(self.bits) & 1
        return to_soft((counts @ generator % 2).astype(np.uint8))

    def scores(self, symbols: Soft) -> Soft:
        """The correlation with each count's codeword; the highest is the most likely."""
        scores: Soft = self._signs @ symbols
        return scores

    def decode(self, symbols: Soft) -> int | None:
        """The most likely count, or None if another is nearly as likely."""
        symbols = symbols / (np.max(np.abs(symbols)) or 1)
        scores = self.scores(symbols)
        second, best = np.argsort(scores)[-2:]
        amplitude = scores[best] / len(symbols)
        noise_power = max(float(np.mean(symbols**2) - amplitude**2), 0.0)
        is_sure = amplitude * (scores[best] - scores[second]) > self._least_log_odds * noise_power
        return int(best) if is_sure else None
