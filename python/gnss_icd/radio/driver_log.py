# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads what a radio's driver prints: its warnings, and its marks for lost samples."""

import logging
import os
import re
import threading

_log = logging.getLogger(__name__)

# The drivers print O for each overflow, and UHD D for a dropped packet, without ending the line.
_MARKS = re.compile(r"[OD]+(?=$|\n|\[|[A-Z][a-z]|usrp_|gr::)")
_LOSS = re.compile(r"overflows occurred|Lost \d+ packets")
_TROUBLE = re.compile(
    r"warn|error|fail|not supported|unsupported|unknown|unable|cannot|could not|invalid|not locked",
    re.IGNORECASE,
)
# librtlsdr says so whenever the rate is set before the frequency.
_ROUTINE_WHILE_OPENING = "PLL not locked"
_LONGEST_LINE = 1000


class DriverLog:
    def __init__(self) -> None:
        self._pipe, self.write_end = os.pipe()
        self.is_open = False
        """Until then the warnings are held, since an error says more if the radio does not open."""
        self.overflows = 0
        self.last_line = ""
        self._held: list[str] = []
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._read, daemon=True)
        self._thread.start()

    def note_opened(self) -> None:
        with self._lock:
            self.is_open = True
            for line in self._held:
                _warn(line)

    def wait(self, seconds: float) -> None:
        """For the last words of a driver that has ended."""
        self._thread.join(seconds)

    def _read(self) -> None:
        partial = ""
        while data := os.read(self._pipe, 1 << 16):
            *lines, partial = (partial + data.decode(errors="replace")).split("\n")
            for line in lines:
                self._take(self._without_marks(line).strip())
            partial = self._without_marks(partial)[:_LONGEST_LINE]
        self._take(partial.strip())
        os.close(self._pipe)

    def _without_marks(self, text: str) -> str:
        if marks := _MARKS.match(text):
            self._note_overflows(len(marks[0]))
            return text[marks.end() :]
        return text

    def _note_overflows(self, count: int) -> None:
        if not self.overflows:
            _log.warning(
                "the radio's driver reports lost samples; try a lower rate or another port"
            )
        self.overflows += count

    def _take(self, line: str) -> None:
        self.last_line = line or self.last_line
        if _LOSS.search(line):
            self._note_overflows(1)
        elif _TROUBLE.search(line):
            with self._lock:
                if self.is_open:
                    _warn(line)
                elif _ROUTINE_WHILE_OPENING not in line:
                    self._held.append(line)


def _warn(line: str) -> None:
    _log.warning("the radio's driver says: %r", line[:_LONGEST_LINE])
