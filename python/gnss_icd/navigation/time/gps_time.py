# SPDX-License-Identifier: GPL-3.0-or-later
"""GPS time, and the counts that the messages truncate."""

import datetime
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from gnss_icd.errors import InputError

_Number = TypeVar("_Number", int, float, Fraction)

DAY_S = 86400
WEEK_S = 7 * DAY_S
EPOCH = datetime.datetime(1980, 1, 6)
_WEEK = datetime.timedelta(weeks=1)

LEAP_SECOND_DAYS = tuple(
    datetime.datetime(year, month, 1)
    for year, month in (
        (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1),
        (1991, 1), (1992, 7), (1993, 7), (1994, 7), (1996, 1), (1997, 7),
        (1999, 1), (2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1),
    )
)  # fmt: skip
"""The UTC days that began after a leap second, since the GPS epoch."""
LEAP_SECONDS_KNOWN_UNTIL = datetime.datetime(2027, 7, 1)
"""The first day that a leap second not in the table might precede (IERS Bulletin C 72)."""


# It is never changed. A frozen class would take three times as long to make.
@dataclass(order=True, unsafe_hash=True, slots=True)
class GpsTime:
    """Resolves 0.1 ns, where a float of seconds since 1980 would resolve 0.2 microseconds."""

    week: int
    tow: float

    @classmethod
    def from_seconds(cls, seconds: Fraction | int) -> "GpsTime":
        week, tow = divmod(seconds, WEEK_S)
        return cls(int(week), float(tow))

    @classmethod
    def from_datetime(cls, moment: datetime.datetime) -> "GpsTime":
        """From a calendar date and time on the GPS time scale."""
        week, rest = divmod(moment - EPOCH, _WEEK)
        return cls(week, rest.total_seconds())

    @classmethod
    def now(cls) -> "GpsTime":
        """By the computer's clock."""
        return cls.from_seconds(
            parse_time(datetime.datetime.now(datetime.timezone.utc).isoformat())
        )

    @property
    def seconds(self) -> float:
        """Since the GPS epoch."""
        return self.week * WEEK_S + self.tow

    def __add__(self, seconds: float) -> "GpsTime":
        weeks, tow = divmod(self.tow + seconds, WEEK_S)
        return GpsTime(self.week + int(weeks), tow)

    def __sub__(self, other: "GpsTime") -> float:
        return (self.week - other.week) * WEEK_S + (self.tow - other.tow)

    def nearest(self, tow: float) -> "GpsTime":
        """The closest time that has this time of week."""
        return GpsTime(self.week + round((self.tow - tow) / WEEK_S), tow)

    def to_datetime(self) -> datetime.datetime:
        return EPOCH + datetime.timedelta(7 * self.week, self.tow)

    def __str__(self) -> str:
        return self.to_datetime().isoformat(timespec="seconds")


def _seconds_since_epoch(moment: datetime.datetime) -> Fraction:
    return Fraction((moment - EPOCH) // datetime.timedelta(microseconds=1), 1_000_000)


def wrap(value: _Number, modulus: "int | _Number") -> _Number:
    """Into the range of plus or minus half the modulus."""
    return value - modulus * round(value / modulus)


def days_from_2000(time: GpsTime) -> float:
    """From noon of its first day, as astronomers count."""
    return float(time.seconds) / DAY_S - 7300.5


def nearest_week(truncated: int, bits: int, near_week: int) -> int:
    """The full week, closest to `near_week`, whose low `bits` bits are those of `truncated`."""
    week = near_week + wrap(truncated - near_week, 1 << bits)
    return week if week >= 0 else week + (1 << bits)


def leap_seconds_at(utc: datetime.datetime) -> int:
    return sum(day <= utc for day in LEAP_SECOND_DAYS)


_SHARED_NOW_S = 5
_nows: list[Fraction] = []

_ISO_8601 = re.compile(
    r"(\d{4})-?(\d\d)-?(\d\d)"
    # The ION metadata library writes seconds without a leading zero.
    r"(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d|(?<=:)\d)(?:[.,](\d{1,12}))?)?)?"
    r"(?:([-+])([01]\d):?([0-5]\d))?)?(Z)?",
    re.IGNORECASE | re.ASCII,
)


def _shared_now() -> Fraction:
    """A whole second. The blocks of a flowgraph, made one after the other, all get the same."""
    seconds = Fraction(int(GpsTime.now().seconds))
    if not _nows or not 0 <= seconds - _nows[0] <= _SHARED_NOW_S:
        _nows[:] = [seconds]
    return _nows[0]


def parse_time(text: str) -> Fraction:
    """Exact seconds since the GPS epoch, from "now" or ISO 8601: GPS time, or UTC with a zone."""
    if str(text).strip().lower() == "now":
        return _shared_now()
    match = _ISO_8601.fullmatch(str(text).strip())
    if not match:
        raise InputError(
            f"cannot read the time {text!r}; write it like 2022-01-01T10:00:00 for GPS time, "
            "with a Z at the end for UTC, or give now"
        )
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    try:
        ahead = datetime.timedelta(hours=int(match[9] or 0), minutes=int(match[10] or 0))
        whole_minute = datetime.datetime(year, month, day, hour, minute)
        whole_minute += ahead if match[8] == "-" else -ahead
    except (ValueError, OverflowError) as error:
        raise InputError(f"there is no time {text!r}: {error}") from None
    if not EPOCH <= whole_minute < datetime.datetime(3000, 1, 1):
        raise InputError(f"the time {text!r} must lie between 1980-01-06 and the year 3000")
    is_utc = bool(match[8] or match[11])
    has_leap = is_utc and whole_minute + datetime.timedelta(minutes=1) in LEAP_SECOND_DAYS
    if second >= 60 + has_leap:
        raise InputError(f"there is no time {text!r}: that minute has no second {second}")
    leap_seconds = leap_seconds_at(whole_minute) if is_utc else 0
    return _seconds_since_epoch(whole_minute) + Fraction(f"{second}.{match[7] or 0}") + leap_seconds
