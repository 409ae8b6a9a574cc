# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds LNAV subframes in one satellite's bits."""

import numpy as np
from numpy.typing import NDArray

from gnss_icd.fec.bits import to_bits
from gnss_icd.messages.framer import Frame
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav import parity as lnav_parity
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_BITS, SUBFRAME_DATA_BITS

_ALL_ONES = (1 << SUBFRAME_BITS) - 1
_INVERTED_PREAMBLE = lnav.PREAMBLE ^ 0xFF
# Subframes with an unreadable header that are still cut out on time before sync is given up.
_FLYWHEEL_SUBFRAMES = 3


class LnavFramer:
    """Every word passes parity, so a data word that looks like a preamble can pass for a start.

    A subframe is taken at once only if no other word in it could be the start. Otherwise it waits
    until the next one shows the time running on.
    """

    def __init__(self) -> None:
        self._window = 0
        self._count = 0
        self._unconfirmed: dict[int, tuple[int, int]] = {}
        self._due = -1
        self._misses = 0

    def push(self, symbols: NDArray[np.float32], overlay_ends: object = None) -> list[Frame]:
        """Takes soft symbols, positive for logic 0. Frames have the broadcast's polarity."""
        frames = []
        first = self._count + 1
        for bit in (symbols < 0).tolist():
            self._window = (self._window << 1 | bit) & _ALL_ONES
            self._count += 1
            top = self._window >> (SUBFRAME_BITS - lnav.PREAMBLE_BITS)
            starts = top in (lnav.PREAMBLE, _INVERTED_PREAMBLE) and self._count >= SUBFRAME_BITS
            if starts or self._count == self._due:
                inverted = top == _INVERTED_PREAMBLE
                for end, bits in self._examine(inverted):
                    upright, now = to_bits(bits, SUBFRAME_BITS), self._count
                    frames.append(
                        Frame(upright, end - first, now - first, inverted if end == now else None)
                    )
        return frames

    def _examine(self, inverted: bool) -> list[tuple[int, int]]:
        now = self._count
        bits = self._window ^ _ALL_ONES if inverted else self._window
        data, checks = lnav_parity.decode_subframe(bits)
        tow = _tow_in_header(data) if all(checks[:2]) else None

        if now == self._due:
            self._misses = 0 if tow is not None else self._misses + 1
            self._due = now + SUBFRAME_BITS if self._misses < _FLYWHEEL_SUBFRAMES else -1
            return [(now, bits)]
        if tow is None:
            return []

        before = now - SUBFRAME_BITS
        earlier = self._unconfirmed.get(before)
        if earlier and (earlier[0] + lnav.SUBFRAME_S) % WEEK_S == tow:
            found = [(before, earlier[1]), (now, bits)]
        elif all(checks) and not _has_inner_start(data):
            found = [(now, bits)]
        else:
            self._unconfirmed = {
                end: each for end, each in self._unconfirmed.items() if end > before
            }
            self._unconfirmed[now] = (tow, bits)
            return []
        self._due, self._misses, self._unconfirmed = now + SUBFRAME_BITS, 0, {}
        return found


def _tow_in_header(data: int) -> int | None:
    """The time in the first two words of a subframe's data, if they can be a TLM and a HOW."""
    if data >> (SUBFRAME_DATA_BITS - lnav.PREAMBLE_BITS) != lnav.PREAMBLE:
        return None
    header = lnav.HEADER.parse(data >> (SUBFRAME_DATA_BITS - lnav.HEADER.width))
    tow: int = header["tow"]
    expected_subframe = (tow // lnav.SUBFRAME_S - 1) % lnav.SUBFRAMES + 1
    return tow if tow < WEEK_S and header["subframe"] == expected_subframe else None


def _has_inner_start(data: int) -> bool:
    mask = (1 << SUBFRAME_DATA_BITS) - 1
    *inner, last = (data << lnav_parity.DATA_BITS * n & mask for n in range(1, lnav_parity.WORDS))
    # The last word's HOW has not arrived yet, so its preamble alone must count.
    last_may_start = last >> (SUBFRAME_DATA_BITS - lnav.PREAMBLE_BITS) == lnav.PREAMBLE
    return last_may_start or any(_tow_in_header(shifted) is not None for shifted in inner)
