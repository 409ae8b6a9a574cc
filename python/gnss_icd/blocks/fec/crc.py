"""The CRC-24Q blocks. GNU Radio's own take whole bytes, and these messages are not."""

from collections.abc import Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage, StreamStage
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits
from gnss_icd.fec.crc import CRC_BITS, append_crc, crc_holds

_LONGEST_BITS = 8192


class crc24q_encoder(StreamStage):
    def __init__(self, length: int = 276) -> None:
        """Appends a CRC-24Q to each message, whose size is `length`.

        In and out: bits, one a byte.
        """
        if not isinstance(length, int) or not 1 <= length <= _LONGEST_BITS:
            raise InputError(f"the length must be 1 to {_LONGEST_BITS} bits, not {length!r}")
        super().__init__(append_crc, length, length + CRC_BITS)


class crc24q_decoder(FrameStage):
    def __init__(self) -> None:
        """Checks and removes a CRC-24Q.

        In: PDUs of bits, one a byte. Out: PDUs without the last 24, with "valid" in the metadata.
        """
        super().__init__()

    def _convert(self, record: Record) -> Sequence[Record]:
        bits = as_bits(record.get("payload"))
        if not CRC_BITS < len(bits) <= _LONGEST_BITS + CRC_BITS:
            raise InputError(f"{CRC_BITS + 1} to {_LONGEST_BITS + CRC_BITS} bits are needed")
        return [record | {"valid": crc_holds(bits), "payload": bits[:-CRC_BITS]}]
