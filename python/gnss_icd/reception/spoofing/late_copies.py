# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a second sky that is whole code periods late, and so has the same peaks as the first.

Only its data tell it apart: the amplitude follows the product of each sign and the sign so many
periods before. Fading is smooth, so only the steps of the amplitude are used.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.reception.acquisition.thresholds import threshold

_FALSE_ALARMS = 1e-6
_LEAST_PERIODS = 20
# Wrong decisions on the signs would pass for a copy that is one period late.
_LEAST_SNR = 8.0
# So that one drop or one change of gain counts for little.
_CLIPPED_SIGMAS = 4.0
_LEAST_SCORE, _LEAST_AMPLITUDE = 6.0, 0.03
# By then the satellites have moved so far that the peaks are separate.
_LONGEST_S = 1.0


def late_copies(prompts: Sequence[NDArray[Any]], period_s: float) -> tuple[float, list[int]]:
    """How late it is, and the places in the list of the satellites that show it."""
    if (count := min(map(len, prompts), default=0)) < _LEAST_PERIODS:
        return 0.0, []
    own = np.array([each[-count:] for each in prompts])
    levels, turns = np.abs(own), np.where((own[:, 1:] * own[:, :-1].conj()).real < 0, -1.0, 1.0)
    signs, steps = np.cumprod(np.c_[np.ones(len(own)), turns], axis=1), np.diff(levels, axis=1)
    sigmas = 1.48 * np.median(np.abs(steps), axis=1, keepdims=True) + 1e-30
    clipped = np.clip(steps / sigmas, -_CLIPPED_SIGMAS, _CLIPPED_SIGMAS)
    clipped /= clipped.std(axis=1, keepdims=True) + 1e-30
    reach = min(2 * count // 3, round(_LONGEST_S / period_s))
    lags, size = np.arange(-reach, reach + 1), 1 << (count + reach).bit_length()

    def products(first: Vector, second: Vector) -> Vector:
        """For each lag, the sum of `first` times `second` from so many periods before."""
        spectrum = np.fft.rfft(first, size) * np.fft.rfft(second, size).conj()
        sums: Vector = np.fft.irfft(spectrum, size)[:, lags]
        return sums

    def fit(values: Vector) -> Vector:
        """The sum of `values` times the steps of the signs' product, by parts."""
        return products(-np.diff(values, axis=1, prepend=0, append=0) * signs, signs)

    # The steps' energy, and what neighbouring steps add since they share a period's noise.
    pairs, unlike = turns[:, 1:] * turns[:, :-1], count - 1 - np.abs(lags) - products(turns, turns)
    energies = 2 * unlike + 1
    variances = np.maximum(
        2 * energies - (count - 2 - np.abs(lags) - products(pairs, pairs)), energies
    )
    scores = fit(clipped) ** 2 / variances * (unlike > 1)
    scores *= levels.mean(axis=1, keepdims=True) ** 2 > _LEAST_SNR * sigmas**2
    best, terms = int(scores.sum(axis=0).argmax()), -(-len(own) // 2)
    amplitudes = np.abs(fit(steps)[:, best]) / energies[:, best] / levels.mean(axis=1)
    is_seen = (scores[:, best] > _LEAST_SCORE) & (amplitudes > _LEAST_AMPLITUDE)
    if scores[:, best].sum() < 2 * terms * threshold(terms, len(lags), _FALSE_ALARMS):
        return 0.0, []
    return float(lags[best] * period_s), np.flatnonzero(is_seen).tolist()
