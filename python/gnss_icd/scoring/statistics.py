# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures that sum up a set of errors."""

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.records import Spread


def spread_of(errors: Vector) -> Spread | None:
    """Of their sizes, without those that are not a number."""
    if not len(sizes := np.abs(errors[np.isfinite(errors)])):
        return None
    median, p95, worst = np.percentile(sizes, (50, 95, 100)).tolist()
    rms = float(np.sqrt(np.mean(sizes**2)))
    return {"mean": float(sizes.mean()), "median": median, "p95": p95, "max": worst, "rms": rms}
