# SPDX-License-Identifier: GPL-3.0-or-later
"""Detection thresholds for sums of noise powers."""

import functools
import math

FALSE_ALARMS_PER_SEARCH = 1e-5


@functools.lru_cache(maxsize=256)
def threshold(terms: int, cells: int, false_alarm_rate: float = FALSE_ALARMS_PER_SEARCH) -> float:
    """The detection threshold for a sum of `terms` noise powers, as a multiple of its mean."""
    wanted = math.log(false_alarm_rate / cells)
    low, high = 1.0, 100.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        low, high = (middle, high) if _log_tail(terms, middle * terms) > wanted else (low, middle)
    return high


def _log_tail(terms: int, x: float) -> float:
    """The log of the chance that `terms` unit exponentials add up to more than x >= terms."""
    series = ratio = 1.0
    for k in range(terms - 1, 0, -1):
        ratio *= k / x
        series += ratio
    return (terms - 1) * math.log(x) - x - math.lgamma(terms) + math.log(series)
