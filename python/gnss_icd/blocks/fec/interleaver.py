"""The interleaver blocks of L1C and NavIC L1."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage, StreamStage
from gnss_icd.datatypes import Record
from gnss_icd.fec.bits import as_soft
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS, deinterleave, interleave


class interleaver(StreamStage):
    """Interleaves subframes 2 and 3 in 38 rows of 46, and passes the 52 symbols of subframe 1.

    In and out: 1800 symbols a frame, one a byte.
    """

    def __init__(self) -> None:
        super().__init__(interleave, FRAME_SYMBOLS, FRAME_SYMBOLS)


class deinterleaver(FrameStage):
    """Puts the symbols of subframes 2 and 3 back in order.

    In: PDUs of 1800 floats, positive for logic 0, or of 1800 bytes, 0 or 1. Out: PDUs of floats.
    """

    def __init__(self) -> None:
        super().__init__()

    def _convert(self, record: Record) -> Sequence[Record]:
        return [record | {"payload": deinterleave(as_soft(record.get("payload"), FRAME_SYMBOLS))}]
