"""Finds CNAV messages, by their preamble and CRC, in what a Viterbi decoder gives."""

from collections.abc import Iterator

import numpy as np

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits, to_soft
from gnss_icd.messages import cnav
from gnss_icd.messages.cnav import MESSAGE_BITS
from gnss_icd.messages.lnav import PREAMBLE, PREAMBLE_BITS
from gnss_icd.reception.framer import Frame

_PREAMBLE_SIGNS = to_soft(to_bits(PREAMBLE, PREAMBLE_BITS))
# 0.8 s: more than the five constraint lengths that a traceback is usually given.
_DELAY_BITS = 40
# Messages that fail their CRC and are still cut out on time before sync is given up. So many
# in a row are an alarm (IS-GPS-705J, 6.4.5.1.2).
_FLYWHEEL_MESSAGES = 5


def _message_starts(bits: Bits, first: int) -> Iterator[int]:
    """Where, from `first` on, a whole message of either polarity begins."""
    first = max(first, 0)
    if len(bits) - first >= MESSAGE_BITS:
        heads = bits[first : len(bits) - MESSAGE_BITS + PREAMBLE_BITS]
        matches = np.abs(np.correlate(to_soft(heads), _PREAMBLE_SIGNS)) == PREAMBLE_BITS
        for start in (first + np.flatnonzero(matches)).tolist():
            if cnav.upright(bits[start : start + MESSAGE_BITS]) is not None:
                yield start


class PolarityFinder:
    """Turns bits over from the end of a message on that shows them to be inverted.

    The start of the stream waits for the first message, or for as long as that can take.
    """

    _PATIENCE = 2 * MESSAGE_BITS

    def __init__(self) -> None:
        self._recent = np.empty(0, np.uint8)
        self._inverted = np.uint8(0)
        self._waiting = True

    def push(self, new: Bits) -> Bits:
        given = 0 if self._waiting else len(self._recent)
        bits = np.append(self._recent, new)
        turned: Bits = bits ^ self._inverted
        for start in _message_starts(bits, len(self._recent) - MESSAGE_BITS + 1):
            end = start + MESSAGE_BITS
            first = 0 if self._waiting and end <= self._PATIENCE else end
            self._inverted = 1 - bits[start]
            turned[first:] = bits[first:] ^ self._inverted
            self._waiting = False
        if self._waiting and len(bits) < self._PATIENCE:
            self._recent = bits
            return bits[:0]
        self._waiting, self._recent = False, bits[1 - MESSAGE_BITS :]
        return turned[given:]


class _Pairing:
    """Decodes the symbols from `offset` on."""

    def __init__(self, offset: int) -> None:
        self._offset = self._to_skip = offset
        self._decoder = Viterbi(_DELAY_BITS)
        self._bits = np.empty(0, np.uint8)
        self._count = 0
        self._due: int | None = None
        self._misses = 0

    def push(self, symbols: Soft) -> list[tuple[int, Bits]]:
        """Each message with the number of its last symbol."""
        bits, _ = self._decoder.push(symbols[self._to_skip :])
        self._to_skip = max(self._to_skip - len(symbols), 0)
        return self._add(bits)

    def finish(self) -> list[tuple[int, Bits]]:
        return self._add(self._decoder.pending())

    def _add(self, new: Bits) -> list[tuple[int, Bits]]:
        self._bits = bits = np.append(self._bits[1 - MESSAGE_BITS :], new)
        self._count += len(new)
        origin = self._count - len(bits)
        starts = []
        for start in (*_message_starts(bits, 0), None):
            limit = len(bits) - MESSAGE_BITS + 1 if start is None else start
            while self._due is not None and self._due - origin < limit:
                starts.append(self._due - origin)
                self._misses += 1
                self._due = self._due + MESSAGE_BITS if self._misses < _FLYWHEEL_MESSAGES else None
            if start is not None:
                starts.append(start)
                self._due, self._misses = origin + start + MESSAGE_BITS, 0
        messages = [(start, bits[start : start + MESSAGE_BITS]) for start in starts]
        return [
            (self._offset + 2 * (origin + start + MESSAGE_BITS) - 1, each ^ (1 - each[:1]))
            for start, each in messages
        ]


class CnavFramer:
    """Decodes both pairings of one satellite's symbols. Frames are 300 bits, upright."""

    def __init__(self) -> None:
        self._pairings = (_Pairing(0), _Pairing(1))
        self._count = 0

    def push(self, symbols: Soft, overlay_ends: object = None) -> list[Frame]:
        first, self._count = self._count, self._count + len(symbols)
        return [
            Frame(bits, end - first, end + 2 * _DELAY_BITS - first)
            for pairing in self._pairings
            for end, bits in pairing.push(symbols)
        ]

    def finish(self) -> list[Frame]:
        return [
            Frame(bits, end - self._count, -1)
            for pairing in self._pairings
            for end, bits in pairing.finish()
        ]
