# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds a second signal that overlaps the correlation peak of the first."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Replica
from gnss_icd.datatypes import Vector
from gnss_icd.reception.acquisition.thresholds import threshold

FALSE_ALARMS_PER_SATELLITE = 1e-4

_STEPS_PER_SAMPLE = 8
_LEAST_AMPLITUDE, _OVER_RINGING = 0.05, 1.5
# What all satellites share may be the ringing of an analogue filter, unless it is just one echo.
_LEAST_COMMON_AMPLITUDE, _LEAST_COMMON_SHARE = 0.08, 0.95
# Of the misfit that is left after the nuisance terms and beyond the noise.
_LEAST_EXPLAINED_SHARE = 0.6


class Echo(NamedTuple):
    delay: float
    """In samples."""
    amplitude: float
    """Over that of the first signal."""


class _Fit(NamedTuple):
    best: int
    ratio: float
    misfit: float
    """The power of the best echo and of all that is left, over one term's noise."""
    height: float


class EchoFit:
    """A delay error and a filter's rounding look like the peak's derivatives, and are taken out."""

    def __init__(self, replica: Replica, least_delay: float, count: int) -> None:
        """For an even `count` of lags, of which the earliest is left out."""
        lags = np.arange(count - 1) - (count // 2 - 1)
        wholes = np.arange(-2 * count, 2 * count + 1)
        sampled = np.array([replica.autocorrelation(abs(each)) for each in wholes.tolist()])

        def peak(at: Vector) -> Vector:
            shape: Vector = np.sinc(at[..., None] - wholes) @ sampled / sampled[2 * count]
            return shape

        reach = lags[-1] * _STEPS_PER_SAMPLE
        self._delays = np.arange(-reach, reach + 1) / _STEPS_PER_SAMPLE
        # An echo beyond the lags fits best at their end.
        self._is_far = (np.abs(self._delays) >= least_delay) & (np.abs(self._delays) < lags[-1])
        # The noise of the lags is correlated as the peak is. Weak directions are left out.
        powers, axes = np.linalg.eigh(peak(lags[:, None] - lags + 0.0))
        axes, powers = axes[:, (is_strong := powers > 0.02 * powers.max())], powers[is_strong]
        whiten = (axes / np.sqrt(powers)).T
        nuisances = whiten @ peak(lags[:, None] - np.array([-0.05, 0, 0.05]))
        self._project = _complement(nuisances).T @ whiten
        self.is_ringing = False
        """Whether a filter distorted the last peaks."""
        self._templates = self._project @ peak(lags[:, None] - self._delays)

    def find(
        self, lags: Sequence[NDArray[Any]], prompts: Sequence[NDArray[Any]], block: int
    ) -> list[Echo | None]:
        """For each satellite: every period's lags after the first signal was taken out, and that
        signal's prompts, which give the phase.

        An echo with the same data adds up over all periods, and any other over a `block` of them.
        """
        pairs = zip(lags, prompts, strict=True)
        wiped = [e[:, 1:] * (own.conj() / np.mean(np.abs(own) ** 2))[:, None] for e, own in pairs]
        basis, least = self._without_filter(np.array([each.mean(axis=0) for each in wiped]))
        templates, self.is_ringing = basis @ self._templates, least > _LEAST_AMPLITUDE
        found = (self._echo(each @ (basis @ self._project).T, templates, block) for each in wiped)
        return [e if e and e.amplitude > least else None for e in found]

    def _without_filter(self, means: NDArray[Any]) -> tuple[NDArray[Any], float]:
        """A front end's filter gives all satellites much the same shape.

        Returns the directions that are free of that shape, and the least amplitude of an echo.
        """
        common = np.median(means.real, axis=0) + 1j * np.median(means.imag, axis=0)
        # A filter of linear phase keeps the peak's Hermitian symmetry.
        shapes = self._project @ np.column_stack([common + common[::-1].conj(), common])
        basis = _complement(shapes[:, :1]).conj().T
        fit = _best_fit(shapes[:, 1:].T @ basis.T, basis @ self._templates, 0.0)
        is_echo = self._is_far[fit.best] and fit.ratio > _LEAST_COMMON_SHARE * fit.misfit
        if is_echo and fit.height > _LEAST_COMMON_AMPLITUDE:
            return basis, _LEAST_AMPLITUDE
        ringing = _OVER_RINGING * float(np.linalg.norm(shapes[:, 1]))
        return _complement(shapes).conj().T, max(_LEAST_AMPLITUDE, ringing)

    def _echo(self, rows: NDArray[Any], templates: NDArray[Any], block: int) -> Echo | None:
        # An echo cancels in the differences of neighbours.
        noise = float(np.mean(np.abs(np.diff(rows, axis=0)) ** 2)) / 2
        count = len(rows) // block * block
        for size in dict.fromkeys((count, block) if block > 1 else (count,)):
            means = rows[:count].reshape(-1, size, rows.shape[1]).mean(axis=1)
            fit = _best_fit(means, templates, noise / size)
            if (
                self._is_far[fit.best]
                and fit.ratio > threshold(len(means), rows.shape[1], FALSE_ALARMS_PER_SATELLITE) - 1
                and fit.ratio > _LEAST_EXPLAINED_SHARE * fit.misfit
            ):
                return Echo(float(self._delays[fit.best]), fit.height)
        return None


def _complement(columns: NDArray[Any]) -> NDArray[Any]:
    """Orthonormal columns that are at right angles to these."""
    basis: NDArray[Any] = np.linalg.qr(columns, "complete")[0][:, columns.shape[1] :]
    return basis


def _best_fit(rows: NDArray[Any], templates: NDArray[Any], noise: float) -> _Fit:
    """One delay for all rows, each with an amplitude of its own."""
    norms = np.sum(np.abs(templates) ** 2, axis=0) + 1e-12
    powers = np.mean(np.abs(rows @ templates.conj()) ** 2, axis=0) / norms - noise
    misfit, best = (np.mean(np.abs(rows) ** 2) - noise) * rows.shape[1], int(powers.argmax())
    height = float(np.sqrt(max(powers[best], 0) / norms[best]))
    return _Fit(best, powers[best] / (noise or 1), misfit / (noise or 1), height)
