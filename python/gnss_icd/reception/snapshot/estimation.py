# SPDX-License-Identifier: GPL-3.0-or-later
"""From a consensus of peaks to the fix that all the signals' surfaces give together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.links import Link
from gnss_icd.reception.pvt.model import Model, Modeller
from gnss_icd.reception.snapshot import multipath
from gnss_icd.reception.snapshot.candidates import Candidates
from gnss_icd.reception.snapshot.combination import Combination, Posterior, Surfaces
from gnss_icd.reception.snapshot.consensus import Consensus, Prior, log_occam_factor
from gnss_icd.reception.snapshot.geometry import SkyGeometry, Source, log_normal, log_sum
from gnss_icd.reception.snapshot.motion import fit_motion, motion_design
from gnss_icd.reception.snapshot.surfaces import DELAYS, Correlations, Expected, Surface

_WEEK_MS = 1000 * WEEK_S
# The receiver's and the system clocks' bias between two signals on one carrier, and between
# carriers.
_SIGNAL_BIAS_M = 3.0
_CARRIER_BIAS_M = 30.0
# Priors around the consensus that are wide enough to have no effect.
_FREE_M, _FREE_S = 1e3, 10.0
_EXACT_S = 1e-6
_SURE_OF_MILLISECOND = 0.999
_SURELY_THERE = 0.98
_HEIGHT_SIGMAS = 4.0
# The log odds that noise gains from the search over clock drift, velocity and code phases.
_LOG_DOPPLER_TRIALS = 12.0
# Correlations are taken again if a peak has moved this far from the middle of its surface.
_RECENTRE_SAMPLES = 2.0
_RECENTRE_DRIFT_M = 2.0


@dataclass(frozen=True)
class Trial:
    position_m: Vector
    clock_m: float
    time_ms: int
    """The receiver's clock at the first sample, since the GPS epoch. `clock_m` is its bias."""
    motion: Vector
    """The velocity and the oscillator's offset, in m/s."""
    motion_covariance: Vector

    @property
    def time(self) -> GpsTime:
        week, milliseconds = divmod(self.time_ms, _WEEK_MS)
        return GpsTime(week, milliseconds / 1000)


@dataclass(frozen=True)
class Linearized:
    sources: list[Source]
    links: list[Link]
    tabulated: Model
    directions: Vector
    receding_mps: Vector
    errors_m2: Vector
    """The covariance of the ranges, without their noise and their reflections."""
    pseudoranges_m: Vector
    """As predicted, with the atmosphere."""
    rates_mps: Vector
    """For a receiver at rest."""


@dataclass(frozen=True)
class Estimate:
    trial: Trial
    """The solution."""
    model: Linearized
    surfaces: list[Surface]
    posterior: Posterior
    covariance: Vector
    """Of the position, the clock and the time."""
    later_s: float
    """What remains of the time's error beside the whole milliseconds."""
    codes_ms: int
    """The receiver's time as the codes' phases give it, which may be whole cycles off."""
    residuals_m: Vector
    biases_m: Vector
    """Of each signal's own clock."""
    log_odds: float

    @property
    def rows(self) -> list[int]:
        """The signals that are reported. Fainter signals still contribute to the fix."""
        return [n for n, each in enumerate(self.posterior.presence) if each > _SURELY_THERE]

    @property
    def satellites(self) -> set[Satellite]:
        return {self.model.links[n].satellite for n in self.rows}

    def contradicts(self, prior: Prior) -> bool:
        """Whether the fix rules out the height that was given."""
        place = Place.from_ecef(self.trial.position_m)
        up = place.east_north_up[2]
        sigma_m = math.sqrt(up @ self.covariance[:3, :3] @ up + prior.height_sigma_m**2)
        return abs(place.height_m - prior.place.height_m) > _HEIGHT_SIGMAS * sigma_m


