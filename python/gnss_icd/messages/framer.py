# SPDX-License-Identifier: GPL-3.0-or-later
"""What frame sync asks of the framer of each message."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec.bits import to_soft


class Frame(NamedTuple):
    """Places count from the first symbol of the call that returned it, and may be negative."""

    symbols: NDArray[Any]
    ends_at: int
    found_at: int
    inverted: bool | None = None
    """Whether it came upside down, where that tells the phase of the tracked carrier."""


class Framer(Protocol):
    def push(self, symbols: Soft, overlay_ends: NDArray[Any] | None = None) -> list[Frame]:
        """`overlay_ends` is true at each symbol with which the pilot's overlay ends."""


@dataclass(frozen=True, eq=False)
class Preamble:
    """Frames of `length` bits that begin with `bits`, and follow each other without a gap."""

    bits: Bits
    length: int
    passes: Callable[[Bits], bool]
    """Checks a whole frame, such as by its CRC."""
    is_convolutional: bool = False
    """Whether the stream of frames goes through the rate 1/2, K = 7 code."""

    def upright(self, frame: Bits) -> Bits:
        upright: Bits = frame ^ frame[:1] ^ self.bits[:1]
        return upright

    def starts(self, bits: Bits) -> Iterator[int]:
        """Where a whole frame of either polarity begins."""
        if len(bits) >= self.length:
            heads = to_soft(bits[: len(bits) - self.length + len(self.bits)])
            matches = np.abs(np.correlate(heads, to_soft(self.bits))) == len(self.bits)
            for start in np.flatnonzero(matches).tolist():
                if self.passes(self.upright(bits[start : start + self.length])):
                    yield start
