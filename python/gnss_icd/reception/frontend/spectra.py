# SPDX-License-Identifier: GPL-3.0-or-later
"""What the displays show of an input as it came: its spectrum and its histogram."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.sample_types import convert
from gnss_icd.reception.frontend.sample_quality import finite
from gnss_icd.records import Spectrum

_BINS, _AVERAGED = 512, 64
_MOST_LEVELS = 32


class SpectrumWatch:
    """Looks at the first samples of each second."""

    def __init__(self, sample_rate: float, center_hz: float | None) -> None:
        self._sample_rate, self._center_hz = sample_rate, center_hz
        self._window = np.zeros(_BINS * _AVERAGED, np.complex64)

    def add(self, samples: NDArray[Any], first: int) -> list[Spectrum]:
        """`first` is the number of the first of these samples."""
        second, size, records = round(self._sample_rate), len(self._window), []
        for begin in range(first - first % second, first + len(samples), second):
            low, high = max(begin, first), min(begin + size, first + len(samples))
            if low < high:
                convert(
                    samples[low - first : high - first], self._window[low - begin : high - begin]
                )
                if high == begin + size:
                    records.append(self._record(finite(self._window), high / self._sample_rate))
        return records

    def _record(self, samples: Samples, t: float) -> Spectrum:
        taper = np.hanning(_BINS)
        powers = np.abs(np.fft.fft(samples.reshape(-1, _BINS) * taper)) ** 2
        densities = np.fft.fftshift(powers.mean(axis=0)) / (taper @ taper * self._sample_rate)
        reach = 1.02 * (float(np.abs(samples.view(np.float32)).max()) or 1.0)
        # A quantizer's levels each get one bin, so that no comb appears.
        levels = np.unique(samples.real.astype(float))
        step = float(np.diff(levels).min()) if len(levels) > 1 else reach
        width = step * np.ceil(reach / _MOST_LEVELS / step)
        is_mid_tread = not levels.all() or width > step
        bins = 2 * int(np.ceil(reach / width)) + is_mid_tread
        reach = float(bins * width / 2)

        def shares(values: NDArray[Any]) -> list[float]:
            counts = np.histogram(values.astype(float) + step / 4, bins, (-reach, reach))[0]
            return [each / len(values) for each in counts.tolist()]

        return {
            "type": "spectrum",
            "t": t,
            "center_hz": self._center_hz,
            "sample_rate": self._sample_rate,
            "densities_db": (10 * np.log10(densities + 1e-30)).tolist(),
            "reach": reach,
            "in_phase": shares(samples.real),
            "quadrature": shares(samples.imag) if samples.imag.any() else [],
        }
