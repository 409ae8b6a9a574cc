"""The bases of blocks that work a frame at a time.

A transmitter's stages take streams, because only a stream holds back a source that never ends.
A receiver's take PDUs, which say whose frame it is and when it came.
"""

from collections.abc import Callable, Sequence

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.message_block import MessageBlock
from gnss_icd.datatypes import Bits, Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits


class StreamStage(Block):
    """Turns each `taken` bits into `given`, from the first bit of the stream on."""

    def __init__(self, convert: Callable[[Bits], Bits], taken: int, given: int) -> None:
        super().__init__([np.uint8], [np.uint8])
        self._convert, self._taken, self._given = convert, taken, given
        self.set_output_multiple(given)
        self.set_relative_rate(given, taken)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def _needs(self) -> int:
        return self._taken

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        frames = min(len(inputs[0]) // self._taken, len(outputs[0]) // self._given)
        for n, frame in enumerate(inputs[0][: frames * self._taken].reshape(frames, self._taken)):
            outputs[0][n * self._given :][: self._given] = self._convert(as_bits(frame))
        self.consume(0, frames * self._taken)
        return frames * self._given


class FrameStage(MessageBlock):
    """A subclass overrides `_convert`. A message for which that raises InputError is dropped."""

    def __init__(self, takes: str = "frames", publishes: str = "frames") -> None:
        super().__init__(takes=[takes], publishes=[publishes])
        self._port = publishes

    def _convert(self, record: Record) -> Sequence[Record]:
        raise NotImplementedError

    def _handle(self, records: list[Record]) -> None:
        for record in records:
            try:
                results = self._convert(record)
            except InputError as error:
                self._drop(str(error))
                continue
            for result in results:
                self._publish(self._port, result)


class DecoderStage(FrameStage):
    def __init__(
        self, decoder: Callable[[Record], Sequence[Record]], publishes: str = "frames"
    ) -> None:
        super().__init__(publishes=publishes)
        self._decoder = decoder

    def _convert(self, record: Record) -> Sequence[Record]:
        return self._decoder(record)


class PduStage(FrameStage):
    """The base of your own stage of the receiver. Override `convert`.

    `takes` and `publishes` name its message ports. It gets its records in order of time.
    """

    def convert(self, record: Record) -> Sequence[Record]:
        """From one record to any number. A PDU's vector is under the key "payload".

        Keep the other keys: later stages need "t", "signal", "prn", "track" and "period". If it
        raises InputError the record is dropped with a warning; any other exception ends the run.
        """
        raise NotImplementedError(f"{type(self).__name__} must override convert")

    def _convert(self, record: Record) -> Sequence[Record]:
        results = self.convert(record)
        if not isinstance(results, list | tuple):
            raise TypeError(f"convert must return a list of records, not {type(results).__name__}")
        return results
