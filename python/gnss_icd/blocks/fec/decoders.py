# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders of whole frames. They take PDUs, which say whose frame it is and when it came."""

from gnss_icd.blocks.runtime.pdu_stage import Converter
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits
from gnss_icd.fec.crc import CRC_BITS, LONGEST_CHECKED_BITS, check_crc
from gnss_icd.messages.catalog import find_coding
from gnss_icd.records import Pdu


class StageDecoder(Converter):
    def __init__(self, message: str, name: str) -> None:
        decode = find_coding(message, name).decoder()
        super().__init__(lambda pdu: [decode(pdu)])


class deinterleaver(StageDecoder):
    def __init__(self, message: str = "cnav2") -> None:
        """Puts the symbols of each frame back in order, and drops a page's sync pattern.

        In: frame sync's PDUs of floats, positive for logic 0, or of bytes, 0 or 1. Out: PDUs of
        floats.
        """
        super().__init__(message, "interleaver")


class page_decoder(StageDecoder):
    def __init__(self, message: str = "inav") -> None:
        """A soft Viterbi decoder for each page of a `message`, which knows that its tail is zeros.

        In: the deinterleaver's PDUs. Out: PDUs of the page's bits with their tails, one a byte.
        """
        super().__init__(message, "page")


class bch_decoder(StageDecoder):
    def __init__(self, message: str = "cnav2") -> None:
        """Finds the most likely TOI of "cnav2" or "navic-l1" frames.

        In: PDUs of 1800 or 52 symbols, as floats or as bytes. Out: PDUs of the floats after the
        first 52, with "toi" in the metadata. It is nil if another count is nearly as likely, unless
        it follows on from the same track's last frame.

        Of "bcnav1" it turns the first 72 symbols into the 14 bits of PRN and SOH, or zeros if
        unsure. Of "d1" and "d2" it checks 300 bits, and gives 224 with "valid" in the metadata.
        """
        super().__init__(message, "bch")


class ldpc_decoder(StageDecoder):
    def __init__(self, message: str = "cnav2") -> None:
        """Decodes subframes 2 and 3 of "cnav2" or "navic-l1" by layered belief propagation.

        In: PDUs of 1748, 1200 or 548 symbols, as floats at any scale or as bytes. Out: PDUs of half
        as many bits, with "valid" in the metadata. Where no codeword is found, the bits are as
        received. A subframe 2 that fails is tried again together with the same track's earlier
        ones.

        Over GF(64) it takes the BCH decoder's PDUs of "bcnav1", and frame sync's of the other two.
        """
        super().__init__(message, "ldpc")


class crc24q_decoder(Converter):
    def __init__(self) -> None:
        """Checks and removes a CRC-24Q.

        In: PDUs of bits, one a byte. Out: PDUs without the last 24, with "valid" in the metadata.
        """
        super().__init__(_check_any_length)


def _check_any_length(pdu: Pdu) -> list[Pdu]:
    bits = as_bits(pdu.get("payload"))
    if not CRC_BITS < len(bits) <= LONGEST_CHECKED_BITS + CRC_BITS:
        raise InputError(f"{CRC_BITS + 1} to {LONGEST_CHECKED_BITS + CRC_BITS} bits are needed")
    return [pdu | check_crc(bits)]
