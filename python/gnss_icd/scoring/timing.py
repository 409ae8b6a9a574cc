# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts two logs on GPS time, and finds when a receiver had a fix."""

import bisect
import math
from collections.abc import Mapping

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.formats.positions.log import PositionLog
from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH, LEAP_SECOND_DAYS

SAME_EPOCH_S = 0.1
"""A receiver's epochs may lie this far from the truth's."""

_LEAP_DAYS = [(each - EPOCH).days for each in LEAP_SECOND_DAYS]
_ENOUGH_SATELLITES = 4


def stated_leap_seconds(log: PositionLog) -> dict[float, float]:
    """By UTC day. A scenario may have a leap second that no table has."""
    rows = log.rows[np.isfinite(log.rows["leap_s"])]
    return dict(zip(rows["utc_day"].tolist(), rows["leap_s"].tolist(), strict=True))


def leap_seconds(days: Vector, stated: Mapping[float, float]) -> Vector:
    """GPS time less UTC as each UTC day begins."""
    own, places = np.unique(days, return_inverse=True)
    counts = [stated.get(day, bisect.bisect(_LEAP_DAYS, day)) for day in own.tolist()]
    return np.array(counts, float)[places]


def days_of(log: PositionLog, other: PositionLog | None) -> Vector:
    """A log without a date gets the one that brings it nearest to the other log."""
    days: Vector = log.rows["day"]
    if not (log.period_days and other and len(days) and len(other.rows)):
        return days
    own, theirs = (np.median(e.rows["day"] + e.rows["seconds"] / DAY_S) for e in (log, other))
    return days + log.period_days * round(float(theirs - own) / log.period_days)


def gps_seconds(
    log: PositionLog, days: Vector, origin_day: float, stated: Mapping[float, float]
) -> Vector:
    """Counted from a day nearby, so that they resolve nanoseconds."""
    leaps_s = leap_seconds(days, stated) if log.is_utc else 0
    times_s: Vector = (days - origin_day) * DAY_S + leaps_s + log.rows["seconds"]
    return times_s


def interval_s(times_s: Vector) -> float:
    """The receiver's own. Lost epochs and a few that come early do not change it."""
    if not len(steps_s := np.diff(np.unique(times_s.round(3)))):
        return 1.0
    short_s = np.percentile(steps_s, 10, method="lower")
    return round(float(np.median(steps_s[steps_s < 1.5 * short_s])), 3)


def missed_epochs(times_s: Vector, step_s: float, end_s: float) -> Vector:
    """After each fix. One at the very end is not asked for."""
    last = math.ceil((end_s - times_s[-1] - min(SAME_EPOCH_S, step_s / 2)) / step_s)
    missed: Vector = (np.append(np.round(np.diff(times_s) / step_s), last) - 1).clip(0)
    return missed


def reacquisitions_s(fixes_s: Vector, truths_s: Vector, in_view: Vector) -> list[float | None]:
    """For each outage after the first fix: from its last record to the next fix, if one came."""
    is_dark = in_view < _ENOUGH_SATELLITES
    ends_s = truths_s[:-1][is_dark[:-1] & ~is_dark[1:]]
    ends_s = ends_s[ends_s > fixes_s[0]]
    nexts = fixes_s.searchsorted(ends_s + 1e-3)
    return [
        round(float(fixes_s[n] - end_s), 3) if n < len(fixes_s) else None
        for n, end_s in zip(nexts, ends_s, strict=True)
    ]
