"""Reads 18 s frames that are too weak alone, with the help of those before them.

A frame is known by its metadata's "prn", "track" and "period". One without them stands alone.
"""

from typing import Any

import numpy as np

from gnss_icd.datatypes import Bits, Record, Soft
from gnss_icd.fec.bch import ToiCode
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.messages.long_frame import FRAME_S, FRAMES_IN_INTERVAL, LongFrame

_MOST_FRAMES = 8


def _origin(metadata: Record) -> tuple[Any, Any, Any] | None:
    prn, track, period = (metadata.get(key) for key in ("prn", "track", "period"))
    return (prn, track, period) if all(isinstance(e, int) for e in (prn, track, period)) else None


class ToiMemory:
    """An uncertain TOI is accepted if it follows the most likely TOI of the frame before."""

    def __init__(self, frame: LongFrame, code: ToiCode) -> None:
        self._frame = frame
        self._code = code
        self._expected: dict[int, tuple[int, int, int]] = {}

    def decode(self, symbols: Soft, metadata: Record) -> int | None:
        toi = self._code.decode(symbols)
        if not (origin := _origin(metadata)) or not symbols.any():
            return toi
        prn, track, period = origin
        likeliest = int(np.argmax(self._code.scores(symbols)))
        follows = self._expected.get(prn) == (track, period, likeliest)
        self._expected[prn] = (
            track,
            period + FRAME_SYMBOLS,
            self._frame.toi_at(likeliest * FRAME_S),
        )
        return likeliest if follows else toi


class SubframeCombiner:
    """Subframe 2 repeats until its two hours end, so the symbols of failed frames add up."""

    def __init__(self, code: LdpcCode) -> None:
        self._code = code
        self._failed: dict[int, list[tuple[int, int, Soft]]] = {}

    def decode(self, symbols: Soft, metadata: Record) -> Bits | None:
        bits = self._code.decode(symbols)
        if not (origin := _origin(metadata)):
            return bits
        prn, track, period = origin
        earlier = [each for each in self._failed.pop(prn, []) if each[0] == track]
        toi = metadata.get("toi")
        if bits is None and isinstance(toi, int):
            # The ITOW of an earlier interval would decode just as well, and be two hours wrong.
            interval_start = period - (toi - 1) % FRAMES_IN_INTERVAL * FRAME_SYMBOLS
            repeats = [each[2] for each in earlier if interval_start <= each[1] < period]
            bits = self._code.decode(sum(repeats, symbols)) if repeats else None
        if bits is None:
            self._failed[prn] = [*earlier, (track, period, symbols)][-_MOST_FRAMES:]
        return bits
