# SPDX-License-Identifier: GPL-3.0-or-later
"""The oscillator's offset and the time, from all the satellites' Doppler candidates together."""

import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.reception.snapshot.candidates import Candidates
from gnss_icd.reception.snapshot.geometry import TRIAL_TIMES_S, SkyGeometry

_STEP_MPS = 5.0
# The error of a predicted range rate: on foot with the place 70 km off, in a car, in the air.
_SHARES = np.array([0.7, 0.27, 0.03])
_SIGMAS_MPS = np.array([10.0, 25.0, 250.0])
_REACH_STEPS = 150
# Trials this much less likely than the best are not searched.
_PLAUSIBLE = 6.0
# Beyond this, their code phases are not tried either.
_POSSIBLE = 8.0
_MARGIN_MPS = 45.0
# The prior of the trial times, which favours those near the given time.
_LOG_TIME_PRIOR = np.where(TRIAL_TIMES_S == 0, 0.0, -3.0)


def log_rate_density(errors_mps: Vector) -> Vector:
    squares = np.square(errors_mps) / -2
    density = sum(
        share / (sigma * math.sqrt(math.tau)) * np.exp(squares / sigma**2)
        for share, sigma in zip(_SHARES, _SIGMAS_MPS, strict=True)
    )
    logs: Vector = np.log(density + 1e-300)
    return logs


_KERNEL = np.exp(log_rate_density(_STEP_MPS * np.arange(-_REACH_STEPS, _REACH_STEPS + 1)))


class DopplerVote:
    """Scores each trial time with each offset from `lowest_mps` to `highest_mps`."""

    def __init__(
        self, sky: SkyGeometry, receiver_m: Vector, lowest_mps: float, highest_mps: float
    ) -> None:
        self.rates_mps = sky.sight(receiver_m, TRIAL_TIMES_S).rates_mps
        """For each trial time and source."""
        self._offsets_mps = np.arange(lowest_mps, highest_mps + _STEP_MPS / 2, _STEP_MPS)
        self._votes: dict[int, Vector] = {}
        self._scores = np.add.outer(_LOG_TIME_PRIOR, 0 * self._offsets_mps)

    def add(self, source: int, found: Candidates) -> None:
        """A source's new candidates replace its earlier ones."""
        self._scores -= self._votes.pop(source, 0.0)
        if len(found.log_odds):
            self._votes[source] = self._vote(source, found)
            self._scores += self._votes[source]

    def _vote(self, n: int, own: Candidates) -> Vector:
        # Beyond these odds a peak is sure to be a signal, but it may be another satellite's.
        odds = np.exp(own.log_odds - max(own.log_odds.max() - 14, 0))
        steps = np.rint(own.rates_mps / _STEP_MPS).astype(int)
        density = np.convolve(np.bincount(steps - steps.min(), odds), _KERNEL)
        rates_mps = _STEP_MPS * (steps.min() - _REACH_STEPS + np.arange(len(density)))
        trials_mps = np.add.outer(self.rates_mps[:, n], self._offsets_mps)
        return np.interp(trials_mps, rates_mps, np.log1p(density), 0, 0)

    @property
    def lead(self) -> float:
        """The log of the odds of the best offset against a typical one."""
        best = self._scores.max(axis=0)
        return float(best.max() - np.median(best))

    def best_trials(self, most: int) -> list[tuple[int, float]]:
        """The trial times by number, best first, each with its best offset."""
        scores = self._scores.max(axis=1)
        order = np.argsort(-scores, kind="stable")[
            : sum(scores > scores.max() - _POSSIBLE)
        ].tolist()
        return [(n, float(self._offsets_mps[self._scores[n].argmax()])) for n in order[:most]]

    def window_mps(self, source: int, only_best: bool = False) -> tuple[float, float]:
        """The Doppler window: over all plausible offsets, or only around the best."""
        times, offsets = np.nonzero(self._scores > self._scores.max() - _PLAUSIBLE)
        if only_best:
            best = self._scores[times, offsets].argmax(keepdims=True)
            times, offsets = times[best], offsets[best]
        rates_mps = self.rates_mps[times, source] + self._offsets_mps[offsets]
        return rates_mps.min() - _MARGIN_MPS, rates_mps.max() + _MARGIN_MPS
