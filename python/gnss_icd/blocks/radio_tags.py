# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's stream tags for a radio's rate and time, and ours for samples at risk or lost."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import pmt

from gnss_icd.formats.samples.recording import LONGEST_FILL_S

RX_RATE = pmt.intern("rx_rate")
FILES_ONLY = pmt.intern("gnss_files_only")
"""On the first sample of each call, in a stream that must reach no radio."""
RX_TIME = pmt.intern("rx_time")
BEHIND = pmt.intern("gnss_behind")
OVERFLOW = pmt.intern("gnss_overflow")
HOST_TIME = pmt.intern("gnss_host_time")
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


class RadioClock:
    """What a stream's rx_time tags say of samples that were lost."""

    def __init__(self, sample_rate: float) -> None:
        self._rate = Fraction(sample_rate)
        self._last: tuple[int, Fraction] | None = None

    def gap(self, tag: Any) -> int:
        """The samples that are missing before a tag; negative if some were repeated."""
        seconds = seconds_in(tag.value) if pmt.eq(tag.key, RX_TIME) else None
        if self._last is None or seconds is None:
            return 0
        offset, before = self._last
        gap: int = round((seconds - before) * self._rate) - (tag.offset - offset)
        return gap

    def take(self, tag: Any) -> int:
        """Returns how many zeros stand in for the samples that are missing before the tag."""
        gap = self.gap(tag)
        if (rate := rate_in(tag)) and 0 < rate < math.inf:
            self._rate = Fraction(rate)
        elif pmt.eq(tag.key, RX_TIME) and (seconds := seconds_in(tag.value)) is not None:
            self._last = tag.offset, seconds
        return gap * (0 < gap <= LONGEST_FILL_S * self._rate)


def rate_in(tag: Any) -> float | None:
    is_rate = pmt.eq(tag.key, RX_RATE) and pmt.is_number(tag.value)
    return float(pmt.to_python(tag.value)) if is_rate and not pmt.is_complex(tag.value) else None


def in_order(tags: Iterable[Any]) -> list[Any]:
    """On one sample, the rate comes before the time."""
    return sorted(tags, key=lambda each: (each.offset, not pmt.eq(each.key, RX_RATE)))
