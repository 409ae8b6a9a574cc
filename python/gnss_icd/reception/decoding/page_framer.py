# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds coded pages in one satellite's symbols, by their sync pattern and their check."""

from collections.abc import Callable, Sequence

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_soft
from gnss_icd.fec.coding_stage import CodingStage, decode_all
from gnss_icd.messages.framer import Frame

# At an Es/N0 of -1 dB, where few pages decode, a true pattern still agrees better than this.
_LEAST_AGREEMENT = 0.7
# Sync is given up after this many failed pages in a row.
_FLYWHEEL_PAGES = 5


class PageFramer:
    """Its frames are soft symbols with their sync patterns, in the polarity of the broadcast."""

    def __init__(
        self,
        sync: Bits,
        codings: Sequence[CodingStage],
        passes: Callable[[Bits], bool],
        parts: int = 1,
        sync_at: int = 0,
    ) -> None:
        """Each of a page's `parts` has `sync` at `sync_at`. `passes` checks the decoded bits."""
        self._pattern, self._decodings, self._passes = to_soft(sync), codings[::-1], passes
        self._length, self._parts, self._sync_at = codings[-1].coded, parts, sync_at
        self._held = np.empty(0, np.float32)
        """From the next possible start of a page on."""
        self._misses = _FLYWHEEL_PAGES
        self._due = 0
        """Where in the held symbols the next page should start, while in sync."""

    def push(self, symbols: Soft, overlay_ends: object = None) -> list[Frame]:
        old, held = len(self._held), np.append(self._held, symbols)
        start, frames, length = 0, [], self._length
        while (found := self._next_page(held, start)) is not None:
            start, agreement = found
            page = held[start : start + length] * np.float32(-1 if agreement < 0 else 1)
            pdu = decode_all(self._decodings, page)
            has_failed = self._decodings[-1].is_check and not pdu["valid"]
            is_good = not has_failed and self._passes(pdu["payload"])
            if is_good or self._is_due(start):
                end = start + length - 1 - old
                frames.append(Frame(page, end, end, agreement < 0))
                self._misses, self._due = 0 if is_good else self._misses + 1, start + length
            start += length if is_good else 1
        start = max(start, len(held) - length + 1)
        self._held, self._due = held[start:], self._due - start
        return frames

    def _is_due(self, start: int) -> bool:
        return start == self._due and self._misses < _FLYWHEEL_PAGES

    def _next_page(self, held: Soft, first: int) -> tuple[int, float] | None:
        """The next start that is worth decoding, and its agreement with the sync pattern."""
        if len(held) - first < self._length:
            return None
        agreements = self._sync_agreements(held[first:])
        likely = np.abs(agreements) > _LEAST_AGREEMENT
        if self._misses < _FLYWHEEL_PAGES and 0 <= self._due - first < len(likely):
            likely[self._due - first] = True
        n = int(likely.argmax())
        return (first + n, float(agreements[n])) if likely[n] else None

    def _sync_agreements(self, symbols: Soft) -> Soft:
        """For each start of a whole page, from 1 (its sync patterns are there) to -1 (inverted)."""
        starts, stride = len(symbols) - self._length + 1, self._length // self._parts
        sums = np.correlate(symbols, self._pattern)
        sizes = np.correlate(abs(symbols), abs(self._pattern))
        total, size = (
            np.sum(
                [each[self._sync_at + n * stride :][:starts] for n in range(self._parts)], axis=0
            )
            for each in (sums, sizes)
        )
        agreements: Soft = total / np.maximum(size, np.finfo(np.float32).tiny)
        return agreements
