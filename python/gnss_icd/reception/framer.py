"""What frame sync asks of the framer of each message."""

from dataclasses import dataclass
from typing import Any, Protocol

from numpy.typing import NDArray

from gnss_icd.datatypes import Soft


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
