# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a second signal that overlaps the correlation peak of the first."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Replica
from gnss_icd.datatypes import Vector
from gnss_icd.reception.acquisition.thresholds import threshold

LAGS = 16
FALSE_ALARMS_PER_SATELLITE = 1e-4

_STEPS_PER_SAMPLE = 8
# The ringing of a front end's filter stays below this share of the peak.
_LEAST_AMPLITUDE = 0.05
# Of the misfit that is left after the nuisance terms and beyond the noise.
_LEAST_EXPLAINED_SHARE = 0.6


class Echo(NamedTuple):
    delay: float
    """In samples."""
    amplitude: float
    """Over that of the first signal."""


class EchoFit:
    """A delay error and a filter's rounding look like the peak's derivatives, and are taken out."""

    def __init__(self, replica: Replica, least_delay: float, most_delay: float) -> None:
        lags = np.arange(LAGS) - LAGS // 2
        wholes = np.arange(-2 * LAGS, 2 * LAGS + 1)
        sampled = np.array([replica.autocorrelation(abs(each)) for each in wholes.tolist()])
        self._power = float(sampled[2 * LAGS])

        def peak(at: Vector) -> Vector:
            shape: Vector = np.sinc(at[..., None] - wholes) @ sampled / self._power
            return shape

        reach = round(most_delay * _STEPS_PER_SAMPLE)
        self._delays = np.arange(-reach, reach + 1) / _STEPS_PER_SAMPLE
        self._is_far = np.abs(self._delays) >= least_delay
        # The noise of the lags is correlated as the peak is. Weak directions are left out.
        powers, axes = np.linalg.eigh(peak(lags[:, None] - lags + 0.0))
        is_strong = powers > 0.02 * powers.max()
        whiten = (axes[:, is_strong] / np.sqrt(powers[is_strong])).T
        nuisances = np.linalg.qr(whiten @ peak(lags[:, None] - np.array([-0.05, 0, 0.05])))[0]
        self._project = whiten - nuisances @ nuisances.T @ whiten
        self._freedom = len(whiten) - nuisances.shape[1]
        templates = self._project @ peak(lags[:, None] - self._delays)
        self._norms = np.maximum(np.linalg.norm(templates, axis=0), 1e-6)
        self._templates = templates / self._norms

    def find(self, rows: NDArray[Any], prompts: NDArray[Any], block: int) -> Echo | None:
        """`rows` are each period's lags after the first signal, whose `prompts` give the phase.

        An echo with the same data adds up over all periods, and any other over a `block` of them.
        """
        energy = float(np.vdot(prompts, prompts).real)
        wiped = rows * prompts.conj()[:, None] @ self._project.T
        count = len(wiped) // block * block
        # From the differences of neighbours, in which an echo cancels.
        noise = float(np.mean(np.abs(np.diff(wiped, axis=0)) ** 2)) / 2
        if block == 1:
            noise = float(np.mean(np.abs(wiped - wiped.mean(axis=0)) ** 2))
        for size in dict.fromkeys((count, block) if block > 1 else (count,)):
            sums = wiped[:count].reshape(-1, size, wiped.shape[1]).sum(axis=1)
            own = noise * wiped.shape[1] / self._freedom * size or np.inf
            ratios = np.mean(np.abs(sums @ self._templates) ** 2, axis=0) / own
            misfit = np.sum(np.abs(sums) ** 2) / len(sums) / own - self._freedom
            best = int(ratios.argmax())
            height = np.sqrt(max(ratios[best] - 1, 0) * own) * len(wiped) / size / energy
            if (
                self._is_far[best]
                and ratios[best] > threshold(len(sums), LAGS, FALSE_ALARMS_PER_SATELLITE)
                and ratios[best] - 1 > _LEAST_EXPLAINED_SHARE * misfit
                and (amplitude := height / self._norms[best]) > _LEAST_AMPLITUDE
            ):
                return Echo(float(self._delays[best]), float(amplitude))
        return None
