"""One step of a message's own channel code, for the BCH, LDPC and interleaver blocks."""

from collections.abc import Callable
from dataclasses import dataclass

from gnss_icd.datatypes import Bits, Record, Soft
from gnss_icd.fec.bits import as_soft


@dataclass(frozen=True)
class CodingStage:
    plain: int
    coded: int
    """The lengths of a frame before and after it."""
    encode: Callable[[Bits], Bits]
    decode: Callable[[Soft], Record]
    """Gives the `payload`, in which a zero is a bit that is not known, and any more metadata."""

    def decoded(self, pdu: Record) -> list[Record]:
        return [pdu | self.decode(as_soft(pdu.get("payload"), self.coded))]
