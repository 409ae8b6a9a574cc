# SPDX-License-Identifier: GPL-3.0-or-later
"""GLONASS time is Moscow's, with UTC's leap seconds. All other times here are on GPS's scale."""

import datetime

from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH, GpsTime, leap_seconds_at
from gnss_icd.navigation.time.utc import UtcParameters

MOSCOW_S = 3 * 3600
_FIRST_YEAR = 1996


def from_utc(utc: GpsTime) -> GpsTime:
    """`utc` counts its weeks and seconds as if there had been no leap second."""
    return utc + leap_seconds_at(utc.to_datetime())


def to_utc(time: GpsTime) -> GpsTime:
    return time + -UtcParameters.from_table(time).offset_s(time)


def utc_of(n4: int, day: int, seconds: float) -> GpsTime:
    """From the four-year interval, the day in it and the time of day (A.3.1.3)."""
    first = datetime.datetime(_FIRST_YEAR + 4 * (n4 - 1), 1, 1)
    return GpsTime.from_datetime(first) + ((day - 1) * DAY_S + seconds - MOSCOW_S)


def date_of(utc: GpsTime) -> tuple[int, int, float]:
    """The reverse of `utc_of`."""
    days, seconds = divmod(utc.seconds + MOSCOW_S, DAY_S)
    date = EPOCH + datetime.timedelta(days)
    n4 = (date.year - _FIRST_YEAR) // 4
    return n4 + 1, (date - datetime.datetime(_FIRST_YEAR + 4 * n4, 1, 1)).days + 1, seconds


def nearest_in_day(utc: GpsTime, seconds: float) -> GpsTime:
    """The closest time that has this time of day in Moscow."""
    return utc + ((seconds - MOSCOW_S - utc.tow + DAY_S / 2) % DAY_S - DAY_S / 2)
