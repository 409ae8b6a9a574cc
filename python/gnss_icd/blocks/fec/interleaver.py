"""The interleaver blocks."""

from gnss_icd.blocks.runtime.frame_stages import DecoderStage, StreamStage
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS, interleave
from gnss_icd.messages.catalog import find_coding, find_page
from gnss_icd.reception.decoding.frame_decoders import Deinterleaver
from gnss_icd.registry import MESSAGES


class interleaver(StreamStage):
    def __init__(self, message: str = "cnav2") -> None:
        """Interleaves each frame of a `message`. In and out: symbols, one a byte.

        An 18 s frame has 1800 symbols: the 52 of subframe 1 pass, and the rest fill 38 rows of 46.
        In "bcnav1" 72 pass, and the rest fill 36 rows of 48. A page from the page encoder fills 8
        rows, and gets its sync pattern in front.
        """
        if own := find_coding(message, "interleaver"):
            super().__init__(own.encode, own.plain, own.coded)
        elif MESSAGES.find(message).long_frame:
            super().__init__(interleave, FRAME_SYMBOLS, FRAME_SYMBOLS)
        else:
            page = find_page(message)
            super().__init__(page.interleave, 2 * page.bits, page.symbols)


class deinterleaver(DecoderStage):
    def __init__(self, message: str = "cnav2") -> None:
        """Puts the symbols of each frame back in order, and drops a page's sync pattern.

        In: frame sync's PDUs of floats, positive for logic 0, or of bytes, 0 or 1. Out: PDUs of
        floats.
        """
        super().__init__(Deinterleaver(message))
