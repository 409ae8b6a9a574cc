# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides when tracking has its samples inspected for second peaks, within a budget."""

import collections
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.sample_types import convert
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
# A weaker one needs a deep look, which follows each change in the input's level or in most tracks.
_DEEP_EVERY_S, _DEEP_EVERY_S_IN_ALARM, _ALARM_S = 120.0, 5.0, 60.0
_CHANGE_DB, _LEVEL_CHANGE_DB, _LEVEL_SAMPLES = 2.0, 1.0, 4096
# A token bucket limits the deep looks. Its last two tokens are kept for confirming a detection.
_EARNING_S, _MOST_SAVED, _RESERVE = 15.0, 6.0, 2
_SHALLOW_S = 0.05
_PROMPTS_S = 1.9
# A look holds the stream up. Those of the costlier signals wait until a radio's queue has drained.
_MOST_QUEUE_SHARES = 0.5, 0.05


class PeakWatch:
    """Tracking gives it all samples and records, and stops at each `next_t`."""

    def __init__(self, signal: Signal, band: Band, is_main: bool) -> None:
        """Beside a cheaper signal, which `is_main`, the deep looks are shorter."""
        self._signal, self._inspector = signal, PeakInspector(signal.searched, band)
        self._deep_s = self._inspector.deep_s
        if not is_main:
            self._deep_s = max(min(self._deep_s, _SHALLOW_S), self._inspector.quick_s)
        self.next_t = _FIRST_T
        self.queue_share = 0.0
        """How full a radio's queue is."""
        self._most_queue_share = _MOST_QUEUE_SHARES[not is_main]
        self._changes = _Changes()
        self._tracked: list[Detection] = []
        self._samples: Samples = np.empty(0, np.complex64)
        """Of the look that is under way."""
        self._filled, self._rate = 0, band.sample_rate
        self._records: list[NDArray[Any]] = []
        self._records_t = math.inf
        """Since when they are kept, which a deep look begins."""
        self._look_t = self._deep_t = self._seen_t = self._sighted_t = -math.inf
        self._is_suspicious = False
        self._saved, self._turn = _MOST_SAVED, 0
        self._result: SecondPeaks | None = None

    def add(self, samples: NDArray[Any], records: NDArray[Any]) -> None:
        if self._tracked:
            convert(samples, self._samples[self._filled :][: len(samples)])
            self._filled += len(samples)
        if self._records_t < math.inf:
            self._records.append(records)

    def take_result(self) -> SecondPeaks | None:
        result, self._result = self._result, None
        return result

    def step(self, satellites: list[Measured], lag_s: float) -> None:
        """`lag_s` is from the next sample that it will be given to the time of the measurements."""
        t, locked = self.next_t, [each for each in satellites if each["code_locked"]]
        self.next_t = _FIRST_T + _STEP_S * (math.floor((t - _FIRST_T) / _STEP_S + 1e-6) + 1)
        if self._tracked:
            self._inspect()
            if not (self._is_suspicious or (self._changes.any and self._look_t != self._deep_t)):
                return
        else:
            self._saved = min(self._saved + _STEP_S / _EARNING_S, _MOST_SAVED)
            self._changes.note_tracks(locked)
            if t > self._records_t + _PROMPTS_S:
                self._inspect_prompts(locked)
        if len(locked) >= LEAST_SATELLITES and self.queue_share <= self._most_queue_share:
            self._begin_look(t, sorted(locked, key=lambda each: -each["cn0_dbhz"]), lag_s)

    def _begin_look(self, t: float, locked: list[Measured], lag_s: float) -> None:
        is_due = self._changes.are_due(locked) or t > self._deep_t + _DEEP_EVERY_S
        if is_deep := self._saved >= 1 + _RESERVE * (not self._is_suspicious):
            is_deep = is_due or self._is_suspicious
        if t < self._seen_t + _ALARM_S:
            is_deep = t > self._deep_t + _DEEP_EVERY_S_IN_ALARM - _STEP_S / 2
        else:
            self._saved -= is_deep
        self._is_suspicious = False
        if is_deep:
            self._deep_t, self._records_t = t, min(self._records_t, t)
            self._changes.note_look(locked)
        elif t < self._look_t + _QUICK_EVERY_S - _STEP_S / 2:
            return
        else:
            self._turn += _QUICK_SATELLITES
            locked = [locked[(self._turn + n) % len(locked)] for n in range(_QUICK_SATELLITES)]
        self._look_t, self._tracked = t, [self._place(each, lag_s) for each in locked]
        self.next_t = t + (self._deep_s if is_deep else self._inspector.quick_s)
        self._samples = np.empty(round((self.next_t - t) * self._rate) + 2, np.complex64)

    def _place(self, measured: Measured, lag_s: float) -> Detection:
        delay_s = lag_s - measured["period_fraction"] * self._signal.float_period_s
        found = measured["prn"], measured["doppler_hz"], delay_s, measured["cn0_dbhz"]
        place = at_data_code(self._signal, Detection(*found, measured["period"]))
        return Detection(*found[:2], place.code_delay_s, found[3]).later(self._signal.searched, 0)

    def _take_samples(self) -> Samples:
        samples = self._samples[: self._filled]
        self._samples, self._filled = np.empty(0, np.complex64), 0
        return samples

    def _inspect(self) -> None:
        """Only what two deep looks have seen counts, as a drop may spoil one."""
        tracked, self._tracked, t = self._tracked, [], self._look_t
        self._changes.note_level(self._samples[: min(self._filled, _LEVEL_SAMPLES)])
        peaks = self._inspector.inspect(self._take_samples(), tracked)
        if t != self._deep_t:
            self._is_suspicious = len(peaks or ()) >= _QUICK_SATELLITES - 1
        elif not (peaks and are_a_sky(peaks)):
            self._changes.any |= peaks is None or len(peaks) > 1 or t < self._sighted_t + _STEP_S
        elif t < max(self._seen_t + _ALARM_S, self._sighted_t + _DEEP_EVERY_S_IN_ALARM):
            self._seen_t, self._result = t, {"t": t, "inspected": len(tracked), "peaks": peaks}
        else:
            self._sighted_t, self._is_suspicious = t, True

    def _inspect_prompts(self, locked: list[Measured]) -> None:
        t, self._records_t = self._records_t, math.inf
        tracks = np.concatenate([each["track"] for each in self._records])
        data, self._records = np.concatenate([each["data"] for each in self._records]), []
        own = {each["prn"]: data[tracks == each["track"]] for each in locked}
        longest = max(map(len, own.values()), default=0)
        prompts = {prn: each for prn, each in own.items() if len(each) > 0.7 * longest}
        peaks = self._inspector.hidden(prompts, self._signal.float_period_s)
        if are_a_sky(peaks) and self._seen_t < t:
            self._seen_t, self._result = t, {"t": t, "inspected": len(prompts), "peaks": peaks}


class _Changes:
    """What has changed since the last deep look."""

    def __init__(self) -> None:
        self.any = False
        self._cn0s: collections.deque[dict[int, float]] = collections.deque(maxlen=3)
        """Of the last steps, by track."""
        self._inspected: set[int] = set()
        self._level_db: float | None = None

    def note_tracks(self, locked: list[Measured]) -> None:
        self._cn0s.append(now := {each["track"]: each["cn0_dbhz"] for each in locked})
        changes_db = [abs(now[e] - old) for e, old in self._cn0s[0].items() if e in now]
        self.any |= 2 * sum(each > _CHANGE_DB for each in changes_db) > len(changes_db)

    def note_level(self, samples: Samples) -> None:
        level_db = 10 * math.log10(np.vdot(samples, samples).real / len(samples) + 1e-30)
        before_db, self._level_db = self._level_db, level_db
        self.any |= before_db is not None and abs(level_db - before_db) > _LEVEL_CHANGE_DB

    def note_look(self, locked: list[Measured]) -> None:
        self.any, self._inspected = False, {each["track"] for each in locked}

    def are_due(self, locked: list[Measured]) -> bool:
        return self.any or 3 * sum(e["track"] not in self._inspected for e in locked) > len(locked)
