# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides when tracking has its samples inspected for second peaks, within a budget."""

import collections
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.formats.samples.sample_types import as_floats
from gnss_icd.reception.acquisition.long_pilot import at_data_code
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.spoofing.second_peaks import LEAST_SATELLITES, PeakInspector, are_a_sky
from gnss_icd.records import Measured, SecondPeaks
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

# Between the times of tracking's other stops.
_FIRST_T, _STEP_S = 0.6, 1.0
# A second sky that is stronger than the first shows in a quick look at a few satellites.
_QUICK_EVERY_S, _QUICK_SATELLITES = 3.0, 3
# A weaker one needs a deep look, which follows each change of most satellites' strengths.
_DEEP_EVERY_S, _DEEP_EVERY_S_IN_ALARM = 120.0, 5.0
_ALARM_S = 60.0
_CHANGE_DB = 2.0
# Deep looks are earned with time, and a few may be saved up.
_EARNING_S, _MOST_SAVED = 10.0, 3.0
_SHALLOW_S = 0.05


class PeakWatch:
    """Tracking gives it all samples, and stops at each `next_t`."""

    def __init__(self, signal: Signal, band: Band, is_main: bool) -> None:
        """Beside a cheaper signal, which `is_main`, the deep looks are shorter."""
        self._signal, self._inspector = signal, PeakInspector(signal.searched, band)
        self._deep_s = self._inspector.deep_s
        if not is_main:
            self._deep_s = max(min(self._deep_s, _SHALLOW_S), self._inspector.quick_s)
        self.next_t = _FIRST_T
        self._tracked: list[Detection] = []
        self._samples: list[NDArray[Any]] = []
        self._first_t = self._quick_t = self._deep_t = self._seen_t = -math.inf
        self._is_deep = self._is_suspicious = False
        self._saved, self._turn = _MOST_SAVED, 0
        self._levels: collections.deque[dict[tuple[int, int], float]] = collections.deque(maxlen=3)
        """The C/N0s of the last steps, by PRN and track."""
        self._has_changed = False
        self._inspected: set[tuple[int, int]] = set()
        self._result: SecondPeaks | None = None

    def add(self, samples: NDArray[Any]) -> None:
        if self._tracked:
            self._samples.append(samples.copy())

    def note_break(self) -> None:
        self._is_suspicious = False

    def take_result(self) -> SecondPeaks | None:
        result, self._result = self._result, None
        return result

    def step(self, satellites: list[Measured], lag_s: float) -> None:
        """`lag_s` is from the next sample that it will be given to the time of the measurements."""
        t, locked = self.next_t, [each for each in satellites if each["code_locked"]]
        self.next_t = _FIRST_T + _STEP_S * (math.floor((t - _FIRST_T) / _STEP_S + 1e-6) + 1)
        if self._tracked:
            was_suspicious = self._is_suspicious
            self._inspect()
            if was_suspicious or not self._is_suspicious:
                return
        else:
            self._saved = min(self._saved + _STEP_S / _EARNING_S, _MOST_SAVED)
            self._note_levels(locked)
        if len(locked) < LEAST_SATELLITES:
            return
        locked.sort(key=lambda each: -each["cn0_dbhz"])
        self._is_deep = self._wants_depth(t, locked)
        if self._is_deep:
            self._deep_t, self._has_changed = t, False
            self._inspected = {(each["prn"], each["track"]) for each in locked}
        elif t < self._quick_t + _QUICK_EVERY_S - 0.5:
            return
        else:
            self._turn += _QUICK_SATELLITES
            locked = [locked[(self._turn + n) % len(locked)] for n in range(_QUICK_SATELLITES)]
        self._first_t = self._quick_t = t
        self._tracked = [self._place(each, lag_s) for each in locked]
        self.next_t = t + (self._deep_s if self._is_deep else self._inspector.quick_s)

    def _note_levels(self, locked: list[Measured]) -> None:
        self._levels.append(now := {(e["prn"], e["track"]): e["cn0_dbhz"] for e in locked})
        changes_db = [abs(now[e] - old) for e, old in self._levels[0].items() if e in now]
        self._has_changed |= 2 * sum(each > _CHANGE_DB for each in changes_db) > len(changes_db)

    def _wants_depth(self, t: float, locked: list[Measured]) -> bool:
        if t < self._seen_t + _ALARM_S:
            return t > self._deep_t + _DEEP_EVERY_S_IN_ALARM - 0.5
        is_new = 2 * sum((e["prn"], e["track"]) not in self._inspected for e in locked) > len(
            locked
        )
        is_due = is_new or self._has_changed or t > self._deep_t + _DEEP_EVERY_S
        # The last that is saved is for a suspicion.
        if is_wanted := self._saved >= 1 and (self._is_suspicious or (is_due and self._saved >= 2)):
            self._saved -= 1
        return is_wanted

    def _place(self, measured: Measured, lag_s: float) -> Detection:
        delay_s = lag_s - measured["period_fraction"] * self._signal.float_period_s
        found = measured["prn"], measured["doppler_hz"], delay_s, measured["cn0_dbhz"]
        place = at_data_code(self._signal, Detection(*found, measured["period"]))
        return Detection(*found[:2], place.code_delay_s, found[3]).later(self._signal.searched, 0)

    def _inspect(self) -> None:
        """Only what two looks in a row have seen counts, as a drop may spoil one."""
        samples, self._samples = as_floats(np.concatenate(self._samples)), []
        tracked, self._tracked = self._tracked, []
        peaks = self._inspector.inspect(samples, tracked, self._is_deep)
        if not self._is_deep:
            self._is_suspicious = len(peaks) >= _QUICK_SATELLITES - 1
            return
        is_second = self._is_suspicious or self._first_t < self._seen_t + _ALARM_S
        self._is_suspicious = are_a_sky(peaks) and not is_second
        if are_a_sky(peaks) and is_second:
            self._seen_t = self._first_t
            self._result = {"t": self._first_t, "inspected": len(tracked), "peaks": peaks}
