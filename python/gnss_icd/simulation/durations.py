# SPDX-License-Identifier: GPL-3.0-or-later
"""The length of a source's output."""

import math

from gnss_icd.errors import InputError

_LONGEST_S = 1e8


def sample_limit(duration_s: float | None, sample_rate: float) -> float:
    """The number of samples in `duration_s`; infinite if that is None or 0."""
    if not duration_s:
        return math.inf
    if not 1 / sample_rate <= duration_s <= _LONGEST_S:
        raise InputError(f"the duration must be one sample to {_LONGEST_S:g} s, not {duration_s:g}")
    return round(duration_s * sample_rate)
