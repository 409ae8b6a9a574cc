"""The blocks of the K = 7 convolutional code.

GNU Radio's own work in whole frames or bytes, and must be given the pairing of the symbols.
"""

import numpy as np

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.blocks.holding_block import HoldingBlock
from gnss_icd.datatypes import Bits, Soft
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


class viterbi_decoder(HoldingBlock):
    """Decodes the rate 1/2, K = 7 code of L5, and finds which symbols make a pair.

    In: soft symbols, positive for logic 0, at any scale. Out: bits, one a byte. The code cannot
    tell a stream from its inverse, so the polarity is taken from the CNAV messages in it, if any.
    The output begins with the first message or after 600 bits, and then trails by 63 bits.
    """

    def __init__(self) -> None:
        super().__init__(np.float32, np.uint8)
        self._decoder = convolutional.StreamDecoder()
        self._polarity = PolarityFinder()
        self.set_relative_rate(1, 2)

    def _produce(self, items: Soft) -> Bits:
        return self._polarity.push(self._decoder.push(items))
