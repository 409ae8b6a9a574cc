"""The LNAV parity blocks."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage, StreamStage
from gnss_icd.datatypes import Bits, Record
from gnss_icd.fec.bits import as_bits, to_bits, to_int
from gnss_icd.systems.gps.lnav import parity as lnav_parity
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_BITS, SUBFRAME_DATA_BITS


class lnav_parity_encoder(StreamStage):
    def __init__(self) -> None:
        """Adds the parity of LNAV words. In: 240 bits a subframe, one a byte. Out: 300 bits.

        The last two data bits of words 2 and 10 are replaced, so that those words end in zeros.
        """
        super().__init__(_encode, SUBFRAME_DATA_BITS, SUBFRAME_BITS)


class lnav_parity_decoder(FrameStage):
    def __init__(self) -> None:
        """Checks and removes the parity of LNAV words.

        In: PDUs of 300 bits of either polarity. Out: PDUs of 240 bits, with "valid" in the
        metadata, and if it is false "failed_words": the most in a row.
        """
        super().__init__()

    def _convert(self, record: Record) -> Sequence[Record]:
        bits = as_bits(record.get("payload"), SUBFRAME_BITS)
        data, checks = lnav_parity.decode_subframe(to_int(bits))
        failure = {} if all(checks) else {"failed_words": lnav_parity.longest_failure(checks)}
        payload = to_bits(data, SUBFRAME_DATA_BITS)
        return [record | failure | {"valid": all(checks), "payload": payload}]


def _encode(bits: Bits) -> Bits:
    return to_bits(lnav_parity.encode_subframe(to_int(bits)), SUBFRAME_BITS)
