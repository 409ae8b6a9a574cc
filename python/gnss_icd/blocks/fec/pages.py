"""The blocks of the K = 7 convolutional code, for pages that end in a tail of zeros."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage, StreamStage
from gnss_icd.datatypes import Record
from gnss_icd.fec.bits import as_soft
from gnss_icd.messages.catalog import find_page


class page_encoder(StreamStage):
    """The rate 1/2, K = 7 code of each page of a `message`. Galileo's inverts G2.

    In: the bits of whole pages with their tails, one a byte. Out: two symbols for each, G1 first.
    """

    def __init__(self, message: str = "inav") -> None:
        page = find_page(message)
        super().__init__(page.convolve, page.bits, 2 * page.bits)


class page_decoder(FrameStage):
    """A soft Viterbi decoder for each page of a `message`, which knows that its tail is zeros.

    In: the deinterleaver's PDUs. Out: PDUs of the page's bits with their tails, one a byte.
    """

    def __init__(self, message: str = "inav") -> None:
        super().__init__()
        self._page = find_page(message)

    def _convert(self, record: Record) -> Sequence[Record]:
        symbols = as_soft(record.get("payload"), 2 * self._page.bits)
        return [record | {"payload": self._page.viterbi(symbols)}]
