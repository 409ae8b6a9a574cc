# SPDX-License-Identifier: GPL-3.0-or-later
"""One PRN's correlation power over Doppler and code delay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.diagnostics.lags import Lags
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_USUAL_S = 0.02
_USUAL_BINS = 41
_MOST_CELLS = 1 << 26


@dataclass(frozen=True, eq=False)
class SearchSurface:
    dopplers_hz: Vector
    delays_s: Vector
    """From the first sample to the start of the code, over one period."""
    chip_rate_hz: float
    power: NDArray[np.float32]
    """A row for each Doppler and a column for each delay. The noise has a mean of 1."""

    @property
    def delays_chips(self) -> Vector:
        return self.delays_s * self.chip_rate_hz

    def reduced(self, columns: int) -> "SearchSurface":
        """With at most so many delays, for a picture. Each cell keeps its highest value."""
        step = math.ceil(len(self.delays_s) / columns)
        starts = np.arange(0, len(self.delays_s), step)
        power = np.maximum.reduceat(self.power, starts, axis=1)
        return SearchSurface(self.dopplers_hz, self.delays_s[starts], self.chip_rate_hz, power)


def usual_samples(signal: Signal, band: Band) -> int:
    """Enough to show a satellite of usual strength. The last correlation ends a period later."""
    period_s = float(signal.searched.period_s)
    return math.ceil((max(_USUAL_S, 2 * period_s) + period_s) * band.sample_rate)


def dopplers_around(signal: Signal, doppler_hz: float, coherent_periods: int = 1) -> Vector:
    """Ten lobes to either side, in steps of half a lobe."""
    lobe_hz = 1 / float(coherent_periods * signal.searched.period_s)
    return doppler_hz + np.linspace(-10, 10, _USUAL_BINS) * lobe_hz


def search_surface(
    samples: Samples,
    band: Band,
    signal: Signal,
    prn: int,
    dopplers_hz: Sequence[float] | Vector,
    coherent_periods: int = 1,
) -> SearchSurface:
    """Of the pilot, if there is one. It adds the powers of all the samples' coherent sums."""
    signal = signal.of(prn).searched
    lags, dopplers = Lags(samples, band, signal), np.array(dopplers_hz, float, ndmin=1)
    if dopplers.ndim != 1 or not len(dopplers) or not np.all(abs(dopplers) < band.sample_rate / 2):
        raise InputError("the Dopplers must be a list of frequencies within the band")
    if len(dopplers) * lags.size > _MOST_CELLS:
        raise InputError(
            f"a surface of {signal.name} can have up to {_MOST_CELLS // lags.size} Dopplers, "
            f"not {len(dopplers)}"
        )
    power = np.empty((len(dopplers), lags.size), np.float32)
    for row, doppler_hz in zip(power, dopplers, strict=True):
        sums = lags.correlations(prn, doppler_hz)
        # The last period reaches beyond the samples at all delays but the first.
        blocks = (len(sums) - 1) // coherent_periods
        sums = sums[: blocks * coherent_periods].reshape(blocks, coherent_periods, -1).sum(axis=1)
        row[:] = np.mean(sums.real**2 + sums.imag**2, axis=0)
    power /= max(float(power.mean()), 1e-30)
    chip_rate_hz = signal.components[0].modulation.chip_rate_hz
    return SearchSurface(dopplers, np.arange(lags.size) / lags.rate, chip_rate_hz, power)
