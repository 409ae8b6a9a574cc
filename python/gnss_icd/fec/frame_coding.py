"""How an 18 s frame becomes 1800 symbols (IS-GPS-800J, 3.2.3; NavIC L1 SPS ICD, 5).

Bits: 9 of TOI, 600 of subframe 2 and 274 of subframe 3. Symbols: 52, 1200 and 548.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bch import TOI_BITS, TOI_SYMBOLS, ToiCode
from gnss_icd.fec.bits import to_int
from gnss_icd.fec.ldpc import LdpcCode

SUBFRAME2_BITS = 600
SUBFRAME3_BITS = 274
SUBFRAME_BITS = SUBFRAME2_BITS + SUBFRAME3_BITS
FRAME_BITS = TOI_BITS + SUBFRAME_BITS
FRAME_SYMBOLS = TOI_SYMBOLS + 2 * SUBFRAME_BITS

_ROWS, _COLUMNS = 38, 46


def interleave(frame: NDArray[Any]) -> NDArray[Any]:
    """What follows subframe 1 is written by rows and read by columns."""
    return np.append(frame[:TOI_SYMBOLS], frame[TOI_SYMBOLS:].reshape(_ROWS, _COLUMNS).T)


def deinterleave(frame: NDArray[Any]) -> NDArray[Any]:
    return np.append(frame[:TOI_SYMBOLS], frame[TOI_SYMBOLS:].reshape(_COLUMNS, _ROWS).T)


@dataclass(frozen=True)
class FrameCoding:
    toi: ToiCode
    subframe2: LdpcCode
    subframe3: LdpcCode

    @classmethod
    def from_tables(cls, toi: ToiCode, stem: Path) -> "FrameCoding":
        """The LDPC matrices are in `stem`-subframe2.txt and `stem`-subframe3.txt."""
        second, third = (Path(f"{stem}-subframe{n}.txt") for n in (2, 3))
        return cls(toi, LdpcCode(second, SUBFRAME2_BITS), LdpcCode(third, SUBFRAME3_BITS))

    @property
    def ldpc_codes(self) -> dict[str, LdpcCode]:
        return {"subframe2": self.subframe2, "subframe3": self.subframe3}

    def encode_toi(self, frame: Bits) -> Bits:
        """Replaces the first 9 bits by their 52 symbols."""
        return np.append(self.toi.encode(to_int(frame[:TOI_BITS])), frame[TOI_BITS:])

    def encode_subframes(self, frame: Bits) -> Bits:
        """Replaces the last 874 bits by their 1748 symbols."""
        first, second, third = np.split(frame, (-SUBFRAME_BITS, -SUBFRAME3_BITS))
        return np.concatenate((first, self.subframe2.encode(second), self.subframe3.encode(third)))

    def encode(self, frame: Bits) -> Bits:
        return interleave(self.encode_subframes(self.encode_toi(frame)))

    def decode(self, symbols: Soft) -> tuple[int | None, Bits | None, Bits | None]:
        """The TOI and the bits of subframes 2 and 3; None for each that cannot be decoded."""
        first, second, third = np.split(deinterleave(symbols), (TOI_SYMBOLS, -2 * SUBFRAME3_BITS))
        return self.toi.decode(first), self.subframe2.decode(second), self.subframe3.decode(third)
