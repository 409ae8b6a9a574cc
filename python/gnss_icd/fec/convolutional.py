"""The rate 1/2, K = 7 convolutional code of L5 (IS-GPS-705J, 3.3.3.1.1).

Both generators have an odd number of taps, so inverted symbols decode to inverted bits. Only the
message can tell the polarity.
"""

from collections.abc import Callable

import numpy as np

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits

MEMORY_BITS = 6

_GENERATORS = (to_bits(0o171, 7), to_bits(0o133, 7))
DELAY_BITS = 63
# 0.8 s on L5: more than the five constraint lengths that a traceback is usually given.
RECEIVER_DELAY_BITS = 40
# The pairing is chosen anew after each run of this many bits, by how well both have fitted lately.
_RUN_BITS = 128


def encode(bits: Bits, before: Bits | None = None) -> Bits:
    """Two symbols a bit, G1 first. `before` ends with the bits sent earlier; zeros by default."""
    history = np.zeros(MEMORY_BITS, np.uint8) if before is None else before[-MEMORY_BITS:]
    stream = np.append(history, bits)
    outputs = [np.convolve(stream, taps)[MEMORY_BITS : len(stream)] for taps in _GENERATORS]
    return np.array(np.column_stack(outputs).ravel() & 1, np.uint8)


class PairedViterbi:
    """Decodes both ways of pairing the symbols, since a receiver cannot know which is G1.

    Bit n of pairing p ends with symbol p + 2n + 1, and is decided 2 * `delay_bits` symbols later.
    """

    def __init__(self, delay_bits: int) -> None:
        self._decoders = Viterbi(delay_bits), Viterbi(delay_bits)
        self._has_started = False

    def push(self, symbols: Soft) -> list[tuple[Bits, Soft]]:
        """For each pairing, the bits decided and the growth of the path metric with each."""
        skip = not self._has_started
        self._has_started |= len(symbols) > 0
        return [each.push(symbols[skip * n :]) for n, each in enumerate(self._decoders)]

    def pending(self) -> list[Bits]:
        """For each pairing, the undecided bits along the best path."""
        return [each.pending() for each in self._decoders]


class StreamDecoder:
    """Decodes both pairings of the symbols and follows the one that fits, also after a slip."""

    def __init__(self) -> None:
        self._decoder = PairedViterbi(DELAY_BITS)
        self._pairing: int | None = None
        # Of the current run, for each pairing.
        self._bits = [np.empty(0, np.uint8)] * 2
        self._path_metrics = [np.empty(0, np.float32)] * 2
        self._given = 0
        self._recent_metrics = np.zeros(2)

    def push(self, symbols: Soft) -> Bits:
        for pairing, (bits, path_metrics) in enumerate(self._decoder.push(symbols)):
            self._bits[pairing] = np.append(self._bits[pairing], bits)
            self._path_metrics[pairing] = np.append(self._path_metrics[pairing], path_metrics)
        runs = []
        while len(self._bits[1]) >= _RUN_BITS:
            self._recent_metrics *= 0.6
            self._recent_metrics += [each[:_RUN_BITS].sum() for each in self._path_metrics]
            best = int(np.argmin(self._recent_metrics))
            # Only the first run waits for the choice.
            self._pairing = best if self._pairing is None else self._pairing
            runs.append(self._ready())
            self._pairing, self._given = best, 0
            self._bits = [each[_RUN_BITS:] for each in self._bits]
            self._path_metrics = [each[_RUN_BITS:] for each in self._path_metrics]
        return np.concatenate([*runs, self._ready()])

    def _ready(self) -> Bits:
        if self._pairing is None:
            return np.empty(0, np.uint8)
        bits = self._bits[self._pairing][self._given : _RUN_BITS]
        self._given += len(bits)
        return bits


def encode_stream(bits_at: Callable[[int, int], Bits], first: int, count: int) -> Bits:
    """Symbols from `first` on, of a code that runs on from one message into the next."""
    bits = bits_at(first // 2 - MEMORY_BITS, count // 2 + 1 + MEMORY_BITS)
    return encode(bits[MEMORY_BITS:], bits[:MEMORY_BITS])[first % 2 :][:count]
