# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C, and the signals that end a command as it does."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

_was_interrupted = threading.Event()


def _handle_with(handler: Callable[[int, Any], None]) -> None:
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # nohup asks for that.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, handler)


def raise_on_signals() -> None:
    _handle_with(signal.default_int_handler)


def was_interrupted() -> bool:
    return _was_interrupted.is_set()


@contextlib.contextmanager
def ending_streams(ends: Sequence[Callable[[], None]]) -> Iterator[None]:
    """The first signal ends the inputs, so that all outputs have the same samples.

    A second one stops the flowgraph.
    """

    def end(number: int, frame: object) -> None:
        _was_interrupted.set()
        raise_on_signals()
        for each in ends:
            each()

    _was_interrupted.clear()
    _handle_with(end)
    try:
        yield
    finally:
        raise_on_signals()
    if was_interrupted():
        raise KeyboardInterrupt
