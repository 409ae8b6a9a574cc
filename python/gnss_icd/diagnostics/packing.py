# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the bit order and the coding of packed samples.

The sign bits alone carry the signals, so a wrong reading often still shows satellites, only weaker.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.diagnostics.findings import finding
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.records import Finding

# A wrong coding costs 2 dB or more. With the IF at a quarter of the rate, a wrong order only
# mirrors the spectrum and blurs the chips. All readings have the same noise, so little tells.
_LEAST_GAIN_DB = 0.15
# As shares of the samples that would have to change sign to make the levels symmetric.
_SYMMETRIC, _LOPSIDED = 0.025, 0.05
_LEAST_POWER_RATIO = 1.25

Reader = Callable[[BitFields], Samples]


def coding_by_levels(read: Reader, given: BitFields) -> Finding | None:
    """Noise has as many samples at each level as at its negative, and fewer at the outer ones."""
    own = [e for e in given.variants() if e.bit_order == given.bit_order]
    shapes = {each: _shape(read(each), each.real) for each in (given, *own)}
    symmetric = [each for each, (skew, _) in shapes.items() if skew < _SYMMETRIC]
    best = min(symmetric, key=lambda each: shapes[each][1], default=given)
    skew, power = shapes[given]
    if best == given or (skew < _LOPSIDED and power < _LEAST_POWER_RATIO * shapes[best][1]):
        return None
    text = f"The noise has its proper shape if the coding is {best.coding}."
    return finding("wrong_format", text, f"Give --coding {best.coding}.")


def strongest_reading(
    given: BitFields, search: Callable[[BitFields], Sequence[Detection]]
) -> BitFields:
    """The given one, unless the satellites are clearly stronger in another."""

    def strength_db(reading: BitFields) -> float:
        total = sum(10 ** (each.cn0_dbhz / 10) for each in search(reading))
        return 10 * math.log10(total + 1) + _LEAST_GAIN_DB * (reading == given)

    return max((given, *given.variants()), key=strength_db)


def _shape(samples: Samples, real: bool) -> tuple[float, float]:
    """The lack of symmetry, and the power."""
    values = samples.real if real else samples.view(np.float32)
    levels, counts = np.unique(values, return_counts=True)
    shares = dict(zip(levels.tolist(), counts / max(len(values), 1), strict=True))
    skew = sum(max(share - shares.get(-level, 0), 0) for level, share in shares.items()) / 2
    return skew, sum(level**2 * share for level, share in shares.items())