class Estimator:
    def __init__(
        self,
        sky: SkyGeometry,
        correlations: Correlations,
        atmosphere: Atmosphere,
        mask_deg: float,
        seconds: float,
    ) -> None:
        self._sky, self._correlations, self._atmosphere = sky, correlations, atmosphere
        self._lowest, self._seconds = math.sin(math.radians(max(mask_deg, 0.1))), seconds

    def estimate(self, consensus: Consensus, found: Mapping[int, Candidates]) -> Estimate | None:
        """None if too few satellites are above the mask."""
        sight = self._sky.sight(consensus.position_m, consensus.later_s)
        up = Place.from_ecef(consensus.position_m).east_north_up[2]
        rows = np.flatnonzero(sight.directions @ up >= self._lowest).tolist()
        if len(rows) <= consensus.prior.unknowns:
            return None
        inliers = [*consensus.inliers]
        rates_mps = np.array([found[n].rates_mps[k] for n, k in consensus.inliers.items()])
        sigmas_mps = np.array([found[n].rate_sigma_mps for n in inliers])
        motion = fit_motion(
            sight.directions[inliers], rates_mps - sight.rates_mps[inliers], sigmas_mps
        )
        clock_s = consensus.clock_m / SPEED_OF_LIGHT
        time_ms = round(1000 * (self._sky.time.tow + consensus.later_s + clock_s))
        time_ms += self._sky.time.week * _WEEK_MS
        trial = Trial(consensus.position_m, consensus.clock_m, time_ms, *motion)

        sigmas_m = {n: found[n].sigmas_m[k] for n, k in consensus.inliers.items()}
        precisions = np.array([sigmas_m.get(n, math.inf) for n in rows]) ** -2.0
        for _ in range(2):
            start = Posterior(precisions, 0 * precisions, precisions, precisions)
            estimate = self._from(trial, rows, consensus, start)
            if not self._has_moved(trial, estimate):
                break
            trial, precisions = estimate.trial, np.minimum(estimate.posterior.precisions, 1e-2)
        return estimate

    def _has_moved(self, trial: Trial, estimate: Estimate) -> bool:
        design, new = motion_design(estimate.model.directions), estimate.trial
        moved_m = design @ [*(new.position_m - trial.position_m), new.clock_m - trial.clock_m]
        later_s = (new.time_ms - trial.time_ms) / 1000
        moved_m += later_s * estimate.model.receding_mps
        samples = np.abs(moved_m) / [each.sample_m for each in estimate.surfaces]
        drifts_m = np.abs(design @ (new.motion - trial.motion)) * self._seconds / 2
        return bool(samples.max() > _RECENTRE_SAMPLES or drifts_m.max() > _RECENTRE_DRIFT_M)

    def _linearized(self, trial: Trial, rows: Sequence[int]) -> Linearized:
        time = trial.time
        sight = self._sky.sight(
            trial.position_m, time - self._sky.time - trial.clock_m / SPEED_OF_LIGHT
        )
        sources, rough_m = (
            [self._sky.sources[n] for n in rows],
            sight.ranges_m[rows] + trial.clock_m,
        )
        links = [Link(each.signal, each.ephemeris, each.group_delay_s) for each in sources]
        modeller, place = Modeller(), Place.from_ecef(trial.position_m)
        model = modeller.model(links, time, place, self._atmosphere, {})
        measurements = np.zeros(len(links), _kernels.MEASUREMENT)
        measurements["pseudorange_m"] = measurements["smoothed_m"] = rough_m
        measurements["link"] = [modeller.number(each.channel) for each in links]
        table, errors_m2 = model.kernel.linearize(
            measurements, modeller.seconds(time), trial.position_m
        )
        pseudoranges_m = rough_m - (table[:, 3] - trial.clock_m)
        geometry = table[:, :3], table[:, 4]
        return Linearized(
            sources, links, model, *geometry, errors_m2, pseudoranges_m, sight.rates_mps[rows]
        )

    def _from(
        self, trial: Trial, rows: list[int], consensus: Consensus, start: Posterior
    ) -> Estimate:
        model = self._linearized(trial, rows)
        expected = _expected(model, trial)
        phases = self._correlations.phase_scores(expected, trial.time_ms)
        time_ms = trial.time_ms + int(phases.argmax())
        surfaces = [self._correlations.surface(each, time_ms) for each in expected]
        cn0s_dbhz = np.array([each.cn0_dbhz for each in surfaces])
        elevations = np.array(
            [model.tabulated.paths[each.satellite].elevation for each in model.links]
        )
        combination = Combination(
            Surfaces(
                np.outer([each.sample_m for each in surfaces], DELAYS),
                np.array([each.log_ratios for each in surfaces]),
                *multipath.paths(
                    [each.signal.name for each in model.sources], cn0s_dbhz, elevations
                ),
            )
        )
        fit = _Fit(model, trial, consensus)
        posterior = combination.posterior(*fit.prior(), start)
        step, covariance = fit.state(posterior)
        against_noise, against_chance = combination.log_odds(*fit.ranges(step))
        log_odds = min(against_noise - _LOG_DOPPLER_TRIALS, against_chance)
        log_odds += consensus.log_contradiction + log_occam_factor(
            consensus.prior, trial.position_m + step[:3], consensus.later_s, covariance
        )
        if (exact_ms := _exact_milliseconds(phases, step[4], covariance[4, 4])) is not None:
            fit.fix_time(exact_ms / 1000)
            posterior = combination.posterior(*fit.prior(), posterior)
            step, covariance = fit.state(posterior)
        whole_ms = round(1000 * step[4])
        solution = Trial(
            trial.position_m + step[:3],
            trial.clock_m + step[3],
            trial.time_ms + whole_ms,
            *_motion(model, trial, surfaces, posterior),
        )
        biases_m = fit.biases_m(posterior)
        residuals_m = posterior.peaks_m - fit.ranges(step)[0] - biases_m
        later_s = 0.0 if exact_ms is not None else step[4] - whole_ms / 1000
        return Estimate(
            solution,
            model,
            surfaces,
            posterior,
            covariance,
            later_s,
            time_ms,
            residuals_m,
            biases_m,
            log_odds,
        )


