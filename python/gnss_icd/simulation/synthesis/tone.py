# SPDX-License-Identifier: GPL-3.0-or-later
"""An interfering tone, as segments for the synthesis kernel."""

import math
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable, EmittedComponent, Emitter, Replica
from gnss_icd.signals.band import Band
from gnss_icd.simulation.scenario.oscillator import Oscillator
from gnss_icd.simulation.synthesis.emission import cubic_through

_CHIP_RATE_HZ = 1e6
_CHIPS = 1000
_SPARE_PERIODS = 2


class ToneEmission:
    """The kernel renders a tone as a signal whose chips are all alike."""

    def __init__(self, frequency_hz: float, band: Band, oscillator: Oscillator) -> None:
        self._frequency_hz = frequency_hz
        self._offset_hz = frequency_hz - band.center_hz
        self._oscillator = oscillator
        chips, level = ChipTable(np.zeros(_CHIPS, np.uint8)), np.ones((1, 1), np.float32)
        rate = band.sample_rate
        self._replica = Replica(chips, _CHIPS, _CHIP_RATE_HZ, level, rate, rate / 2, True)

    def emitter(self, start_s: Fraction, length_s: float, amplitude: float) -> Emitter:
        """For the segment that begins `start_s` into the output."""
        oscillator, hz, seconds = self._oscillator, self._frequency_hz, float(start_s)
        cycles = [
            float(Fraction(self._offset_hz) * start_s % 1)
            - hz * oscillator.smooth_bias_s(seconds) % 1,
            (self._offset_hz - hz * oscillator.smooth_drift(seconds)) * length_s,
            -hz * 1e-6 * oscillator.ppm_per_s * length_s**2 / 2,
            0.0,
        ]
        rough_s = cubic_through(oscillator.random_bias_s, seconds, length_s)
        cycles = (cycles - hz * rough_s).tolist()
        periods = length_s * _CHIP_RATE_HZ / _CHIPS
        signs = np.ones(math.ceil(periods) + 2 * _SPARE_PERIODS, np.int8)
        component = EmittedComponent(self._replica, amplitude, signs)
        return Emitter([component], 0, [_SPARE_PERIODS, periods, 0.0, 0.0], cycles, 0.0, hz)
