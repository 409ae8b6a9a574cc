"""The blocks of the BCH code that carries the time of interval (TOI)."""

from gnss_icd.blocks.runtime.frame_stages import DecoderStage, StreamStage
from gnss_icd.fec.bch import TOI_SYMBOLS
from gnss_icd.fec.frame_coding import FRAME_BITS, SUBFRAME_BITS
from gnss_icd.messages.catalog import find_coding, find_long_frame
from gnss_icd.reception.decoding.frame_decoders import BchDecoder


class bch_encoder(StreamStage):
    def __init__(self, message: str = "cnav2") -> None:
        """Encodes the TOI of "cnav2" or "navic-l1" frames.

        In: 883 bits a frame, one a byte. Out: 926, in which 52 symbols stand for the first 9 bits.
        Of "bcnav1" it encodes the PRN and SOH, and takes the LDPC encoder's 1742 bits to 1800.
        """
        if own := find_coding(message, "bch"):
            super().__init__(own.encode, own.plain, own.coded)
        else:
            encode = find_long_frame(message).coding.encode_toi
            super().__init__(encode, FRAME_BITS, TOI_SYMBOLS + SUBFRAME_BITS)


class bch_decoder(DecoderStage):
    def __init__(self, message: str = "cnav2") -> None:
        """Finds the most likely TOI of "cnav2" or "navic-l1" frames.

        In: PDUs of 1800 or 52 symbols, as floats or as bytes. Out: PDUs of the floats after the
        first 52, with "toi" in the metadata. It is nil if another count is nearly as likely, unless
        it follows on from the same track's last frame.

        Of "bcnav1" it turns the first 72 symbols into the 14 bits of PRN and SOH, or zeros if
        unsure.
        """
        super().__init__(BchDecoder(message))
