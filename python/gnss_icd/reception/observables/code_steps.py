"""Finds dropped samples in the codes, where the carriers are too weak to show them."""

import collections
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from gnss_icd.datatypes import Record
from gnss_icd.reception.observables.smoothing import (
    DLL_MEMORY_S,
    code_less_carrier_m,
    code_sigma_m,
)
from gnss_icd.signals.description import Signal

# The DLL follows most of a step within this time.
_WINDOW_S = 1.0
_LEAST_TRACKS = 5
_MULTIPATH_M = 2.0
_LEAST_CHI_SQUARE = 16.0
_LEAST_EXPLAINED_SHARE = 0.8


class _Step(NamedTuple):
    doppler_hz: float
    size_m: float
    variance_m2: float


class CodeSteps:
    """After a drop of whole periods each code moves against its carrier, by its range rate times
    the drop. Neither multipath nor a faulty satellite goes by the Doppler like this.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._earlier: collections.deque[tuple[float, dict[tuple[int, int], float]]]
        self._earlier = collections.deque()
        self._settled_t = -math.inf

    def note_drop(self, t: float) -> None:
        """The codes go on moving for a while, which is no second drop."""
        self._earlier.clear()
        self._settled_t = t + _WINDOW_S + DLL_MEMORY_S

    def shows_drop(self, t: float, tracked: Sequence[Record]) -> bool:
        if t < self._settled_t:
            return False
        while len(self._earlier) > 1 and self._earlier[1][0] <= t - _WINDOW_S:
            self._earlier.popleft()
        before = self._earlier[0][1] if self._earlier else {}
        settled, steps = {}, []
        for each in tracked:
            key, now_m = (each["prn"], each["track"]), code_less_carrier_m(self._signal, t, each)
            if each["lock_time_s"] >= DLL_MEMORY_S:
                settled[key] = now_m
            if key in before:
                variance_m2 = 2 * code_sigma_m(self._signal, each["cn0_dbhz"]) ** 2
                size_m = now_m - before[key]
                steps.append(_Step(each["doppler_hz"], size_m, variance_m2 + _MULTIPATH_M**2))
        self._earlier.append((t, settled))
        # One satellite at an end of the Dopplers could tilt the line alone.
        return len(steps) >= _LEAST_TRACKS and all(
            _go_by_doppler(steps[:n] + steps[n + 1 :]) for n in range(len(steps))
        )


def _go_by_doppler(steps: Sequence[_Step]) -> bool:
    """Whether a line explains them, with a slope that noise cannot."""
    dopplers_hz, sizes_m, variances_m2 = zip(*steps, strict=True)
    try:
        share = statistics.correlation(dopplers_hz, sizes_m) ** 2
    except statistics.StatisticsError:  # all are equal
        return False
    return share > _LEAST_EXPLAINED_SHARE and (
        share * len(steps) * statistics.pvariance(sizes_m) / statistics.fmean(variances_m2)
        > _LEAST_CHI_SQUARE
    )
