"""Finds frames by their preamble and their check."""

import numpy as np

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.errors import InputError
from gnss_icd.fec.convolutional import RECEIVER_DELAY_BITS, PairedViterbi
from gnss_icd.messages.description import Message
from gnss_icd.messages.framer import Frame, Framer, Preamble
from gnss_icd.reception.decoding.page_framer import PageFramer

# Frames that fail their check and are still cut out on time before sync is given up. So many
# in a row are an alarm (IS-GPS-705J, 6.4.5.1.2).
_FLYWHEEL_FRAMES = 5


class PreambleSearch:
    """Frame synchronization on one satellite's bits, of either polarity."""

    def __init__(self, preamble: Preamble) -> None:
        self._preamble = preamble
        self._bits = np.empty(0, np.uint8)
        self._count = 0
        self._due: int | None = None
        self._misses = 0

    def push(self, new: Bits) -> list[tuple[int, Bits]]:
        """Each frame in its broadcast polarity, with the index in `new` of its last bit."""
        length = self._preamble.length
        self._bits = bits = np.append(self._bits[1 - length :], new)
        self._count += len(new)
        origin, starts = self._count - len(bits), []
        for start in (*self._preamble.starts(bits), None):
            limit = len(bits) - length + 1 if start is None else start
            while self._due is not None and self._due - origin < limit:
                starts.append(self._due - origin)
                self._misses += 1
                self._due = self._due + length if self._misses < _FLYWHEEL_FRAMES else None
            if start is not None:
                starts.append(start)
                self._due, self._misses = origin + start + length, 0
        old = len(bits) - len(new)
        return [
            (e + length - 1 - old, self._preamble.upright(bits[e : e + length])) for e in starts
        ]


class PreambleFramer:
    """For a message whose symbols are its bits."""

    def __init__(self, preamble: Preamble) -> None:
        self._search = PreambleSearch(preamble)

    def push(self, symbols: Soft, overlay_ends: object = None) -> list[Frame]:
        found = self._search.push((symbols < 0).astype(np.uint8))
        return [Frame(bits, end, end) for end, bits in found]

    def finish(self) -> list[Frame]:
        return []


class ConvolutionalFramer:
    """Viterbi decoder and preamble search in one, for the frame sync block."""

    def __init__(self, preamble: Preamble) -> None:
        self._decoder = PairedViterbi(RECEIVER_DELAY_BITS)
        self._searches = PreambleSearch(preamble), PreambleSearch(preamble)
        self._next_ends = [1, 2]
        """For each pairing, the last symbol of its next bit, counted from the next symbol."""

    def push(self, symbols: Soft, overlay_ends: object = None) -> list[Frame]:
        found = self._find([bits for bits, _ in self._decoder.push(symbols)])
        self._next_ends = [each - len(symbols) for each in self._next_ends]
        return [Frame(bits, end, end + 2 * RECEIVER_DELAY_BITS) for end, bits in found]

    def finish(self) -> list[Frame]:
        return [Frame(bits, end, -1) for end, bits in self._find(self._decoder.pending())]

    def _find(self, pairings: list[Bits]) -> list[tuple[int, Bits]]:
        found = []
        for n, bits in enumerate(pairings):
            found += [(self._next_ends[n] + 2 * k, e) for k, e in self._searches[n].push(bits)]
            self._next_ends[n] += 2 * len(bits)
        return found


def new_framer(message: Message) -> Framer:
    if message.framer:
        return message.framer()
    if message.page:
        return PageFramer(message.page)
    if message.preamble is None:
        raise InputError(f"the message {message.name} has neither a preamble nor a framer")
    return (ConvolutionalFramer if message.is_convolutional else PreambleFramer)(message.preamble)


class PolarityFinder:
    """Resolves the polarity of a bit stream. A frame sets it for the bits that follow.

    The start of the stream waits for the first frame, or for as long as that can take.
    """

    def __init__(self, preamble: Preamble) -> None:
        self._preamble = preamble
        self._recent = np.empty(0, np.uint8)
        self._inverted = np.uint8(0)
        self._waiting = True

    def push(self, new: Bits) -> Bits:
        length = self._preamble.length
        given = 0 if self._waiting else len(self._recent)
        bits = np.append(self._recent, new)
        turned: Bits = bits ^ self._inverted
        for start in self._preamble.starts(bits, max(len(self._recent) - length + 1, 0)):
            end = start + length
            first = 0 if self._waiting and end <= 2 * length else end
            self._inverted = bits[start] ^ self._preamble.bits[0]
            turned[first:] = bits[first:] ^ self._inverted
            self._waiting = False
        if self._waiting and len(bits) < 2 * length:
            self._recent = bits
            return bits[:0]
        self._waiting, self._recent = False, bits[1 - length :]
        return turned[given:]
