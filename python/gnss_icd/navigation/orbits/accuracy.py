# SPDX-License-Identifier: GPL-3.0-or-later
"""User range accuracy (IS-GPS-200D, 20.3.3.3.1.3; IS-GPS-705J, 20.3.3.1.1.4 and 20.3.3.2.4)."""

import bisect
import functools
import math
from typing import NamedTuple

NO_PREDICTION = (-16, 15)
"""The indexes that stand for "use at your own risk"."""

_BOUNDS_FROM_0_M = (
    2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24.0, 48.0, 96.0, 192.0, 384.0, 768.0, 1536.0, 3072.0, 6144.0
)  # fmt: skip
_BOUNDS_BELOW_0_M = (
    0.01, 0.02, 0.03, 0.04, 0.06, 0.08, 0.11, 0.15, 0.21, 0.3, 0.43, 0.6, 0.85, 1.2, 1.7
)  # fmt: skip
_QUADRATIC_FROM_S = 93_600


class Accuracy(NamedTuple):
    """Standard deviations of the range error that the satellite causes."""

    nominal_m: float
    """For weights and covariances."""
    bound_m: float
    """For integrity."""


def ura_index(accuracy_m: float) -> int:
    return bisect.bisect_left(_BOUNDS_FROM_0_M, accuracy_m)


@functools.cache
def ura(index: int) -> Accuracy:
    """Without a prediction it is the worst that an index can say."""
    if not -16 < index < 15:
        return Accuracy(8192.0, 8192.0)
    nominal_m = round(2 ** (1 + index / 2), 1) if index in (1, 3, 5) else 2 ** (1 + index / 2)
    bound_m = (_BOUNDS_BELOW_0_M if index < 0 else _BOUNDS_FROM_0_M)[index]
    return Accuracy(nominal_m if index <= 6 else 2.0 ** (index - 2), bound_m)


def elevation_dependent_ura(index: int, elevation: float) -> Accuracy:
    share = math.cos(max(elevation, 0.0))
    return Accuracy(*(share * each for each in ura(index)))


def non_elevation_dependent_ura(indexes: tuple[int, int, int], age_s: float) -> Accuracy:
    """`age_s` counts from t_op. The documents give the growth for the bound alone."""
    age_s = max(age_s, 0.0)
    growth_m = age_s / 2 ** (14 + indexes[1])
    growth_m += max(age_s - _QUADRATIC_FROM_S, 0.0) ** 2 / 2 ** (28 + indexes[2])
    nominal_m, bound_m = ura(indexes[0])
    return Accuracy(nominal_m, bound_m + growth_m)


def differential_ura(index: int, rate_index: int, age_s: float) -> Accuracy:
    """UDRA (IS-GPS-705J, 20.3.3.7.5). The rate's table is that of URA, in micrometres a second."""
    growth_m = 1e-6 * ura(rate_index).bound_m * max(age_s, 0.0)
    return Accuracy(*(each + growth_m for each in ura(index)))


def combined(first: Accuracy, second: Accuracy) -> Accuracy:
    """IS-GPS-800J, 3.5.3.10."""
    return Accuracy(*map(math.hypot, first, second))
