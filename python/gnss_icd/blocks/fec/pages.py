"""The blocks of the K = 7 convolutional code, for pages that end in a tail of zeros."""

from gnss_icd.blocks.runtime.frame_stages import DecoderStage, StreamStage
from gnss_icd.messages.catalog import find_page
from gnss_icd.reception.decoding.frame_decoders import PageDecoder


class page_encoder(StreamStage):
    def __init__(self, message: str = "inav") -> None:
        """The rate 1/2, K = 7 code of each page of a `message`. Galileo's inverts G2.

        In: the bits of whole pages with their tails, one a byte. Out: two symbols for each, G1
        first.
        """
        page = find_page(message)
        super().__init__(page.convolve, page.bits, 2 * page.bits)


class page_decoder(DecoderStage):
    def __init__(self, message: str = "inav") -> None:
        """A soft Viterbi decoder for each page of a `message`, which knows that its tail is zeros.

        In: the deinterleaver's PDUs. Out: PDUs of the page's bits with their tails, one a byte.
        """
        super().__init__(PageDecoder(message))
