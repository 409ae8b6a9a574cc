"""Tells whether a user's Python block is in one of its message handlers.

GNU Radio cannot find a block's Python object from its alias, so all objects are searched. GNU Radio
looks a handler up by name at each call, so a wrapper stored under that name sees every call.
"""

import functools
import gc
import threading
from collections.abc import Callable
from typing import Any

from gnuradio import gr

_ACTIVITY = "_gnss_icd_activity"

_lock = threading.Lock()


class Activity:
    def __init__(self) -> None:
        self.is_busy = False

    def watched(self, handler: Callable[[Any], None]) -> Callable[[Any], None]:
        @functools.wraps(handler)
        def call(message: Any) -> None:
            was_busy, self.is_busy = self.is_busy, True
            try:
                handler(message)
            finally:
                self.is_busy = was_busy

        return call


def watch_handlers(aliases: set[str]) -> list[Activity]:
    """The activity of each of these blocks that is written in Python."""
    blocks = [each for each in gc.get_objects() if issubclass(type(each), gr.gateway.gateway_block)]
    with _lock:
        return [_watch(e) for e in blocks if "msg_handlers" in vars(e) and e.alias() in aliases]


def _watch(block: Any) -> Activity:
    if _ACTIVITY not in vars(block):
        setattr(block, _ACTIVITY, Activity())
        for name in {each.__name__ for each in block.msg_handlers.values()}:
            if hasattr(block, name):
                setattr(block, name, vars(block)[_ACTIVITY].watched(getattr(block, name)))
    activity: Activity = vars(block)[_ACTIVITY]
    return activity
