# SPDX-License-Identifier: GPL-3.0-or-later
"""Recognizes pulsed, swept and wideband interference in a few thousand samples."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gnss_icd._kernels import Conditioner, SweepSetup
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.reception.frontend.sample_quality import clipped_share, count_levels

# A multiple of the noise power, which noise exceeds in 1 of 3,000 complex or 1 of 200 real samples.
_BLANK_ABOVE = 8.0
# Pulses that add less than this share to the noise cost under 1 dB.
_LEAST_PULSE_SHARE = 0.25
_LEAST_HITS = 3
_QUIET_END = 64

# The standard deviation of the envelope over its mean. For noise it is 0.28, and this is reached
# 9 dB above the noise.
_FLAT_ENVELOPE = 0.21
# Fewer levels flatten the envelope of noise too.
_FEWEST_LEVELS = 8
_LEAST_SMOOTHNESS = 0.5
_LARGEST_LINE_SHARE = 0.3
_NOTCH_GAINS = (0.0, 0.01, 0.03, 0.1, 0.2, 0.35, 0.6)
_STRONG_OVER_NOISE = 20.0

_SUBBANDS = 32
_RISEN_DB, _UNCHANGED_DB = 6.0, 1.5
_LEAST_SUBBANDS = 2


class Pulses(NamedTuple):
    threshold: float
    duty: float
    over_noise: float


def find_pulses(samples: Samples, are_consecutive: bool) -> Pulses | None:
    """The samples may be a decimated copy of a longer interval."""
    powers = np.square(samples.real) + np.square(samples.imag)
    mean = float(powers.sum()) / len(powers)
    # This shortcut avoids the sort in nearly every clean interval.
    if not mean or not float((shares := powers / mean) @ shares) / len(powers) > 2.5:
        return None
    noise = _noise_power(samples, powers)
    (hits,) = np.nonzero(powers > _BLANK_ABOVE * noise)
    total = float(powers[hits].sum())
    if not (
        noise and len(hits) >= _LEAST_HITS and total > _LEAST_PULSE_SHARE * noise * len(powers)
    ):
        return None
    # A step of the gain, or a carrier that comes on, raises only one end of the interval.
    is_inside = hits[0] >= _QUIET_END and hits[-1] < len(powers) - _QUIET_END
    thirds = np.array_split(powers, 3)
    is_everywhere = (
        min(e.mean() for e in thirds) > mean / 3 and max(map(np.median, thirds)) < 3 * noise
    )
    if not (is_everywhere or (are_consecutive and is_inside)):
        return None
    return Pulses(_BLANK_ABOVE * noise, len(hits) / len(powers), total / len(hits) / noise)


def dc_beside_pulses(probe: Samples, mean: complex) -> complex:
    """Pulses at the centre frequency move the mean, but not the median."""
    median = complex(np.median(probe.real), np.median(probe.imag))
    distances = np.abs(probe - median)
    is_moved = abs(mean - median) > np.median(distances) / 4
    return median if is_moved and count_levels(probe) > _FEWEST_LEVELS else mean


def _noise_power(samples: Samples, powers: Vector) -> float:
    """A robust estimate from the median power, scaled for Gaussian noise."""
    median_share = math.log(2) if samples.imag.any() else 0.455
    quiet = powers[powers <= _BLANK_ABOVE * np.median(powers) / median_share]
    return float(np.median(quiet)) / median_share


class Sweep(NamedTuple):
    setup: SweepSetup
    threshold: float
    """The threshold of the blanker, which removes the canceller's transients."""
    over_noise: float


def is_chirp(probe: Samples) -> bool:
    """Whether a strong carrier of steady amplitude changes its frequency within the probe."""
    sizes = np.abs(probe)
    is_on = sizes > math.sqrt(float(sizes @ sizes) / len(sizes) / 2)
    if not (is_on.any() and sizes[is_on].std() < _FLAT_ENVELOPE * sizes[is_on].mean()):
        return False
    turns = probe[1:] * probe[:-1].conj()
    is_smooth = abs(np.vdot(turns[:-1], turns[1:])) > _LEAST_SMOOTHNESS * np.vdot(turns, turns).real
    # The square of a tone is a line, pulsed or not, and so is that of a satellite without noise.
    lines = np.abs(np.fft.fft(probe.astype(complex) ** 2)) ** 2
    is_spread = lines.max() < _LARGEST_LINE_SHARE * lines.sum() * is_on.mean()
    return (
        is_smooth
        and is_spread
        and count_levels(probe) > _FEWEST_LEVELS
        and not clipped_share(probe)
    )


def fit_sweep(probe: Samples, tones: Sequence[tuple[float, float]]) -> Sweep:
    """Tries each canceller on the probe. `tones` are those of a sweep too slow to show in it."""
    sizes = np.abs(probe)
    mean = float(sizes @ sizes) / len(sizes)
    on = sizes[sizes > math.sqrt(mean / 2)]
    power, over_noise = float(on.mean()) ** 2, float(on.mean() ** 2 / (2 * on.var() + 1e-9 * mean))
    if tones and on.std() > _FLAT_ENVELOPE * on.mean():
        over_noise = sum(ratio for _, ratio in tones)
        power = mean * over_noise / (1 + over_noise)
    is_strong, start = over_noise > _STRONG_OVER_NOISE, tones[0][0] if tones else 0.0
    trials, left = [], np.empty_like(probe)
    for gain in _NOTCH_GAINS:
        # The noise, as the notch amplifies it.
        threshold = _BLANK_ABOVE * power / over_noise * (1 + 2 * gain)
        setup, kernel = SweepSetup(power, gain, start, is_strong), Conditioner(0.01)
        kernel.set_sweep(setup)
        kernel.set_blanking(threshold)
        kernel.process(probe, left)
        # The signal keeps half its amplitude without a notch, and none in a blanked sample.
        kept = np.count_nonzero(left) / len(left) * (1 - gain / 2 if gain else 0.5)
        cost = float(np.vdot(left, left).real) / kept**2 if kept else math.inf
        trials.append((cost, Sweep(setup, threshold, over_noise)))
    return min(trials, key=lambda each: each[0])[1]


def subband_levels_db(probe: Samples) -> Vector:
    """From the lowest frequency to the highest."""
    rows = probe[: len(probe) // _SUBBANDS * _SUBBANDS].reshape(-1, _SUBBANDS)
    powers = np.mean(np.abs(np.fft.fft(rows * np.blackman(_SUBBANDS))) ** 2, axis=0)
    levels_db: Vector = 10 * np.log10(np.fft.fftshift(powers) + 1e-60)
    return levels_db


def risen_band(before_db: Vector, now_db: Vector) -> tuple[float, float, float] | None:
    """The edges in cycles a sample, and the rise in dB, if only a part of the band has risen."""
    rises_db = now_db - before_db
    (risen,) = np.nonzero(rises_db > max(_RISEN_DB, rises_db.max() - 10))
    if min(len(risen), np.count_nonzero(np.abs(rises_db) < _UNCHANGED_DB)) < _LEAST_SUBBANDS:
        return None
    return risen[0] / _SUBBANDS - 0.5, risen[-1] / _SUBBANDS - 0.5, float(rises_db.max())
