"""The blocks of the K = 7 convolutional code.

GNU Radio's own work in whole frames or bytes, and must be given the pairing of the symbols.
"""

from collections.abc import Iterable

import numpy as np

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.holding_block import HoldingBlock
from gnss_icd.blocks.runtime.record_streams import RECORD_ITEM, as_records
from gnss_icd.datatypes import Bits, Record, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.bits import as_bits
from gnss_icd.reception.decoding.preamble_framer import PolarityFinder
from gnss_icd.reception.decoding.track_decoders import TrackDecoders
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class convolutional_encoder(Block):
    def __init__(self) -> None:
        """The rate 1/2, K = 7 code of L5, from a state of zeros.

        In: bits, one a byte. Out: two symbols for each, G1 first.
        """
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
    def __init__(self, signal: str | Signal | None = None) -> None:
        """Decodes the rate 1/2, K = 7 code of L5, for one stream of symbols or for all satellites.

        With a `signal`, in: the stream records of overlay wipe-off. Out, on `bits`: PDUs of each
        satellite's bits, for preamble sync. Both ways of pairing the symbols are decoded and sent.

        Without one, in: soft symbols, positive for logic 0, at any scale. Out: bits, one a byte, of
        the pairing that fits. The code cannot tell a stream from its inverse, so the polarity is
        taken from the CNAV messages in it, if any. The output begins with the first message or
        after 600 bits, and then trails by 63 bits.
        """
        self._tracks = TrackDecoders(find_signal(signal)) if signal else None
        if self._tracks:
            super().__init__(RECORD_ITEM, None, publishes=["bits"])
            return
        super().__init__(np.float32, np.uint8, publishes=["bits"])
        self._decoder = convolutional.StreamDecoder()
        preambles = (e.preamble for e in MESSAGES.values() if e.is_convolutional and e.preamble)
        self._polarity = PolarityFinder(next(preambles))
        self.set_relative_rate(1, 2)

    def _produce(self, items: Soft) -> Bits:
        return self._polarity.push(self._decoder.push(items))

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not (tracks := self._tracks):
            return super()._work(inputs, outputs)
        for runs, t in tracks.runs.add(as_records(inputs[0], tracks.signal)):
            self._send(tracks.decode(runs))
            self._announce_through(t)
        self.consume(0, len(inputs[0]))
        return 0

    def _finish(self) -> None:
        if self._tracks:
            self._send(self._tracks.finish())

    def _send(self, pdus: Iterable[Record]) -> None:
        for pdu in pdus:
            # Without ticks, a run of bits may begin before the last announcement.
            self._publish("bits", pdu | {"t": max(pdu["t"], self._announced_t)})
