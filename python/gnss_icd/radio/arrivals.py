# SPDX-License-Identifier: GPL-3.0-or-later
"""When a radio's samples reached this computer."""

import collections
import time

# Long enough to hold a block that came without delay, and short enough to ignore clock drift.
_WINDOW_S = 10.0
# If all blocks of a second are this much later, the radio has lost samples.
_RECENT_S, _STEP_S = 1.0, 0.02


def steady_s() -> float:
    """A clock that chrony neither steps nor slews, and that all processes share."""
    return time.clock_gettime(time.CLOCK_MONOTONIC_RAW)


class Arrivals:
    """Buffers and scheduling only ever delay samples, so the earliest arrivals are the truest."""

    def __init__(self) -> None:
        self._ends: collections.deque[tuple[int, float]] = collections.deque()

    def add(self, count: int, arrival_s: float) -> None:
        """So many samples had come by this steady time."""
        self._ends.append((count, arrival_s))
        while self._ends[0][1] < arrival_s - _WINDOW_S:
            self._ends.popleft()

    def host_time_s(self, sample: int, rate: float) -> float | None:
        """Seconds since 1970 by this computer's clock."""
        if not self._ends:
            return None
        since_s = self._ends[-1][1] - _RECENT_S
        starts_s = [(each - count / rate, each > since_s) for count, each in self._ends]
        recent_s = min(each for each, is_recent in starts_s if is_recent)
        earliest_s = min(starts_s)[0]
        start_s = recent_s if recent_s - earliest_s > _STEP_S else earliest_s
        return start_s + sample / rate + time.time() - steady_s()
