# SPDX-License-Identifier: GPL-3.0-or-later
"""A block's unread input, kept while GNU Radio empties its buffers.

`unlock()` and a second `start()` discard what every stream buffer holds, with its tags, and count
items from zero again.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_ITEMS = 1 << 21
"""In one pause: enough to empty a few buffers upstream. A source that is not ours then stalls.

The limit does not count what is left from earlier pauses. If it did, the buffer would stay full,
GNU Radio would not call the block before it, and that block's input would be lost.
"""


class Backlog:
    """The backlog of one input port. Its item numbers run on through every restart."""

    def __init__(self, gateway: Any, port: int) -> None:
        self._gateway, self._port = gateway, port
        self._items: NDArray[Any] = np.empty(0)
        self._tags: list[Any] = []
        self._buffer_start = 0
        """The number of the item that GNU Radio calls 0."""
        self._in_buffer = 0
        """How many of the last items are copies of what is still in GNU Radio's buffer."""
        self.items_read = 0

    def __len__(self) -> int:
        return len(self._items)

    def restart(self) -> None:
        self._buffer_start, self._in_buffer = self.items_read + len(self), 0

    def save(self, buffered: NDArray[Any], makes_room: bool) -> int:
        """Copies the buffer's items. Returns how many were new."""
        if new := len(buffered) - self._in_buffer:
            self._tags += self._buffered_tags(self._in_buffer, len(buffered))
            fresh = buffered[self._in_buffer :]
            self._items = np.concatenate((self._items, fresh)) if len(self) else fresh.copy()
            self._in_buffer = len(buffered)
        if makes_room:
            self._gateway.consume(self._port, self._in_buffer)
            self._in_buffer = 0
        return new

    @property
    def items(self) -> NDArray[Any]:
        return self._items

    def before(self, buffered: NDArray[Any]) -> NDArray[Any]:
        """All the unread items."""
        return np.concatenate((self._items, buffered)) if len(self) else buffered

    def consume(self, count: int) -> None:
        self.items_read += count
        if own := min(count, len(self)):
            # A copy, since even an empty view would keep the whole array alive.
            self._items = self._items[own:].copy()
            self._tags = [each for each in self._tags if each.offset >= self.items_read]
        self._gateway.consume(self._port, count - own)

    def tags(self, count: int) -> list[Any]:
        """The tags on the next `count` items."""
        own = [each for each in self._tags if each.offset < self.items_read + count]
        return own + self._buffered_tags(0, count - len(self))

    def _buffered_tags(self, first: int, end: int) -> list[Any]:
        tags = self._gateway.get_tags_in_window(self._port, first, end) if end > first else []
        for each in tags:
            each.offset += self._buffer_start
        return list(tags)
