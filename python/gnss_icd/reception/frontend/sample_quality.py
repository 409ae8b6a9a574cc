# SPDX-License-Identifier: GPL-3.0-or-later
"""What a few milliseconds of samples show: tones and clipping."""

import functools

import numpy as np

from gnss_icd.datatypes import Samples

PROBE = 8192

MOST_TONES = 4
# A tone that is weaker than this share of the noise does no harm.
_LEAST_SHARE = 0.05
_LEAST_OVER_NEIGHBOURS = 50.0
_NEIGHBOURS = 64
# Noise that is clipped this often has lost 0.2 dB, and leaves no room for an interferer.
_CLIPPED_SHARE = 0.1
# A quantizer with fewer levels than this uses its outer levels often by design.
_FINE_LEVELS = 32


def finite(samples: Samples) -> Samples:
    """Replaces NaN, infinities and absurd values by zero, as the kernels do."""
    values = samples.view(np.float32)
    with np.errstate(invalid="ignore"):
        usable: Samples = np.where(np.abs(values) < 1e12, values, np.float32(0)).view(np.complex64)
    return usable


@functools.cache
def _window(size: int) -> Samples:
    return np.hanning(size).astype(np.complex64)


def find_tones(probe: Samples) -> list[tuple[float, float]]:
    """Each tone's frequency in cycles a sample, and its power relative to the noise."""
    left, size, tones = probe.astype(complex), len(probe), []
    for _ in range(MOST_TONES):
        spectrum = np.abs(np.fft.fft(left * _window(size))) ** 2
        peak = int(spectrum.argmax())
        near = spectrum.take(range(peak - _NEIGHBOURS, peak + _NEIGHBOURS), mode="wrap")
        # The window spreads a tone over one and a half bins.
        if 1.5 * spectrum[peak] <= _LEAST_SHARE * spectrum.sum():
            break
        if spectrum[peak] < _LEAST_OVER_NEIGHBOURS * np.median(near):
            break
        frequency, places = peak / size, np.arange(size)
        halves = (left * np.exp(-2j * np.pi * frequency * places)).reshape(2, -1).sum(axis=1)
        frequency += float(np.angle(halves[1] * halves[0].conj())) / np.pi / size
        tone = np.exp(2j * np.pi * frequency * places)
        amplitude = np.vdot(tone, left) / size
        left -= amplitude * tone
        tones.append(((frequency + 0.5) % 1 - 0.5, float(abs(amplitude)) ** 2))
    noise_power = max(float(np.vdot(left, left).real) / size, 1e-9 * sum(p for _, p in tones))
    return [(frequency, power / noise_power) for frequency, power in tones]


def clipped_share(samples: Samples) -> float:
    """The share of clipped samples; zero if it is too small to matter."""
    values = samples.real
    share = float(np.mean((values == values.max()) | (values == values.min())))
    return share if share > _CLIPPED_SHARE and count_levels(samples) > _FINE_LEVELS else 0.0


def count_levels(samples: Samples) -> int:
    return len(np.unique(samples.real))
