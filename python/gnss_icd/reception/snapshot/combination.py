# SPDX-License-Identifier: GPL-3.0-or-later
"""The signals' likelihood surfaces, multiplied together in the position domain.

A weak signal's surface has many peaks, and multipath skews a strong one's, so no signal is first
reduced to a range. Expectation propagation (Minka, 2001) gives the posterior's mean and covariance:
each surface is judged in turn within the variance that all the others leave it.
"""

import math
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.reception.snapshot.geometry import MILLISECOND_M

_PASSES = 30
_DAMPING = 0.7
_SETTLED_M = 0.05
# Hypotheses for the fraction of the signals that are present.
_PRESENT_SHARES = np.array([0.1, 0.3, 0.6, 0.9])
_PRESENT_SHARE = 0.6


@dataclass(frozen=True)
class Surfaces:
    """A row for each signal."""

    ranges_m: Vector
    """The range at each delay, less the one that the trial fix predicts."""
    log_ratios: Vector
    path_shares: Vector
    """A column for each kind of path, as have the next two: its chance, mean delay and sigma."""
    path_delays_m: Vector
    path_sigmas_m: Vector


@dataclass(frozen=True)
class Posterior:
    """The Gaussian ranges that stand in for the surfaces, and what they imply."""

    precisions: Vector
    weighted_m: Vector
    """Each range times its precision."""
    presence: Vector
    """The probability that the signal is there."""
    peaks_m: Vector
    """Where each signal's own peak lies, given the others."""


class Combination:
    def __init__(self, surfaces: Surfaces) -> None:
        self._surfaces = surfaces
        logs, ranges_m = surfaces.log_ratios, surfaces.ranges_m
        self._steps_m = ranges_m[:, 1] - ranges_m[:, 0]
        tops = logs.max(axis=1, keepdims=True)
        # A peak that is narrower than a step of the delays is widened, or the steps would show.
        rows, at = np.arange(len(logs)), logs.argmax(axis=1).clip(1, logs.shape[1] - 2)
        curvatures = 2 * logs[rows, at] - logs[rows, at - 1] - logs[rows, at + 1]
        self._ratios = np.exp((logs - tops) / np.maximum(curvatures / 2, 1)[:, None])
        self._tops = tops[:, 0]

    def posterior(self, means_m: Vector, covariance_m2: Vector, start: Posterior) -> Posterior:
        """From the prior of the direct paths' ranges."""
        precisions, weighted_m = start.precisions, start.weighted_m
        last_m = np.full(len(means_m), np.inf)
        for _ in range(_PASSES):
            posterior_m2 = np.linalg.solve(
                np.eye(len(means_m)) + covariance_m2 * precisions, covariance_m2
            )
            now_m = means_m + posterior_m2 @ (weighted_m - precisions * means_m)
            others = np.maximum(1 / posterior_m2.diagonal() - precisions, 1e-9)
            others_m = (now_m / posterior_m2.diagonal() - weighted_m) / others
            mean_m, variance_m2, presence, peaks_m = self._range_posteriors(others_m, 1 / others)
            if np.abs(now_m - last_m).max() < _SETTLED_M:
                break
            own = np.maximum(1 / variance_m2 - others, 0)
            precisions = precisions + _DAMPING * (own - precisions)
            own_m = mean_m * (own + others) - others * others_m
            weighted_m, last_m = weighted_m + _DAMPING * (own_m - weighted_m), now_m
        return Posterior(precisions, weighted_m, presence, peaks_m)

    def _moments(self, means_m: Vector, variances_m2: Vector) -> tuple[Vector, Vector, Vector]:
        """For each signal and path: the scaled likelihood, and the mean offset and its square."""
        own = self._surfaces
        totals_m2 = variances_m2[:, None] + own.path_sigmas_m**2 + self._steps_m[:, None] ** 2 / 4
        centres_m = means_m[:, None] + own.path_delays_m
        offsets_m = (own.ranges_m[:, None, :] - centres_m[..., None]).astype(np.float32)
        exponents = offsets_m**2 * (-0.5 / totals_m2[..., None]).astype(np.float32)
        weights = np.exp(np.maximum(exponents, -60)) * self._ratios[:, None, :]
        sums = weights.sum(axis=2) + 1e-300
        weights *= offsets_m
        masses = sums * own.path_shares * self._steps_m[:, None] / np.sqrt(math.tau * totals_m2)
        return (
            masses,
            weights.sum(axis=2) / sums,
            np.einsum("spd,spd->sp", weights, offsets_m) / sums,
        )

    def _range_posteriors(
        self, means_m: Vector, variances_m2: Vector
    ) -> tuple[Vector, Vector, Vector, Vector]:
        """The posterior mean and variance of each direct range, the presence, and the peak."""
        own = self._surfaces
        masses, offsets_m, squares_m2 = self._moments(means_m, variances_m2)
        log_odds = self._tops + np.log(masses.sum(axis=1) * _PRESENT_SHARE / (1 - _PRESENT_SHARE))
        presence = np.exp(-np.logaddexp(0, -log_odds))
        paths = masses / masses.sum(axis=1, keepdims=True)
        gains = variances_m2[:, None] / (variances_m2[:, None] + own.path_sigmas_m**2)
        shifts_m = presence * (paths * gains * offsets_m).sum(axis=1)
        changes_m2 = paths * gains * (gains * squares_m2 - variances_m2[:, None])
        variances_m2 = variances_m2 + presence * changes_m2.sum(axis=1) - shifts_m**2
        peaks_m = means_m + (paths * (offsets_m + own.path_delays_m)).sum(axis=1)
        return means_m + shifts_m, variances_m2, presence, peaks_m

    def log_odds(self, means_m: Vector, variances_m2: Vector) -> tuple[float, float]:
        """Of signals at these ranges: against noise, and against signals at any range."""
        there = self._tops + np.log(self._moments(means_m, variances_m2)[0].sum(axis=1))
        anywhere = self._tops + np.log(self._ratios.sum(axis=1) * self._steps_m / MILLISECOND_M)
        shares = _PRESENT_SHARES[:, None]
        gains = np.logaddexp(np.log(1 - shares), np.log(shares) + there)
        capped = gains - np.logaddexp(0, np.log(shares) + anywhere)
        return float(gains.sum(axis=1).max()), float(capped.sum(axis=1).max())
