# SPDX-License-Identifier: GPL-3.0-or-later
"""Wideband, swept and pulsed interference, to test a receiver through files and loopback."""

import math

import numpy as np

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.simulation.scenario.effects import Interference
from gnss_icd.simulation.synthesis.filters import Butterworth

_FILTER_ORDER = 8


class Interferer:
    def __init__(
        self,
        settings: Interference,
        band: Band,
        signals_hz: float,
        amplitude: float,
        random: np.random.Generator,
    ) -> None:
        """`signals_hz` is the middle of the signals. All but the noise ignore `random`."""
        self._settings, self._rate = settings, band.sample_rate
        self._amplitude, self._random = amplitude, random
        self._offset_hz = (settings.frequency or signals_hz) - band.center_hz
        self._span_hz = settings.bandwidth or (self._rate / 2 if band.real else self._rate)
        self._filter: Butterworth | None = None
        if settings.kind == "wideband":
            half_hz = settings.bandwidth / 2 or math.inf
            low_hz, high_hz = self._offset_hz - half_hz, self._offset_hz + half_hz
            low_hz, high_hz = max(low_hz, -self._rate / 2), min(high_hz, self._rate / 2)
            self._offset_hz, width_hz = (low_hz + high_hz) / 2, max(high_hz - low_hz, 0.0)
            self._amplitude *= math.sqrt(self._rate / (settings.bandwidth or self._rate) / 2)
            self._amplitude *= width_hz > 0
            if 0 < width_hz < self._rate:
                self._filter = Butterworth(_FILTER_ORDER, width_hz / 2, self._rate)
        elif settings.period_s * self._rate < 2:
            raise InputError("an interferer's period must be at least two samples")

    def add_to(self, samples: Samples, first: int) -> None:
        """`first` is the index of the first of the samples."""
        settings = self._settings
        seconds = (first + np.arange(len(samples))) / self._rate
        if seconds[-1] < settings.start or seconds[0] >= settings.end:
            return
        is_on = (seconds >= settings.start) & (seconds < settings.end)
        cycles = self._offset_hz * seconds
        into_period_s = (seconds - settings.start) % settings.period_s
        if settings.kind == "wideband":
            samples += self._noise(len(samples)) * _phasors(cycles) * is_on
            return
        hertz = np.full(len(samples), self._offset_hz)
        if settings.kind == "swept":
            # Each sweep ends on the phase at which it began.
            share = into_period_s / settings.period_s
            cycles += self._span_hz * into_period_s * (share - 1) / 2
            hertz += self._span_hz * (share - 0.5)
        else:
            is_on &= into_period_s < settings.width_s
        # The front end's filter keeps out what would alias.
        is_on &= np.abs(hertz) <= self._rate / 2
        samples += np.float32(self._amplitude) * _phasors(cycles) * is_on

    def _noise(self, count: int) -> Samples:
        noise = self._random.standard_normal(2 * count, np.float32).view(np.complex64)
        return np.float32(self._amplitude) * (self._filter.apply(noise) if self._filter else noise)


def _phasors(cycles: Vector) -> Samples:
    radians = (2 * np.pi * (cycles - np.floor(cycles))).astype(np.float32)
    phasors: Samples = np.stack((np.cos(radians), np.sin(radians)), 1).view(np.complex64)[:, 0]
    return phasors
