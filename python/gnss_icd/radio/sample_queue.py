# SPDX-License-Identifier: GPL-3.0-or-later
"""The shared memory through which a driver's process passes samples to the receiver.

It is divided into slots. On one pipe the writer sends a line of JSON for each run of samples that
it has put into a slot, and on another the reader sends back the numbers of the slots that it has
emptied. The slot that came back last is used first, so a receiver that keeps up touches few pages.
"""

import collections
import contextlib
import json
import mmap
import os
import select
import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.sample_types import SampleType, convert
from gnss_icd.radio.arrivals import Arrivals, steady_s

SLOT_SAMPLES = 1 << 17

_NUMBER = struct.Struct("H")
_PIPE_BYTES = 1 << 16


class Descriptors(NamedTuple):
    memory: int
    runs: int
    emptied: int


def _slots(memory: int, sample_type: SampleType) -> NDArray[Any]:
    samples = np.frombuffer(mmap.mmap(memory, 0), sample_type.item)
    return samples.reshape(-1, SLOT_SAMPLES, *samples.shape[1:])


class QueueWriter:
    """When all slots are full it waits if it may, and else keeps count of what it drops."""

    def __init__(self, descriptors: Descriptors, sample_type: SampleType, can_wait: bool) -> None:
        self._descriptors, self._can_wait = descriptors, can_wait
        self._slots = _slots(descriptors.memory, sample_type)
        self._free = list(range(len(self._slots)))
        self._slot, self._filled = 0, SLOT_SAMPLES
        self._dropped = 0
        self._times: list[list[Any]] = []

    def write(self, samples: Samples, times: list[list[Any]]) -> None:
        """`times` are those of the driver's rx_time tags."""
        self._times += times
        arrival_s = steady_s()
        while len(samples):
            if self._filled == SLOT_SAMPLES and not self._take_slot():
                self._dropped += len(samples)
                return
            first, end = self._filled, min(self._filled + len(samples), SLOT_SAMPLES)
            convert(samples[: end - first], self._slots[self._slot, first:end])
            line = json.dumps([self._dropped, self._slot, first, end, self._times, arrival_s])
            os.write(self._descriptors.runs, f"{line}\n".encode())
            samples, self._filled, self._dropped, self._times = samples[end - first :], end, 0, []

    def _take_slot(self) -> bool:
        emptied = self._descriptors.emptied
        if select.select([emptied], [], [], None if self._can_wait and not self._free else 0)[0]:
            self._free += [each for (each,) in _NUMBER.iter_unpack(os.read(emptied, _PIPE_BYTES))]
        if not self._free:
            return False
        self._slot, self._filled = self._free.pop(), 0
        return True


class QueueReader:
    """It gives zeros in place of what was dropped."""

    def __init__(self, descriptors: Descriptors, sample_type: SampleType, samples: int) -> None:
        count = max(samples // SLOT_SAMPLES, 2)
        os.ftruncate(descriptors.memory, count * SLOT_SAMPLES * sample_type.item.itemsize)
        self._descriptors = descriptors
        self._slots = _slots(descriptors.memory, sample_type)
        self._runs: collections.deque[tuple[int | None, int, int]] = collections.deque()
        self._partial_line = b""
        self.capacity = count * SLOT_SAMPLES
        self.held = self.dropped = 0
        self.has_ended = False
        self.arrivals, self._count = Arrivals(), 0
        self.times: collections.deque[list[Any]] = collections.deque()

    def listen(self, patience_s: float) -> bool:
        """Whether the writer has said anything within this time."""
        if self.has_ended or not select.select([self._descriptors.runs], [], [], patience_s)[0]:
            return False
        data = os.read(self._descriptors.runs, _PIPE_BYTES)
        self.has_ended = not data
        *lines, self._partial_line = (self._partial_line + data).split(b"\n")
        for dropped, slot, first, end, times, arrival_s in map(json.loads, lines):
            if dropped:
                self._runs.append((None, 0, dropped))
            self._runs.append((slot, first, end))
            self.held += end - first
            self.dropped += dropped
            self.times += times
            self._count += dropped + end - first
            self.arrivals.add(self._count, arrival_s)
        return bool(data)

    def read_into(self, out: NDArray[Any]) -> int:
        filled = 0
        while self._runs and filled < len(out):
            slot, first, end = self._runs.popleft()
            count = min(end - first, len(out) - filled)
            if first + count < end:
                self._runs.appendleft((slot, first + count, end))
            if slot is None:
                out[filled : filled + count] = 0
            else:
                out[filled : filled + count] = self._slots[slot, first : first + count]
                self.held -= count
                if first + count == SLOT_SAMPLES:
                    self._give_back(slot)
            filled += count
        return filled

    def _give_back(self, slot: int) -> None:
        # A writer that has ended needs no more room.
        with contextlib.suppress(BrokenPipeError):
            os.write(self._descriptors.emptied, _NUMBER.pack(slot))
