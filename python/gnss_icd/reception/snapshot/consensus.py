# SPDX-License-Identifier: GPL-3.0-or-later
"""The place, clock and time on which the most candidates agree.

A code phase gives the range only within a millisecond. The rough place supplies the whole
milliseconds, and the time is a fifth unknown (van Diggelen's coarse-time method). The candidates
are drawn at random, as many as there are unknowns, and the others judge each draw (RANSAC).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import Place, heights_m
from gnss_icd.reception.snapshot.candidates import Candidates
from gnss_icd.reception.snapshot.geometry import (
    MILLISECOND_M,
    SkyGeometry,
    log_normal,
    within_millisecond,
)

SURE = 10.0
"""The log of the odds against chance that a fix needs."""
UNKNOWN_HEIGHT_SIGMA_M = 5e3

_PLACE_SIGMA_M = 50e3
_TIME_SIGMA_S = 30.0
# Even the highest peak may be a cross-correlation or a reflection.
_MOST_PROBABILITY = 0.95
_MOST_CANDIDATES = 200
_REFITTED = 4
_MERIT_SLACK = 1.0
_INLIER_SIGMAS = 3.5

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Prior:
    place: Place
    height_sigma_m: float = UNKNOWN_HEIGHT_SIGMA_M
    later_s: float = 0.0
    """The trial time, relative to the geometry's time."""

    @property
    def unknowns(self) -> int:
        """How many satellites it takes to find the place, the clock and the time."""
        return 4 + (self.height_sigma_m > _PLACE_SIGMA_M / 100)

    @property
    def sigmas(self) -> Vector:
        """East, north, up, the clock and the time."""
        clock_m = MILLISECOND_M / math.sqrt(math.tau)
        return np.array([*[_PLACE_SIGMA_M] * 2, self.height_sigma_m, clock_m, _TIME_SIGMA_S])


@dataclass(frozen=True)
class Consensus:
    prior: Prior
    position_m: Vector
    clock_m: float
    """Within a millisecond."""
    later_s: float
    covariance: Vector
    """Of the position in Earth-fixed axes, the clock and the time."""
    inliers: dict[int, int]
    """For each source that agrees, the number of its candidate."""
    log_odds: float
    log_contradiction: float
    """How much the outliers have lowered the log odds."""


