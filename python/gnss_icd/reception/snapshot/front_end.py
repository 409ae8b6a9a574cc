# SPDX-License-Identifier: GPL-3.0-or-later
"""The filter that matches a front end's correlation peak, from the spectrum of its own noise.

The antenna's noise has passed the same filters as the signals, so its spectrum shows their gain
|H|. What remains where they stop is noise from later stages, above all from the quantiser.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

Complexes = NDArray[np.complex128]

_NOISE_LAGS = 8
_MOST_SAMPLES = 1 << 18
_FREQUENCIES = (np.arange(64) - 31.5) / 64
"""In cycles a sample."""
FILTER_REACH = 8
"""In samples."""
# Bounds on the noise added after the filter, as fractions of the passband's noise.
_FLOOR_SHARES = (0.05, 0.25)


def autocorrelation(samples: Samples) -> Complexes:
    """At the lags from -_NOISE_LAGS to _NOISE_LAGS."""
    own = samples[:_MOST_SAMPLES]
    later = np.array([np.vdot(own[: len(own) - k], own[k:]) for k in range(_NOISE_LAGS + 1)])
    both: Complexes = np.concatenate((later[:0:-1].conj(), later)) / len(own)
    return both


def noise_spectrum(noise_autocorrelation: Complexes) -> Vector:
    lags = np.arange(-_NOISE_LAGS, _NOISE_LAGS + 1)
    taper = np.cos(np.pi * lags / (2 * _NOISE_LAGS + 2))
    waves = np.exp(-2j * np.pi * np.outer(_FREQUENCIES, lags))
    spectrum: Vector = np.maximum((waves @ (taper * noise_autocorrelation)).real, 1e-9)
    return spectrum


def matched_response(noise: Vector) -> Vector:
    """|H| over the noise. What rises above the passband is interference, and is weighted down."""
    passband = float(np.median(noise[np.abs(_FREQUENCIES) < 0.125]))
    floor = passband * np.clip(0.8 * noise.min() / passband, *_FLOOR_SHARES)
    gain = np.sqrt(np.clip(noise - floor, 0, passband - floor))
    response: Vector = gain / np.maximum(noise, floor)
    return response


class LagFilter:
    """From correlations at whole lags to those of the matched filter at `wanted` lags."""

    def __init__(self, lags: int, wanted: Vector) -> None:
        self._whole = np.arange(lags) - lags // 2
        gaps = wanted[None, :] - self._whole[:, None]
        self._gaps, self._places = np.unique(gaps.round(9), return_inverse=True)
        self._shape = gaps.shape
        taper = np.cos(np.pi / 2 * np.minimum(np.abs(self._gaps) / FILTER_REACH, 1)) ** 2
        self._waves = taper[:, None] * np.exp(2j * np.pi * np.outer(self._gaps, _FREQUENCIES))

    def weights(self, response: Vector, noise: Vector, code: Vector) -> Samples:
        """A row for each whole lag. With these, each sample adds noise of unit power."""
        weights = (self._waves @ response)[self._places].reshape(self._shape)
        gains = np.exp(2j * np.pi * np.outer(_FREQUENCIES, self._whole)) @ weights
        powers = (noise * code) @ np.abs(gains) ** 2 / len(_FREQUENCIES)
        scaled: Samples = (weights / np.sqrt(powers)).astype(np.complex64)
        return scaled


@functools.cache
def code_spectrum(signal: Signal, component: int, rate: float) -> Vector:
    """Of a replica, whose chips are taken to be random."""
    modulation = signal.components[component].modulation
    levels = np.array(modulation.subcarrier)
    cycles = _FREQUENCIES * rate / (modulation.chip_rate_hz * levels.shape[1])
    chips = np.exp(2j * np.pi * np.outer(cycles, np.arange(levels.shape[1]))) @ levels.T
    shape = np.mean(np.abs(chips) ** 2, axis=1) * np.sinc(cycles) ** 2
    replica = Band(rate, signal.carrier_hz).replica(
        signal, signal.components[component], signal.prns[0]
    )
    # The replica's own low-pass filter falls off over the last tenth of the band.
    shape *= np.clip((0.5 - np.abs(_FREQUENCIES)) / 0.08, 0, 1) ** 2
    spectrum: Vector = shape * np.mean(replica.period() ** 2) / shape.mean()
    return spectrum
