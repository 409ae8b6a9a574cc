"""What frame sync asks of the framer of each message."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_soft


@dataclass(frozen=True)
class Frame:
    """Places count from the first symbol of the call that returned it, and may be negative."""

    symbols: NDArray[Any]
    ends_at: int
    found_at: int
    inverted: bool | None = None
    """Whether it came upside down, where that tells the phase of the tracked carrier."""


class Framer(Protocol):
    def push(self, symbols: Soft, overlay_ends: NDArray[Any] | None = None) -> list[Frame]:
        """`overlay_ends` is true at each symbol with which the pilot's overlay ends."""

    def finish(self) -> list[Frame]:
        """The frames that only the end of the symbols releases."""


@dataclass(frozen=True, eq=False)
class Preamble:
    """Frames of `length` bits that begin with `bits`, and follow each other without a gap."""

    bits: Bits
    length: int
    passes: Callable[[Bits], bool]
    """Checks a whole frame, such as by its CRC."""

    def upright(self, frame: Bits) -> Bits:
        upright: Bits = frame ^ frame[:1] ^ self.bits[:1]
        return upright

    def starts(self, bits: Bits, first: int = 0) -> Iterator[int]:
        """Where, from `first` on, a whole frame of either polarity begins."""
        if len(bits) - first >= self.length:
            heads = to_soft(bits[first : len(bits) - self.length + len(self.bits)])
            matches = np.abs(np.correlate(heads, to_soft(self.bits))) == len(self.bits)
            for start in (first + np.flatnonzero(matches)).tolist():
                if self.passes(self.upright(bits[start : start + self.length])):
                    yield start
