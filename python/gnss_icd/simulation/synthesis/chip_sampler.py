# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples a stream of chips at another rate."""

import math
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipModulator
from gnss_icd.datatypes import Bits, Samples
from gnss_icd.signals.description import Modulation


class ChipSampler:
    """Sample 0 lies at the leading edge of chip 0."""

    def __init__(self, modulation: Modulation, sample_rate: float, band_limited: bool) -> None:
        self._step = modulation.chip_rate_hz / Fraction(sample_rate)
        self._kernel = ChipModulator(modulation.subcarrier, float(self._step), band_limited)
        self._chips: Bits = np.empty(0, np.uint8)
        self._spent, self._position = 0, Fraction(0)
        self.available = 0
        """How many samples the chips pushed so far determine."""

    def push(self, chips: Bits) -> None:
        self._chips = np.concatenate((self._chips, chips))
        ahead = len(self._chips) - self._kernel.reach - self._position
        self.available = max(0, math.ceil(ahead / self._step))

    def add_to(self, out: Samples, amplitude: complex) -> None:
        self._kernel.add(self._chips, self._spent, float(self._position), amplitude, out)
        self._position += len(out) * self._step
        spent = min(max(0, math.floor(self._position) - self._kernel.reach), len(self._chips))
        self._chips, self._spent = self._chips[spent:], self._spent + spent
        self._position -= spent
        self.available -= len(out)
