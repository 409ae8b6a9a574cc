# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets a running flowgraph be locked, or stopped and started again, without losing anything.

GNU Radio calls a block's `stop` alike for `lock()`, for `stop()` and at the end of the input, and
then discards what the stream buffers hold. So our blocks first move their input into a backlog.
"""

import time
from collections.abc import Sequence

# A throttle may sleep this long between two calls.
_QUIET_S = 0.3
_PATIENCE_S = 3.0
_POLL_S = 0.01


class Pausable:
    is_running = is_working = False
    is_paused = False
    """The block does no more work, and moves its input into its backlog."""
    will_resume = False
    """Its next `stop` is not the end."""
    items_while_paused = 0

    def _end(self) -> None:
        raise NotImplementedError


def pause(blocks: Sequence[Pausable], will_resume: bool) -> None:
    """Returns once nothing moves any more."""
    running = [each for each in blocks if each.is_running and not each.is_paused]
    for block in running:
        block.will_resume, block.is_paused = will_resume, True
    items, quiet_s, waited_s = 0, 0.0, 0.0
    while any(e.is_running for e in running) and quiet_s < _QUIET_S and waited_s < _PATIENCE_S:
        time.sleep(_POLL_S)
        before, items = items, sum(each.items_while_paused for each in running)
        is_working = any(each.is_working for each in running)
        quiet_s = 0 if is_working or items != before else quiet_s + _POLL_S
        waited_s += _POLL_S * (not is_working)
