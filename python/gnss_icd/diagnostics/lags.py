# SPDX-License-Identifier: GPL-3.0-or-later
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
        self._spectra: dict[int, Samples] = {}
        # Four samples to a chip where the input has them, which shows a shift of half a chip.
        least = min(4 * signal.main_lobe_hz, 1.5 * band.sample_rate) * float(signal.period_s)
        self.size = 1 << int(np.ceil(np.log2(least) - 0.01))
        self.rate = float(self.size / signal.period_s)
        self._samples = Snapshot(
            samples, band.sample_rate, band.offset_hz(signal), self.rate
        ).samples()

    def correlations(self, prn: int, doppler_hz: float, is_fine: bool = True) -> Samples:
        """A row for each period, with the delays of the first. The rows keep their phases.

        Unless `is_fine`, they are aligned only to the nearest sample, which is faster.
        """
        from scipy import fft

        signal, size = self._signal, self.size
        spectrum = self._spectra.get(prn)
        if spectrum is None:
            replica = Band(self.rate, signal.carrier_hz).replica(signal, signal.components[0], prn)
            spectrum = self._spectra[prn] = fft.fft(replica.period(), 2 * size).conj()
        turn = -2j * np.pi * doppler_hz / self.rate
        wipe = np.exp(turn * np.arange(2 * size)).astype(np.complex64)
        cycles = (2j * np.pi * fft.fftfreq(2 * size)).astype(np.complex64)
        rows = np.empty((len(self._samples) // size, size), np.complex64)
        for n, row in enumerate(rows):
            # Two periods hold a whole one at any delay, whatever the sign does between them.
            pair = self._samples[n * size : (n + 2) * size]
            product = fft.fft(pair * wipe[: len(pair)], 2 * size) * spectrum
            # The code's own Doppler has moved it by so many samples since the first row.
            whole, part = divmod(n * size * doppler_hz / signal.carrier_hz + 0.5, 1)
            if is_fine:
                product *= np.exp(cycles * np.float32(0.5 - part))
            row[:] = np.roll(fft.ifft(product)[:size], int(whole)) * np.exp(turn * n * size)
        return rows

    def powers(self, prn: int, doppler_hz: float) -> NDArray[np.float32]:
        """Those of `correlations`, over the noise's mean."""
        rows = self.correlations(prn, doppler_hz, is_fine=False)
        powers: NDArray[np.float32] = rows.real**2 + rows.imag**2
        powers /= max(float(powers.mean()), 1e-30)
        return powers
