"""Resolves the week numbers that the messages truncate."""

import datetime
import logging

from gnss_icd.navigation.gps_time import GpsTime, nearest_week, parse_time

_log = logging.getLogger(__name__)

# With no date given, a 10-bit week is placed from 15 years before today to 4.6 years after:
# recordings come from the past, and only simulations from the future.
_LOOK_BACK_WEEKS = 272


class WeekGuess:
    def __init__(self, date: str | None) -> None:
        self._must_warn = not date
        if date:
            self._near_week = GpsTime.from_seconds(parse_time(date)).week
        else:
            today = GpsTime.from_datetime(datetime.datetime.now())
            self._near_week = today.week - _LOOK_BACK_WEEKS

    def set_near(self, week: int) -> None:
        self._near_week, self._must_warn = week, False

    def resolve(self, truncated: int, bits: int) -> int:
        week = nearest_week(truncated, bits, self._near_week)
        if self._must_warn:
            self._must_warn = False
            _log.warning(
                "the broadcast week repeats every %.1f years; going by today's date it is the week "
                "of %s (give the recording's date if that is wrong)",
                (1 << bits) * 7 / 365.25,
                GpsTime(week, 0).to_datetime().date(),
            )
        return week
