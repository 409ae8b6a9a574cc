# SPDX-License-Identifier: GPL-3.0-or-later
"""Detects dropped samples from code minus carrier, when the signals are too weak to show slips."""

import collections
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from gnss_icd._kernels import DLL_MEMORY_S
from gnss_icd.reception.observables.smoothing import (
    code_minus_carrier_m,
    code_sigma_m,
)
from gnss_icd.records import Measured
from gnss_icd.signals.description import Signal

# The DLL follows most of a step within this time.
_WINDOW_S = 1.0
# The code changes too slowly for a look at each of many epochs a second to show more.
_LEAST_STEP_S = 0.09
_LEAST_TRACKS = 5
_MULTIPATH_M = 2.0
_LEAST_CHI_SQUARE = 16.0
_LEAST_R_SQUARED = 0.8


class _Step(NamedTuple):
    doppler_hz: float
    size_m: float
    variance_m2: float


class CodeStepDetector:
    """A drop of whole code periods steps each satellite's code minus carrier by its range rate
    times the duration of the drop. Multipath and satellite faults do not correlate with Doppler.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._earlier: collections.deque[tuple[float, dict[tuple[int, int], float]]]
        self._earlier = collections.deque()
        self._settled_t = -math.inf

    def note_drop(self, t: float) -> None:
        """Holds off while the DLLs settle, so that one drop is not reported twice."""
        self._earlier.clear()
        self._settled_t = t + _WINDOW_S + DLL_MEMORY_S

    def shows_drop(self, t: float, tracked: Sequence[Measured]) -> bool:
        if t < self._settled_t or (self._earlier and t < self._earlier[-1][0] + _LEAST_STEP_S):
            return False
        while len(self._earlier) > 1 and self._earlier[1][0] <= t - _WINDOW_S:
            self._earlier.popleft()
        before = self._earlier[0][1] if self._earlier else {}
        settled, steps = {}, []
        for each in tracked:
            key, now_m = (each["prn"], each["track"]), code_minus_carrier_m(self._signal, t, each)
            if each["relative_lock_time_s"] >= DLL_MEMORY_S:
                settled[key] = now_m
            if key in before:
                variance_m2 = 2 * code_sigma_m(self._signal, each["cn0_dbhz"]) ** 2
                size_m = now_m - before[key]
                steps.append(_Step(each["doppler_hz"], size_m, variance_m2 + _MULTIPATH_M**2))
        self._earlier.append((t, settled))
        # Each satellite is left out in turn, as an outlier at an extreme Doppler can fake a slope.
        return len(steps) >= _LEAST_TRACKS and all(
            _are_linear_in_doppler(steps[:n] + steps[n + 1 :]) for n in range(len(steps))
        )


def _are_linear_in_doppler(steps: Sequence[_Step]) -> bool:
    """Whether a regression of step on Doppler fits well and has a significant slope."""
    dopplers_hz, sizes_m, variances_m2 = zip(*steps, strict=True)
    try:
        r_squared = statistics.correlation(dopplers_hz, sizes_m) ** 2
    except statistics.StatisticsError:  # the Dopplers or the steps are all equal
        return False
    return r_squared > _LEAST_R_SQUARED and (
        r_squared * len(steps) * statistics.pvariance(sizes_m) / statistics.fmean(variances_m2)
        > _LEAST_CHI_SQUARE
    )
