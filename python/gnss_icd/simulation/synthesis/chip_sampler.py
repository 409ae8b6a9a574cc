# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples a stream of levels at another rate."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import PulseShaper

Levels = NDArray[np.float32]


class ChipSampler:
    """Sample 0 lies at the leading edge of level 0."""

    def __init__(self, level_rate_hz: float, sample_rate: float, band_limited: bool) -> None:
        self._step = Fraction(level_rate_hz) / Fraction(sample_rate)
        self._shaper = PulseShaper(float(1 / (2 * self._step))) if band_limited else None
        self._reach = self._shaper.reach if self._shaper else 0
        self._levels = np.empty(0, np.float32)
        self._position = Fraction(0)

    @property
    def available(self) -> int:
        """How many samples the levels pushed so far determine."""
        return max(0, math.ceil((len(self._levels) - self._reach - self._position) / self._step))

    def push(self, levels: Levels) -> None:
        self._levels = np.concatenate((self._levels, levels))

    def pull(self, count: int) -> Levels:
        first, step = float(self._position), float(self._step)
        if self._shaper:
            samples = self._shaper.shape(self._levels, first, step, count)
        else:
            # The margin keeps rounding from putting a sample on an edge into the level before.
            places = (first + step * np.arange(count) + 1e-9).astype(np.int64)
            samples = self._levels.take(places, mode="clip")
        self._position += count * self._step
        spent = min(max(0, math.floor(self._position) - self._reach), len(self._levels))
        self._levels = self._levels[spent:]
        self._position -= spent
        return samples
