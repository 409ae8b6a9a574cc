# SPDX-License-Identifier: GPL-3.0-or-later
"""A filter for a stream of samples."""

import numpy as np

from gnss_icd.datatypes import Samples


class Butterworth:
    def __init__(self, order: int, edges_hz: float | tuple[float, float], rate: float) -> None:
        """A low-pass with one edge, or a band-pass with two."""
        from scipy import signal

        kind = "bandpass" if isinstance(edges_hz, tuple) else "lowpass"
        self._sections = signal.butter(order, edges_hz, kind, output="sos", fs=rate)
        self._state = np.zeros((len(self._sections), 2, 2))
        self._run = signal.sosfilt

    def apply(self, samples: Samples) -> Samples:
        planes = samples.view(np.float32).reshape(-1, 2).T
        planes, self._state = self._run(self._sections, planes, zi=self._state)
        filtered: Samples = np.ascontiguousarray(planes.T, np.float32).view(np.complex64)[:, 0]
        return filtered
