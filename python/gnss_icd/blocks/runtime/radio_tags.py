"""GNU Radio's stream tags for a radio's rate and time, and ours for samples at risk or lost."""

from fractions import Fraction
from typing import Any

import pmt

RX_RATE = pmt.intern("rx_rate")
RX_TIME = pmt.intern("rx_time")
BEHIND = pmt.intern("gnss_behind")
OVERFLOW = pmt.intern("gnss_overflow")


def tag_rate(block: Any, sample_rate: float) -> None:
    block.add_item_tag(0, block.nitems_written(0), RX_RATE, pmt.from_double(sample_rate))


def seconds_in(value: Any) -> Fraction | None:
    """An rx_time is a tuple of whole seconds and a fraction. None if it is something else."""
    try:
        whole, part = pmt.to_python(value)
        return Fraction(whole) + Fraction(part)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        return None
