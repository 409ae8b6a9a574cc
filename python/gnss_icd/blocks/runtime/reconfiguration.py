"""Lets a running flowgraph be locked, or stopped and started again, without losing anything.

GNU Radio calls a block's `stop` alike for `lock()`, for `stop()` and at the end of the input, and
then discards what the stream buffers hold. So the top block's methods tell our blocks beforehand.
"""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

# A throttle may sleep this long between two calls.
_QUIET_S = 0.3
_PATIENCE_S = 3.0
_POLL_S = 0.01


@dataclass
class RunState:
    """What one block is doing."""

    is_running: bool = False
    thread: int | None = None
    is_working: bool = False
    is_saving: bool = False
    """The block does no more work, and moves its input into its backlog."""
    is_locked: bool = False
    """Its next `stop` is a pause, and not the end."""
    saves: int = 0


class Pausable(Protocol):
    _state: RunState

    def _end(self) -> None: ...


class Reconfiguration:
    """Each method takes the top block's own method of that name."""

    def __init__(
        self, blocks: Callable[[], Sequence[Pausable]], release: Callable[[set[Pausable]], None]
    ) -> None:
        self._blocks, self._release = blocks, release
        self._locks = 0

    def lock(self, original: Callable[[], None]) -> None:
        self._locks += 1
        running = self._running()
        for block in running:
            block._state.is_locked = True
        _save_buffers([each._state for each in running])
        original()

    def unlock(self, original: Callable[[], None]) -> None:
        original()
        self._locks -= 1
        if not self._locks:
            # A block that has started again is no longer locked.
            removed = {each for each in self._blocks() if each._state.is_locked}
            for block in removed:
                block._state.is_locked = False
                block._end()
            self._release(removed)

    def stop(self, original: Callable[[], None]) -> None:
        states = [each._state for each in self._running()]
        # A block that stops its own flowgraph would be waiting for itself.
        if all(each.thread != threading.get_ident() for each in states):
            _save_buffers(states)
        original()

    def _running(self) -> list[Pausable]:
        return [each for each in self._blocks() if each._state.is_running]


def _save_buffers(states: Sequence[RunState]) -> None:
    """Returns once nothing moves any more."""
    states = [each for each in states if not each.is_saving]
    for state in states:
        state.is_saving = True
    saves, quiet_s, waited_s = 0, 0.0, 0.0
    while any(e.is_running for e in states) and quiet_s < _QUIET_S and waited_s < _PATIENCE_S:
        time.sleep(_POLL_S)
        before, saves = saves, sum(each.saves for each in states)
        is_working = any(each.is_working for each in states)
        quiet_s = 0 if is_working or saves != before else quiet_s + _POLL_S
        waited_s += _POLL_S * (not is_working)
