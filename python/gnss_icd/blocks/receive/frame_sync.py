"""The frame sync block."""

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.record_streams import RECORD_ITEM, as_records
from gnss_icd.reception.decoding.frame_finder import FrameFinder
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class frame_sync(Block):
    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        """Finds the frames in each satellite's symbols.

        In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on `frames` for each.
        LNAV gives 300 bits one a byte, in the polarity of the broadcast, and the 18 s frames 1800
        soft symbols. Interleaved pages are soft symbols too, with their sync patterns. For CNAV it
        does the work of the Viterbi decoder and preamble sync in one block.
        """
        super().__init__(in_sig=[RECORD_ITEM], publishes=["frames"])
        self._signal = find_signal(signal)
        self._finder = FrameFinder(self._signal)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        self._finder.process(as_records(inputs[0], self._signal), self._outlet)
        if self._bridges:
            # GNU Radio ends a user's block before `_finish` could send it what is held.
            self._finder.flush(self._outlet)
        self.consume(0, len(inputs[0]))
        return 0

    def _finish(self) -> None:
        self._finder.finish(self._outlet)
