# SPDX-License-Identifier: GPL-3.0-or-later
"""Resolves the week numbers that the messages truncate."""

import datetime
import logging
from typing import NamedTuple

from gnss_icd.navigation.time.gps_time import DAY_S, WEEK_S, GpsTime, nearest_week, parse_time

_log = logging.getLogger(__name__)

# With no date given, a 10-bit week is placed from 15 years before today to 4.6 years after:
# recordings come from the past, and only simulations from the future.
_LOOK_BACK_WEEKS = 272
# Orbits or a state that lie further than this from the broadcast week belong to another time.
_HINT_WEEKS = 52


class DateHint(NamedTuple):
    """The time of a file that came with the recording, and may have nothing to do with it."""

    time: GpsTime
    source: str


class WeekGuess:
    def __init__(self, date: str | DateHint | None) -> None:
        self._hint = date if isinstance(date, DateHint) else None
        self._must_warn, self._has_guessed = not date or bool(self._hint), False
        if date and not isinstance(date, DateHint):
            self._near_week = GpsTime.from_seconds(parse_time(date)).week
        else:
            today = GpsTime.from_datetime(datetime.datetime.now())
            self._near_week = today.week - _LOOK_BACK_WEEKS

    def set_near(self, week: int) -> None:
        self._near_week, self._must_warn, self._hint = week, False, None

    def resolve_time(self, time: GpsTime, cycle_days: int) -> GpsTime:
        """For a date that repeats so often. Without a hint it is at most half a year ahead."""
        cycle_s, near = cycle_days * DAY_S, GpsTime(self._near_week, 0)
        if self._hint:
            near = self._hint.time
        elif self._must_warn:
            near += (_LOOK_BACK_WEEKS + _HINT_WEEKS / 2) * WEEK_S - cycle_s / 2
        time += cycle_s * round((near - time) / cycle_s)
        if self._must_warn and not self._hint and not self._has_guessed:
            self._has_guessed = True
            _log.warning(
                "the satellites do not give the year; going by today's date it is %s (give the "
                "recording's date if that is wrong)",
                time.to_datetime().date(),
            )
        return time

    def resolve(self, truncated: int, bits: int) -> int:
        if hint := self._hint:
            week = nearest_week(truncated, bits, hint.time.week)
            if abs(week - hint.time.week) <= _HINT_WEEKS:
                return week
        week = nearest_week(truncated, bits, self._near_week)
        if self._must_warn:
            self._must_warn = False
            if hint:
                text = "%s is of %s, which does not fit the week that the satellites give"
                _log.warning(text, hint.source, hint.time.to_datetime().date())
            _log.warning(
                "the broadcast week repeats every %.1f years; going by today's date it is the week "
                "of %s (give the recording's date if that is wrong)",
                (1 << bits) * 7 / 365.25,
                GpsTime(week, 0).to_datetime().date(),
            )
        return week
