# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the signals' time with the clocks that a counterfeit signal cannot set."""

from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.records import Fix

# A computer's clock that is not synchronized is seldom further ahead.
_TOLERANCE_S = 120.0
# A crystal counts the samples.
_LARGEST_DRIFT = 200e-6
_UNIX_S_AT_GPS_EPOCH = 315_964_800


class TimeCheck:
    def __init__(self, saved: GpsTime | None, start: str | None, uses_clocks: bool) -> None:
        """`saved` is the state's time, and `start` that of the first sample by a trusted clock."""
        self._floor, self._floor_name = saved, "the saved state"
        self._start = GpsTime.from_seconds(parse_time(start)) if start and uses_clocks else None
        self._uses_clocks = uses_clocks
        self.lag_s: float | None = None
        """Of the signals behind the host's clock or the recording's, if either is known."""

    def objection(self, fix: Fix) -> str | None:
        time, clock = GpsTime(fix["week"], fix["tow"]), "the recording's own time"
        if self._uses_clocks and "host_time_s" in fix:
            self.lag_s, clock = fix["host_time_s"] - unix_s(time), "this computer's clock"
        elif self._start:
            self.lag_s = self._start + fix["t"] * (1 - _LARGEST_DRIFT) - time
        for name, lag_s in (
            (clock, self.lag_s),
            (self._floor_name, self._floor and self._floor - time),
        ):
            if lag_s and lag_s > _TOLERANCE_S:
                return f"their time is {lag_s:.0f} s behind {name}"
        if not fix.get("time_is_rough") and (not self._floor or time > self._floor):
            self._floor, self._floor_name = time, "an earlier fix"
        return None


def unix_s(time: GpsTime) -> float:
    return time.seconds + _UNIX_S_AT_GPS_EPOCH - UtcParameters.from_table(time).delta_t_ls
