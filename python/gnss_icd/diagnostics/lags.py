"""A satellite's correlation at every delay, period by period."""

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Snapshot
from gnss_icd.datatypes import Samples
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


class Lags:
    def __init__(self, samples: Samples, band: Band, signal: Signal) -> None:
        self._signal = signal
        # Four samples to a chip where the input has them, which shows a shift of half a chip.
        least = min(4 * signal.main_lobe_hz, 1.5 * band.sample_rate) * float(signal.period_s)
        self.size = 1 << int(np.ceil(np.log2(least) - 0.01))
        self.rate = float(self.size / signal.period_s)
        self._samples = Snapshot(
            samples, band.sample_rate, band.offset_hz(signal), self.rate
        ).samples()

    def powers(self, prn: int, doppler_hz: float) -> NDArray[np.float32]:
        """Over the noise's mean, with a row for each period and the delays of the first."""
        from scipy import fft

        signal, size = self._signal, self.size
        code = (
            Band(self.rate, signal.carrier_hz).replica(signal, signal.components[0], prn).period()
        )
        spectrum = fft.fft(code, 2 * size).conj()
        # Each row's own phase does not show in its power.
        wipe = np.exp(-2j * np.pi * doppler_hz / self.rate * np.arange(2 * size)).astype(
            np.complex64
        )
        powers = np.empty((len(self._samples) // size, size), np.float32)
        for n, row in enumerate(powers):
            # Two periods hold a whole one at any delay, whatever the sign does between them.
            pair = self._samples[n * size : (n + 2) * size]
            sums = fft.ifft(fft.fft(pair * wipe[: len(pair)], 2 * size) * spectrum)[:size]
            row[:] = np.roll(
                sums.real**2 + sums.imag**2, round(n * size * doppler_hz / signal.carrier_hz)
            )
        powers /= max(float(powers.mean()), 1e-30)
        return powers
