# SPDX-License-Identifier: GPL-3.0-or-later
"""Carries progress notes past a user's blocks, which know nothing of them.

A note must not overtake the records that were published before it. So it waits until each of those
has come out of the user's blocks, or is known to have been dropped there.
"""

import collections
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gnss_icd.records import Record

_POLL_S = 0.01
# A block that shows no sign of work for this long has dropped what it has not passed on.
_PATIENCE_S = 1.0


@dataclass
class _InFlight:
    key: tuple[Any, ...]
    deadline_s: float
    """On the bridge's count of idle time."""
    note: Callable[[], None] | None = None
    """The latest that was announced after this record and before the next."""


class Bridge:
    """From our output to our input, through blocks that are not ours."""

    def __init__(self, is_busy: Callable[[], bool]) -> None:
        """`is_busy` tells whether those blocks may still pass on what they have taken."""
        self._is_busy = is_busy
        self._lock = threading.Lock()
        self._records: collections.deque[_InFlight] = collections.deque()
        self._has_front_arrived = False
        self._idle_s = 0.0
        """For how long the blocks have been seen idle while records were in flight."""
        self._arrived_s = -math.inf
        self._is_watched = False

    def note_sent(self, record: Record) -> None:
        """Call it before the record is published."""
        with self._lock:
            self._records.append(_InFlight(_key(record), self._idle_s + _PATIENCE_S))
            if not self._is_watched:
                self._is_watched = True
                threading.Thread(target=self._watch, daemon=True).start()

    def note_arrived(self, record: Record) -> None:
        """Messages keep their order, so all that were sent before this one are through or dropped.

        The record itself counts as through only once the blocks are idle, since more may follow.
        """
        key = _key(record)
        with self._lock:
            places = (n for n, each in enumerate(self._records) if each.key == key)
            if (place := next(places, None)) is not None:
                for _ in range(place):
                    self._release_front()
                self._has_front_arrived = True
                self._arrived_s = self._idle_s

    def when_clear(self, note: Callable[[], None]) -> None:
        with self._lock:
            if self._records:
                self._records[-1].note = note
            else:
                note()

    def _release_front(self) -> None:
        self._has_front_arrived = False
        if note := self._records.popleft().note:
            note()

    def _watch(self) -> None:
        was_idle = False
        while True:
            time.sleep(_POLL_S)
            # Between two messages even a busy block is seen idle for a moment.
            is_idle = not self._is_busy()
            with self._lock:
                self._idle_s += _POLL_S * (is_idle and was_idle)
                while self._records and self._is_front_over():
                    self._release_front()
                if not self._records:
                    self._is_watched = False
                    return
            was_idle = is_idle

    def _is_front_over(self) -> bool:
        since_arrival_s = self._idle_s - self._arrived_s
        if self._has_front_arrived:
            return since_arrival_s > 1.5 * _POLL_S
        return since_arrival_s > _PATIENCE_S and self._idle_s > self._records[0].deadline_s


def _key(record: Record) -> tuple[Any, ...]:
    """The metadata that a decoder or a parser leaves unchanged."""
    t, prn = record.get("t"), record.get("prn")
    names = str(record.get("signal")), prn if isinstance(prn, int) else None
    return t if isinstance(t, int | float) else math.inf, *names
