# SPDX-License-Identifier: GPL-3.0-or-later
"""When tracking measures: at whole intervals of the input, and after a fix at those of GPS time."""

import collections
import math

from gnss_icd.records import Fix

# Epochs that are this near already show as whole seconds, and are left as they are.
_NEAR_ENOUGH_S = 0.4e-3


class Epochs:
    def __init__(self, interval_s: float, is_aligned: bool) -> None:
        self._interval_s, self._is_aligned = interval_s, is_aligned
        self._origin_t, self._step_s, self._number = 0.0, interval_s, 1
        self._is_steered = False
        self._past: collections.deque[float] = collections.deque([0.0])
        self.next_t = interval_s

    def advance(self) -> None:
        self._past.append(self.next_t)
        self._number += 1
        self.next_t = self._origin_t + self._number * self._step_s

    def last_until(self, t: float) -> float:
        """Zero if there is none."""
        return next((each for each in reversed(self._past) if each <= t), 0.0)

    def forget_before(self, t: float) -> None:
        while self._past[0] < t:
            self._past.popleft()

    def steer(self, fix: Fix, now_t: float) -> None:
        if not self._is_aligned or fix.get("time_is_rough") or "tow" not in fix:
            return
        late_s, stretch = (
            math.remainder(fix["tow"], self._interval_s),
            1 + (fix.get("clock_drift") or 0),
        )
        self._is_steered |= abs(late_s) > _NEAR_ENOUGH_S
        if self._is_steered:
            self._origin_t, self._step_s = fix["t"] - late_s * stretch, self._interval_s * stretch
            earliest_t = max(self._past[-1] + self._interval_s / 2, now_t)
            self._number = math.floor((earliest_t - self._origin_t) / self._step_s) + 1
            self.next_t = self._origin_t + self._number * self._step_s