class _Fit:
    """The linear model from the position, the clock and the time to the direct paths' ranges."""

    def __init__(self, model: Linearized, trial: Trial, consensus: Consensus) -> None:
        prior = consensus.prior
        self._design = np.column_stack((motion_design(model.directions), model.receding_mps))
        place = Place.from_ecef(trial.position_m)
        up, height_sigma_m = place.east_north_up[2], min(prior.height_sigma_m, _FREE_M)
        self._mean = np.zeros(5)
        if height_sigma_m < _FREE_M:
            self._mean[:3] = up * (prior.place.height_m - place.height_m)
        self._covariance = np.diag([*[_FREE_M**2] * 4, _FREE_S**2])
        self._covariance[:3, :3] += np.outer(up, up) * (height_sigma_m**2 - _FREE_M**2)
        signals = _indicators([each.signal.name for each in model.sources])
        carriers = _indicators([each.signal.band_hz for each in model.sources])
        self._biases_m2 = _SIGNAL_BIAS_M**2 * signals @ signals.T
        if carriers.shape[1] > 1:
            self._biases_m2 += _CARRIER_BIAS_M**2 * carriers @ carriers.T
        self._errors_m2 = model.errors_m2 + self._biases_m2

    def fix_time(self, later_s: float) -> None:
        self._mean[4], self._covariance[4, 4] = later_s, _EXACT_S**2

    def prior(self) -> tuple[Vector, Vector]:
        predicted_m2 = self._design @ self._covariance @ self._design.T
        return self._design @ self._mean, predicted_m2 + self._errors_m2

    def ranges(self, step: Vector) -> tuple[Vector, Vector]:
        return self._design @ step, self._errors_m2.diagonal()

    def _gains(self, posterior: Posterior) -> tuple[Vector, Vector]:
        means_m, covariance_m2 = self.prior()
        precisions = posterior.precisions
        inverse: Vector = np.linalg.inv(np.eye(len(means_m)) + precisions[:, None] * covariance_m2)
        pulls: Vector = inverse @ (posterior.weighted_m - precisions * means_m)
        return pulls, inverse * precisions

    def state(self, posterior: Posterior) -> tuple[Vector, Vector]:
        pulls, information = self._gains(posterior)
        cross = self._covariance @ self._design.T
        return self._mean + cross @ pulls, self._covariance - cross @ information @ cross.T

    def biases_m(self, posterior: Posterior) -> Vector:
        return self._biases_m2 @ self._gains(posterior)[0]


def _indicators(keys: Sequence[str] | Sequence[float]) -> Vector:
    """A column for each distinct key, with ones where it occurs."""
    return np.array([[key == each for each in dict.fromkeys(keys)] for key in keys], float)


def _expected(model: Linearized, trial: Trial) -> list[Expected]:
    design = motion_design(model.directions)
    rates_mps = model.rates_mps + design @ trial.motion
    sigmas_mps = np.sqrt(np.einsum("si,si->s", design @ trial.motion_covariance, design))
    return [
        Expected(source, range_m, -rate_mps / source.wavelength_m, sigma_mps / source.wavelength_m)
        for source, range_m, rate_mps, sigma_mps in zip(
            model.sources,
            model.pseudoranges_m.tolist(),
            rates_mps.tolist(),
            sigmas_mps.tolist(),
            strict=True,
        )
    ]


def _motion(
    model: Linearized, trial: Trial, surfaces: Sequence[Surface], posterior: Posterior
) -> tuple[Vector, Vector]:
    if (is_there := posterior.presence > 0.9).sum() < 4:
        return trial.motion, trial.motion_covariance
    wavelengths_m = np.array([each.wavelength_m for each in model.sources])
    excess_mps = -wavelengths_m * [each.doppler_hz for each in surfaces] - model.rates_mps
    sigmas_mps = np.hypot(wavelengths_m * [each.doppler_sigma_hz for each in surfaces], 0.03)
    return fit_motion(model.directions[is_there], excess_mps[is_there], sigmas_mps[is_there])


def _exact_milliseconds(phases: Vector, later_s: float, variance_s2: float) -> int | None:
    """The time's error, if its estimate leaves only one whole cycle of the codes' phase."""
    reach_ms = len(phases) + min(math.ceil(5000 * math.sqrt(variance_s2)), 1000)
    trials_ms = round(1000 * later_s) + np.arange(-reach_ms, reach_ms + 1)
    # Multipath gives the estimate heavier tails than a Gaussian's, so its sigma is widened.
    logs = phases[trials_ms % len(phases)] + log_normal(trials_ms / 1000 - later_s, 2 * variance_s2)
    is_sure = math.exp(logs.max() - log_sum(logs)) > _SURE_OF_MILLISECOND
    return int(trials_ms[logs.argmax()]) if is_sure else None
