# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives up the least useful channels when tracking cannot keep up with its radio."""

import math
from collections.abc import Collection, Sequence

from gnss_icd.records import Measured, Measurements

# Two more than a fix needs, so that a fault can still be excluded.
_FEWEST_CHANNELS = 6
# Long enough for the samples between the radio's queue and tracking to pass.
_LOOK_EVERY_S = 0.5


class Shedding:
    def __init__(self) -> None:
        self._last: tuple[float, float] | None = None

    def excess(self, t: float, held_s: float, is_behind: bool) -> float | None:
        """The fraction of the load to shed, if the radio's queue is long and not draining."""
        if not is_behind:
            self._last = None
            return None
        if self._last and t - self._last[0] < _LOOK_EVERY_S:
            return None
        last, self._last = self._last, (t, held_s)
        if not last or held_s < last[1]:
            return None
        # The radio delivered the queue's growth plus the samples that were tracked.
        return (held_s - last[1]) / (held_s - last[1] + t - last[0])


def least_useful(
    measurements: Sequence[Measurements], leaders: Collection[str], excess: float
) -> list[tuple[str, Measured]]:
    """Second signals go first, then channels out of phase lock, then the weakest."""
    channels = [(own["signal"], each) for own in measurements for each in own["satellites"]]
    channels.sort(key=lambda e: (e[0] in leaders, e[1]["phase_locked"], e[1]["cn0_dbhz"]))
    count = min(math.floor(excess * len(channels)) + 1, len(channels) - _FEWEST_CHANNELS)
    return channels[: max(count, 0)]
