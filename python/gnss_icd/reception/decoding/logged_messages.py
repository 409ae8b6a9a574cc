# SPDX-License-Identifier: GPL-3.0-or-later
"""A log of frames, handed out in step with logged observations."""

import collections
import logging

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.frame_sources import frames_in
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.description import Message
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.records import Record

_log = logging.getLogger(__name__)


class LoggedMessages:
    def __init__(self, path: Pathname, message: Message, start: GpsTime) -> None:
        """A record's `t` counts from `start`."""
        self.name, self._message, self._reader = input_name(path), message, MessageReader(message)
        with open_unpacked(path) as file:
            frames = [each for _, each in frames_in(file, self.name, message)]
        if any(each.tow is None for each in frames):
            raise InputError(f"{self.name} does not give the time; log UBX-RXM-RAWX too")
        weeks = (start.week if e.week is None else e.week for e in frames)
        # Some loggers count weeks modulo 1024.
        weeks = (nearest_week(each, 10, start.week) if each < 1024 else each for each in weeks)
        times = [
            GpsTime(week, 0) + (each.tow or 0) for week, each in zip(weeks, frames, strict=True)
        ]
        self.span = min(times), max(times)
        timed = zip((each - start for each in times), frames, strict=True)
        self._frames = collections.deque(sorted(timed, key=lambda each: each[0]))
        self._failed = 0

    def until(self, t: float) -> list[Record]:
        records: list[Record] = []
        while self._frames and self._frames[0][0] <= t:
            end_t, frame = self._frames.popleft()
            fields = frame.fields(self._message)
            records += self._reader.read({"prn": frame.prn, "t": end_t}, fields)
            self._failed += fields is None
        return records

    def report(self, was_used: bool) -> None:
        if self._failed:
            _log.warning("%d messages of %s fail their CRC", self._failed, self.name)
        if not was_used:
            text = "%s corrected no fix; it spans %s to %s, GPS time"
            _log.warning(text, self.name, *self.span)
