# SPDX-License-Identifier: GPL-3.0-or-later
"""A track's state between its records."""

from collections.abc import Iterator

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.scoring.timing import SAME_EPOCH_S

# A step so many times the usual one is a gap, across which nothing is known.
_GAP_STEPS = 2.5


def interpolated(
    times_s: Vector, values: Vector, rates: Vector, at_s: Vector, usual_step_s: float
) -> tuple[Vector, Vector]:
    """The values and their rates, or NaN where the rising `times_s` do not cover `at_s`.

    Rates that are NaN are taken from the values.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    found, found_rates = np.full((2, len(at_s), *values.shape[1:]), np.nan)
    order = np.argsort(at_s)
    sorted_s = at_s[order]
    for run in _runs(times_s, usual_step_s):
        own_s = times_s[run]
        reach_s = min(SAME_EPOCH_S, usual_step_s / 2) if len(own_s) > 1 else 1e-3
        asked = order[slice(*sorted_s.searchsorted([own_s[0] - reach_s, own_s[-1] + reach_s]))]
        if len(own_s) == 1:
            found[asked], found_rates[asked] = values[run], rates[run]
        elif len(asked):
            if np.isfinite(rates[run]).all():
                path = CubicHermiteSpline(own_s, values[run], rates[run])
            else:
                path = CubicSpline(own_s, values[run])
            found[asked], found_rates[asked] = path(at_s[asked]), path(at_s[asked], 1)
    return found, found_rates


def usual_step_s(times_s: Vector) -> float:
    return float(np.median(np.diff(times_s))) if len(times_s) > 1 else 1.0


def _runs(times_s: Vector, usual_step_s: float) -> Iterator[slice]:
    cuts = (np.flatnonzero(np.diff(times_s) > _GAP_STEPS * usual_step_s) + 1).tolist()
    return map(slice, [0, *cuts], [*cuts, len(times_s)]) if len(times_s) else iter(())
