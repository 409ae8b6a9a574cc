# SPDX-License-Identifier: GPL-3.0-or-later
"""How high the products of three satellites can stand after a hard limiter.

The product of three Gold codes is another code of the family, and for a moment may be that of a PRN
in use. Thermal noise linearizes the limiter, so this matters only where the satellites outweigh the
noise, as in a simulator's noise-free file of 1-bit samples.
"""

import math
from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Samples

# It is 1 for samples of one bit, and 3 for Gaussian ones.
_LIMITED_KURTOSIS = 1.8
_PROBE = 4096
# Each C/N0 reads low by the limiter's loss. With all chip edges aligned, a product then stands
# 7.5 dB above the estimate.
_MARGIN_DB = 8.5


def intermodulation_dbhz(samples: Samples, sample_rate: float, cn0s_dbhz: Sequence[float]) -> float:
    """The C/N0 below which a peak may be such a product."""
    probe = samples[:_PROBE].astype(complex)
    in_phase_power = np.mean(probe.real**2)
    if len(cn0s_dbhz) < 3 or not np.mean(probe.real**4) < _LIMITED_KURTOSIS * in_phase_power**2:
        return -math.inf
    bandwidth_hz = sample_rate if probe.imag.any() else sample_rate / 2
    # The third-order term has the product of the three satellites' shares of the total power.
    return sum(sorted(cn0s_dbhz)[-3:]) - 20 * math.log10(bandwidth_hz) + _MARGIN_DB
