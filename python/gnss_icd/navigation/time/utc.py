# SPDX-License-Identifier: GPL-3.0-or-later
"""From system time to UTC (IS-GPS-200D, 20.3.3.5.2.4; NavIC L1 SPS ICD, Appendix F)."""

import bisect
import dataclasses
import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gnss_icd.navigation.time.gps_time import (
    DAY_S,
    EPOCH,
    LEAP_SECOND_DAYS,
    LEAP_SECONDS_KNOWN_UNTIL,
    WEEK_S,
    GpsTime,
    nearest_week,
)

# The messages announce a leap second about half a year before it comes.
_NOTICE_S = 26 * WEEK_S
# When each leap second has ended, in GPS time.
_LEAP_TIMES_S = [(day - EPOCH).days * DAY_S + n for n, day in enumerate(LEAP_SECOND_DAYS, start=1)]


@dataclass(frozen=True)
class UtcParameters:
    """Weeks are full weeks. The leap second ends day `dn`, from 1, of week `wn_lsf`."""

    delta_t_ls: int
    delta_t_lsf: int
    wn_lsf: int
    dn: int
    a0: float = 0.0
    a1: float = 0.0
    t_ot: int = 0
    wn_ot: int = 0
    a2: float = 0.0

    @classmethod
    def from_table(cls, time: GpsTime) -> "UtcParameters":
        """What would be broadcast at `time`, as far as the known leap seconds tell."""
        seconds = time.seconds
        count = past = bisect.bisect(_LEAP_TIMES_S, seconds)
        if past < len(_LEAP_TIMES_S) and _LEAP_TIMES_S[past] - seconds <= _NOTICE_S:
            count += 1
        if not count:
            return cls(0, 0, 0, 1)
        week, weekday = divmod((LEAP_SECOND_DAYS[count - 1] - EPOCH).days - 1, 7)
        return cls(past, count, week, weekday + 1)

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "UtcParameters":
        """With the weeks as the message truncates them; `near` resolves them."""
        names = (each.name for each in dataclasses.fields(cls))
        return cls(**{name: fields[name] for name in names if name in fields})

    def near(self, week: int) -> "UtcParameters":
        """Only the low eight bits of the weeks are kept."""
        wn_lsf, wn_ot = (nearest_week(each, 8, week) for each in (self.wn_lsf, self.wn_ot))
        return dataclasses.replace(self, wn_lsf=wn_lsf, wn_ot=wn_ot)

    def _drift_s(self, time: GpsTime) -> float:
        elapsed = time - GpsTime(self.wn_ot, self.t_ot)
        return self.a0 + elapsed * (self.a1 + elapsed * self.a2)

    def offset_s(self, time: GpsTime) -> float:
        """The system's time less UTC. It steps when the leap second has ended."""
        is_past = time - GpsTime(self.wn_lsf, self.dn * DAY_S) >= self.delta_t_lsf
        return (self.delta_t_lsf if is_past else self.delta_t_ls) + self._drift_s(time)

    def to_iso(self, time: GpsTime) -> str:
        """To the microsecond. During a leap second the minute runs to second 60."""
        utc = (time + (-self.delta_t_ls - self._drift_s(time))).to_datetime()
        if self.delta_t_lsf != self.delta_t_ls:
            midnight = GpsTime(self.wn_lsf, self.dn * DAY_S).to_datetime()
            step = datetime.timedelta(seconds=self.delta_t_lsf - self.delta_t_ls)
            if utc >= midnight + step:
                utc -= step
            elif utc >= midnight:
                minute = midnight - datetime.timedelta(minutes=1)
                return f"{minute:%Y-%m-%dT%H:%M}:{(utc - minute).total_seconds():09.6f}Z"
        return f"{utc.isoformat(timespec='microseconds')}Z"


def has_arbitrary_bits(fields: Mapping[str, Any]) -> bool:
    """Some simulators fill the UTC page with arbitrary bits; the leap seconds show it."""
    return bool(abs(fields.get("delta_t_lsf", 0) - fields.get("delta_t_ls", 0)) > 1)


def is_in_table(time: GpsTime) -> bool:
    return time.to_datetime() < LEAP_SECONDS_KNOWN_UNTIL


def has_same_leap_seconds(first: GpsTime, second: GpsTime) -> bool:
    """Whether that is certain. They have only ever come at the end of June or of December."""
    moments = first.to_datetime(), second.to_datetime()
    return len({(each.year, each.month > 6) for each in moments}) == 1
