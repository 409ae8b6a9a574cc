"""GNU Radio's stream tags for a radio's rate and time, and ours for samples at risk or lost."""

from fractions import Fraction
from typing import Any, NamedTuple

import pmt

RX_RATE = pmt.intern("rx_rate")
FILES_ONLY = pmt.intern("gnss_files_only")
"""On the first sample of each call, in a stream that must reach no radio."""
RX_TIME = pmt.intern("rx_time")
BEHIND = pmt.intern("gnss_behind")
OVERFLOW = pmt.intern("gnss_overflow")
QUEUE = pmt.intern("gnss_queue")


class QueueLevel(NamedTuple):
    """The seconds of samples that wait between a radio and its receiver, and how many can."""

    held_s: float
    capacity_s: float

    @property
    def patience_s(self) -> float:
        """How long the stream may be held up for a search."""
        return max(0.25 * self.capacity_s - self.held_s, 0.0)

    @property
    def lets_search(self) -> bool:
        return self.held_s <= 0.3 * self.capacity_s

    @property
    def is_behind(self) -> bool:
        return self.held_s > 0.5 * self.capacity_s

    def to_tag(self) -> Any:
        return pmt.make_tuple(*map(pmt.from_double, self))

    @classmethod
    def from_tag(cls, value: Any) -> "QueueLevel":
        return cls(*(pmt.to_double(pmt.tuple_ref(value, n)) for n in (0, 1)))


def tag_rate(block: Any, sample_rate: float) -> None:
    block.add_item_tag(0, block.nitems_written(0), RX_RATE, pmt.from_double(sample_rate))


def seconds_in(value: Any) -> Fraction | None:
    """An rx_time is a tuple of whole seconds and a fraction. None if it is something else."""
    try:
        whole, part = pmt.to_python(value)
        return Fraction(whole) + Fraction(part)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        return None
