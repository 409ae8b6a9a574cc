"""The blocks of the K = 7 convolutional code.

GNU Radio's own work in whole frames or bytes, and must be given the pairing of the symbols.
"""

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import as_bits
from gnss_icd.reception.cnav_framer import PolarityFinder


class convolutional_encoder(Block):
    """The rate 1/2, K = 7 code of L5, from a state of zeros.

    In: bits, one a byte. Out: two symbols for each, G1 first.
    """

    def __init__(self) -> None:
        super().__init__([np.uint8], [np.uint8])
        self._before = np.zeros(convolutional.MEMORY_BITS, np.uint8)
        self.set_output_multiple(2)
        self.set_relative_rate(2, 1)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        bits = as_bits(inputs[0][: len(outputs[0]) // 2])
        outputs[0][: 2 * len(bits)] = convolutional.encode(bits, self._before)
        self._before = np.append(self._before, bits)[-convolutional.MEMORY_BITS :]
        self.consume(0, len(bits))
        return 2 * len(bits)


class viterbi_decoder(Block):
    """Decodes the rate 1/2, K = 7 code of L5, and finds which symbols make a pair.

    In: soft symbols, positive for logic 0, at any scale. Out: bits, one a byte. The code cannot
    tell a stream from its inverse, so the polarity is taken from the CNAV messages in it, if any.
    The output begins with the first message or after 600 bits, and then trails by 63 bits.
    """

    def __init__(self) -> None:
        super().__init__([np.float32], [np.uint8])
        self._decoder = convolutional.StreamDecoder()
        self._polarity = PolarityFinder()
        self._unsent = np.empty(0, np.uint8)
        self.set_relative_rate(1, 2)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def _needs(self) -> int:
        return 0 if len(self._unsent) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not len(self._unsent):
            self._unsent = self._polarity.push(self._decoder.push(inputs[0]))
            self.consume(0, len(inputs[0]))
        count = min(len(self._unsent), len(outputs[0]))
        outputs[0][:count], self._unsent = self._unsent[:count], self._unsent[count:]
        return count
