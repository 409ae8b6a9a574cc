"""The rate 1/2, K = 7 convolutional code of L5 (IS-GPS-705J, 3.3.3.1.1).

Both generators have an odd number of taps, so inverted symbols decode to inverted bits. Only the
message can tell the polarity.
"""

import numpy as np

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_bits

MEMORY_BITS = 6

_GENERATORS = (to_bits(0o171, 7), to_bits(0o133, 7))
_DELAY_BITS = 63
# The pairing is chosen for each run of this many bits, by how both fit it and its neighbours.
_RUN_BITS = 128


def encode(bits: Bits, before: Bits | None = None) -> Bits:
    """Two symbols a bit, G1 first. `before` ends with the bits sent earlier; zeros by default."""
    history = np.zeros(MEMORY_BITS, np.uint8) if before is None else before[-MEMORY_BITS:]
    stream = np.append(history, bits)
    outputs = [np.convolve(stream, taps)[MEMORY_BITS : len(stream)] for taps in _GENERATORS]
    return (np.column_stack(outputs).ravel() & 1).astype(np.uint8)


class StreamDecoder:
    """Decodes both pairings of the symbols and follows the one that fits, also after a slip."""

    def __init__(self) -> None:
        self._decoders = [Viterbi(_DELAY_BITS), Viterbi(_DELAY_BITS)]
        self._bits = [np.empty(0, np.uint8)] * 2
        self._misfits = [np.empty(0, np.float32)] * 2
        self._earlier_misfits = np.zeros(2)
        self._started = False

    def push(self, symbols: Soft) -> Bits:
        for pairing, decoder in enumerate(self._decoders):
            bits, misfits = decoder.push(symbols if self._started else symbols[pairing:])
            self._bits[pairing] = np.append(self._bits[pairing], bits)
            self._misfits[pairing] = np.append(self._misfits[pairing], misfits)
        self._started |= len(symbols) > 0
        runs = [np.empty(0, np.uint8)]
        while len(self._bits[1]) >= 2 * _RUN_BITS:
            runs.append(self._bits[self._best_pairing()][:_RUN_BITS])
            self._earlier_misfits /= 2
            self._earlier_misfits += [each[:_RUN_BITS].sum() for each in self._misfits]
            self._bits = [each[_RUN_BITS:] for each in self._bits]
            self._misfits = [each[_RUN_BITS:] for each in self._misfits]
        return np.concatenate(runs)

    def finish(self) -> Bits:
        """The bits that are still held when the input ends."""
        pairing = self._best_pairing()
        return np.append(self._bits[pairing], self._decoders[pairing].pending())

    def _best_pairing(self) -> int:
        count = min(len(self._misfits[1]), 2 * _RUN_BITS)
        ahead = [each[:count].sum() for each in self._misfits]
        return int(np.argmin(self._earlier_misfits + ahead))
