# SPDX-License-Identifier: GPL-3.0-or-later
"""The live status and the progress bar, on standard error and only if that is a terminal."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gnss_icd.display.overview import COLUMNS, SYSTEM_COLUMNS, Overview
from gnss_icd.formats.outputs.records import Writer, to_text
from gnss_icd.records import Record

_REFRESHES_PER_S = 4
# For the headline, the bar, the tables' heads, and the latest lines of text above them.
_OTHER_LINES = 10


def is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def _live(draw: Callable[[], Any]) -> Any:
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    options = {"redirect_stdout": False, "transient": True, "refresh_per_second": _REFRESHES_PER_S}
    return Live(console=console, get_renderable=draw, **options)


def _bar(done: float, total: float, unit: str) -> Any:
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    line = Table.grid(padding=(0, 1))
    line.add_row(ProgressBar(total, done, width=40), f"{done:.0f} of {total:.0f} {unit}")
    return line


@contextlib.contextmanager
def progress(done: Callable[[], float], total: float, unit: str = "s") -> Iterator[None]:
    with _live(lambda: _bar(done(), total, unit)) if is_terminal() else contextlib.nullcontext():
        yield


class LiveStatus:
    """If the lines of text go to the terminal too, it prints them above itself."""

    def __init__(self, lines: Writer | None, seconds: float | None) -> None:
        self._lines = lines
        self._seconds = seconds
        self._overview = Overview()
        self._lock = threading.Lock()
        self._live = _live(self._draw)

    def add(self, records: Sequence[Record]) -> None:
        self._live.start()
        with self._lock:
            self._overview.add(records)
        if self._lines:
            self._lines.add(records)
        elif text := "\n".join(filter(None, map(to_text, records))):
            self._live.console.print(text, soft_wrap=True)

    def close(self) -> None:
        self._live.stop()
        if self._lines:
            self._lines.close()

    def _draw(self) -> Any:
        from rich.console import Console, Group
        from rich.table import Table

        systems, channels = Table(*SYSTEM_COLUMNS, box=None), Table(*COLUMNS, box=None)
        with self._lock:
            for cells in self._overview.system_rows():
                systems.add_row(*cells)
            for each in self._overview.tracked():
                channels.add_row(*each.cells(), style="green" if each.is_used else None)
            bars = [_bar(self._overview.t, self._seconds, "s")] if self._seconds else []
            headline = self._overview.headline()
        room = Console(stderr=True).height - _OTHER_LINES - systems.row_count
        listed = ["", channels] if channels.row_count <= room else []
        return Group("", headline, *bars, systems, *listed)
