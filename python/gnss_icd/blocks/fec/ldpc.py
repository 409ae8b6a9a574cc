"""The LDPC blocks."""

from gnss_icd.blocks.runtime.frame_stages import DecoderStage, StreamStage
from gnss_icd.errors import InputError
from gnss_icd.fec.bch import TOI_SYMBOLS
from gnss_icd.fec.frame_coding import FRAME_SYMBOLS, SUBFRAME_BITS
from gnss_icd.messages.catalog import find_coding, find_long_frame
from gnss_icd.reception.decoding.frame_decoders import LdpcDecoder


class ldpc_encoder(StreamStage):
    def __init__(self, message: str = "cnav2", part: str = "frame") -> None:
        """Encodes subframes 2 and 3 of "cnav2" or "navic-l1". In and out: one bit a byte.

        As `part`, "frame" takes the BCH encoder's 926 bits to 1800, "subframe2" takes 600 to 1200,
        and "subframe3" takes 274 to 548.

        Over GF(64) it takes a frame of "bcnav1" from 878 bits to 1742, for the BCH encoder, and one
        of "bcnav2" from 288 to 600, with its preamble.
        """
        if own := find_coding(message, "ldpc"):
            if part != "frame":
                raise InputError(f"{message} is encoded by the frame, and not by {part!r}")
            super().__init__(own.encode, own.plain, own.coded)
            return
        coding = find_long_frame(message).coding
        codes = coding.ldpc_codes
        if part == "frame":
            super().__init__(coding.encode_subframes, TOI_SYMBOLS + SUBFRAME_BITS, FRAME_SYMBOLS)
        elif part in codes:
            super().__init__(codes[part].encode, codes[part].data_bits, codes[part].length)
        else:
            raise InputError(f"the part must be frame, subframe2 or subframe3, not {part!r}")


class ldpc_decoder(DecoderStage):
    def __init__(self, message: str = "cnav2") -> None:
        """Decodes subframes 2 and 3 of "cnav2" or "navic-l1" by layered belief propagation.

        In: PDUs of 1748, 1200 or 548 symbols, as floats at any scale or as bytes. Out: PDUs of half
        as many bits, with "valid" in the metadata. Where no codeword is found, the bits are as
        received. A subframe 2 that fails is tried again together with the same track's earlier
        ones.

        Over GF(64) it takes the BCH decoder's PDUs of "bcnav1", and frame sync's of "bcnav2".
        """
        super().__init__(LdpcDecoder(message))