class ConsensusSearch:
    def __init__(
        self,
        sky: SkyGeometry,
        prior: Prior,
        found: Mapping[int, Candidates],
        log_odds: Vector,
    ) -> None:
        """`log_odds` are those of all the candidates in turn, given their Dopplers."""
        self._sky, self._prior = sky, prior
        owners = np.repeat(np.arange(len(found)), [len(e.ranges_m) for e in found.values()])
        tops = np.zeros(len(found))
        np.maximum.at(tops, owners, log_odds)
        odds = np.exp(log_odds - tops[owners])
        table = np.column_stack(
            (
                np.take([*found], owners),
                np.arange(len(owners)) - np.searchsorted(owners, owners),
                _MOST_PROBABILITY
                * odds
                / (np.exp(-tops[owners]) + np.bincount(owners, odds)[owners]),
                np.concatenate([[], *(each.ranges_m for each in found.values())]),
                np.concatenate([[], *(each.sigmas_m for each in found.values())]),
            )
        )
        table = table[np.sort(np.argsort(-table[:, 2])[:_MOST_CANDIDATES])]
        table = table[table[:, 2] > 1e-4]
        self._sources, self._numbers = table[:, :2].T.astype(np.intp)
        self._chances, self._ranges_m, self._sigmas_m = table[:, 2:].T
        self._firsts = np.flatnonzero(np.diff(self._sources, prepend=-1))
        satellites = [each.ephemeris.satellite for each in sky.sources]
        self._satellites = np.array([*map(satellites.index, satellites)], int)[self._sources]
        self.merit = -math.inf
        """The log-likelihood of the best draw."""
        self._random = np.random.default_rng(0)

    @property
    def is_promising(self) -> bool:
        """Whether there is a chance that enough of the candidates are satellites."""
        return bool(self._chances.sum() > self._prior.unknowns - 2.5)

    def best(self, draws: int, least_merit: float = -math.inf) -> Consensus | None:
        """Draws whose `merit` is far below that of another search are not followed up."""
        if len(set(self._satellites.tolist())) < self._prior.unknowns:
            return None
        # The Gumbel trick draws without replacement. Most repeated satellites are dropped after.
        keys = np.log(self._chances) + self._random.gumbel(size=(draws, len(self._chances)))
        chosen = np.argsort(-keys, axis=1)[:, : self._prior.unknowns]
        is_varied = np.diff(np.sort(self._satellites[chosen]), axis=1).all(axis=1)
        if not is_varied.any():
            return None
        chosen = chosen[is_varied]
        states, covariances, costs = self._fit(chosen)
        near = np.argsort(costs)[: max(np.count_nonzero(costs < 15), 1)]
        gains = self._gains(states[near], covariances[near], chosen[near])[0].sum(axis=1)
        merits = gains - costs[near]
        self.merit, order = float(merits.max()), np.argsort(-merits)[:_REFITTED]
        best = near[order[merits[order] > least_merit - _MERIT_SLACK]]
        tried: list[Consensus] = []
        for n in best:
            drawn = {*zip(self._sources[chosen[n]], self._numbers[chosen[n]], strict=True)}
            if not any(drawn <= each.inliers.items() for each in tried):
                tried.append(self._with_inliers(chosen[n], states[n], covariances[n]))
        return max(tried, key=lambda each: each.log_odds, default=None)

    def _equations(self, states: Vector) -> tuple[Vector, Vector]:
        """For each state and source, the pseudorange and the row of the design matrix."""
        sight = self._sky.sight(states[:, :3], states[:, 4])
        columns = (
            -sight.directions,
            np.ones((*sight.rates_mps.shape, 1)),
            sight.rates_mps[..., None],
        )
        predicted_m = sight.ranges_m + states[:, 3:4]
        return predicted_m, np.concatenate(columns, axis=2)

    def _fit(self, chosen: Indices, start: Vector | None = None) -> tuple[Vector, Vector, Vector]:
        """For each row of candidates: the state, its covariance, and half its chi-square."""
        prior, sources = self._prior, self._sources[chosen]
        origin = np.array([*prior.place.ecef_m, 0.0, prior.later_s])
        states = np.tile(origin if start is None else start, (len(chosen), 1))
        trials, weights = np.arange(len(chosen))[:, None], 1 / self._sigmas_m[chosen]
        known = np.zeros((len(chosen), 4, 5))
        known[:, :3, :3], known[:, 3, 4] = prior.place.east_north_up, 1
        known /= prior.sigmas[[0, 1, 2, 4], None]
        for n in range(3):
            predicted_m, design = (each[trials, sources] for each in self._equations(states))
            residuals_m = self._ranges_m[chosen] - predicted_m
            if start is None and n == 0:
                states[:, 3] = clocks_m = within_millisecond(residuals_m[:, 0])
                residuals_m -= clocks_m[:, None]
            offsets = np.einsum("kij,kj->ki", known, origin - states)
            offsets[:, 2] = (prior.place.height_m - heights_m(states[:, :3])) / prior.height_sigma_m
            rows = np.concatenate((design * weights[..., None], known), axis=1)
            values = np.concatenate((within_millisecond(residuals_m) * weights, offsets), axis=1)
            covariances = np.linalg.inv(rows.transpose(0, 2, 1) @ rows)
            steps = np.einsum("kij,kj->ki", covariances, np.einsum("kij,ki->kj", rows, values))
            states += steps.clip(-1e6, 1e6)
            states[:, 4] = states[:, 4].clip(prior.later_s - 300, prior.later_s + 300)
        left = values - np.einsum("kij,kj->ki", rows, steps)
        return states, covariances, 0.5 * (left**2).sum(axis=1)

    def _gains(self, states: Vector, covariances: Vector, chosen: Indices) -> tuple[Vector, Vector]:
        """Each source's likelihood ratio against a uniform code phase, and its sigmas."""
        predicted_m, design = self._equations(states)
        predicted_m2 = np.einsum("ksi,ksi->ks", design @ covariances, design)
        variances_m2 = predicted_m2[:, self._sources] + self._sigmas_m**2
        residuals_m = within_millisecond(self._ranges_m - predicted_m[:, self._sources])
        shares = self._shares(residuals_m, variances_m2)
        # A drawn candidate fits by construction, so it counts for no more than its chance.
        shares[np.arange(len(chosen))[:, None], chosen] = self._chances[chosen]
        return self._by_source(shares), np.abs(residuals_m) / np.sqrt(variances_m2)

    def _shares(self, residuals_m: Vector, variances_m2: Vector) -> Vector:
        density = np.exp(np.maximum(log_normal(residuals_m, variances_m2), -50))
        shares: Vector = self._chances * MILLISECOND_M * density
        return shares

    def _by_source(self, shares: Vector) -> Vector:
        gains: Vector = np.log(1 + np.add.reduceat(shares - self._chances, self._firsts, axis=-1))
        return gains

    def _with_inliers(self, chosen: Indices, state: Vector, covariance: Vector) -> Consensus:
        """Adds the candidates that agree, the likeliest first, and fits again."""
        for limit in (2.0, _INLIER_SIGMAS, _INLIER_SIGMAS):
            sigmas = self._gains(state[None], covariance[None], chosen[None])[1][0]
            merits = np.where(sigmas < limit, np.log(self._chances) - sigmas**2 / 2, -np.inf)
            best = {self._sources[n]: n for n in np.argsort(merits) if merits[n] > -np.inf}
            if len(best) < self._prior.unknowns or {*best.values()} == {*chosen}:
                continue
            chosen = np.array(sorted(best.values()))
            state, covariance = (each[0] for each in self._fit(chosen[None], state)[:2])
        residuals_m = self._ranges_m - self._equations(state[None])[0][0, self._sources]
        gains = self._by_source(self._shares(within_millisecond(residuals_m), self._sigmas_m**2))
        return Consensus(
            prior=self._prior,
            position_m=state[:3],
            clock_m=float(state[3]),
            later_s=float(state[4]),
            covariance=covariance,
            inliers={int(self._sources[n]): int(self._numbers[n]) for n in chosen},
            log_odds=float(gains.sum())
            + log_occam_factor(self._prior, state[:3], state[4], covariance),
            log_contradiction=float(gains[gains < -1].sum()),
        )


def log_occam_factor(prior: Prior, position_m: Vector, later_s: float, covariance: Vector) -> float:
    """The log of the fraction of the search volume that a solution's covariance occupies."""
    east, north, _ = prior.place.east_north_up @ (position_m - prior.place.ecef_m)
    up = heights_m(position_m) - prior.place.height_m
    offsets = np.array([east, north, up, 0, later_s - prior.later_s]) / prior.sigmas
    return float(
        np.linalg.slogdet(covariance)[1] / 2 - np.log(prior.sigmas).sum() - offsets @ offsets / 2
    )
