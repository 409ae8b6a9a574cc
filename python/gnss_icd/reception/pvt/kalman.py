# SPDX-License-Identifier: GPL-3.0-or-later
"""A Kalman filter over the epochs' solutions.

Most of a range's error lasts for minutes or hours. Each source of it is a state, so that the
covariance does not shrink as if it were noise. The clocks are found anew at each epoch, since
nothing is known of the oscillator.
"""

import dataclasses
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.reception.pvt.least_squares import alarm_limit
from gnss_icd.reception.pvt.solver import Solution
from gnss_icd.reception.pvt.velocity import Motion

_MOTION_STATES = 9  # position, velocity and acceleration
_JERK_DENSITY = 3.0  # m^2/s^5, as of a car
_UNKNOWN_M, _UNKNOWN_MPS, _UNKNOWN_MPS2 = 1e3, 1e4, 30.0
_WHITE_NOISE_M = 0.05
_LONGEST_GAP_S = 10.0
# An error source with a longer correlation time stays in the state while its satellite is away.
# Otherwise the same error would count as a new sample at each return.
_LASTING_S = 600.0


class _Source(NamedTuple):
    memory_s: float
    away_s: float = 0.0


class KalmanFilter:
    """The filter restarts from a solution that contradicts it, as after a hard manoeuvre."""

    def __init__(self, static: bool = False) -> None:
        self._static = static
        self._t: float | None = None
        self._sources: dict[Hashable, _Source] = {}
        """The error sources of the latest solution come first."""
        self._state: Vector = np.zeros(0)
        self._covariance: Vector = np.zeros((0, 0))

    def update(
        self, t: float, solution: Solution, motion: Motion | None
    ) -> tuple[Solution, Motion | None]:
        is_new = self._t is None or not (self._static or 0 < t - self._t <= _LONGEST_GAP_S)
        if is_new or not self._step(t - (self._t or 0.0), solution, motion):
            self._start(solution.position_m)
            self._step(0.0, solution, motion)
        self._t = t

        shift_m = self._state[:3] - solution.position_m
        left_m = solution.residuals_m - solution.design[:, :3] @ shift_m
        unexplained_m = left_m - self._loadings_m(solution) @ self._state[_MOTION_STATES:]
        clocks_m = np.linalg.lstsq(solution.design[:, 3:], unexplained_m, rcond=None)[0]
        filtered = dataclasses.replace(
            solution,
            position_m=self._state[:3].copy(),
            clocks_m=solution.clocks_m + clocks_m,
            covariance_m2=self._covariance[:3, :3].copy(),
            residuals_m=left_m - solution.design[:, 3:] @ clocks_m,
        )
        if motion is None:
            return filtered, None
        velocity_mps, covariance = self._state[3:6].copy(), self._covariance[3:6, 3:6].copy()
        return filtered, Motion(velocity_mps, covariance, motion.clock_drift)

    def _start(self, position_m: Vector) -> None:
        sigmas = (_UNKNOWN_M, 0, 0) if self._static else (_UNKNOWN_M, _UNKNOWN_MPS, _UNKNOWN_MPS2)
        self._sources = {}
        self._state = np.r_[position_m, np.zeros(6)]
        self._covariance = np.diag(np.repeat(np.square(sigmas), 3))

    def _step(self, seconds: float, solution: Solution, motion: Motion | None) -> bool:
        self._predict(seconds, solution)
        return self._correct_with_ranges(solution) and self._correct_with_motion(motion)

    def _predict(self, dt: float, solution: Solution) -> None:
        sources = {name: _Source(each) for name, each in solution.errors.memories_s.items()}
        for name, (memory_s, away_s) in self._sources.items():
            if away_s + abs(dt) < _LASTING_S < memory_s:
                sources.setdefault(name, _Source(memory_s, away_s + abs(dt)))
        size = _MOTION_STATES + len(sources)
        transition, noise = np.zeros((size, len(self._state))), np.eye(size)
        motion = slice(_MOTION_STATES)
        transition[motion, motion] = np.kron([[1, dt, dt**2 / 2], [0, 1, dt], [0, 0, 1]], np.eye(3))
        jerk = [
            [dt**5 / 20, dt**4 / 8, dt**3 / 6],
            [dt**4 / 8, dt**3 / 3, dt**2 / 2],
            [dt**3 / 6, dt**2 / 2, dt],
        ]
        noise[motion, motion] = np.kron(jerk, np.eye(3)) * (0 if self._static else _JERK_DENSITY)
        places = {name: n for n, name in enumerate(self._sources, _MOTION_STATES)}
        for n, (name, (memory_s, _)) in enumerate(sources.items(), _MOTION_STATES):
            if name in places:
                transition[n, places[name]] = kept = np.exp(-abs(dt) / memory_s)
                noise[n, n] = 1 - kept**2
        self._sources = sources
        self._state = transition @ self._state
        self._covariance = transition @ self._covariance @ transition.T + noise

    def _loadings_m(self, solution: Solution) -> Vector:
        present = solution.errors.loadings_m
        return np.hstack((present, np.zeros((len(present), len(self._sources) - present.shape[1]))))

    def _correct_with_ranges(self, solution: Solution) -> bool:
        clocks = solution.design[:, 3:]
        # The combinations of ranges in which the clocks cancel.
        differences = np.linalg.svd(clocks)[0][:, clocks.shape[1] :].T
        unmoved = np.zeros((len(clocks), 6))
        observed = np.hstack((solution.design[:, :3], unmoved, self._loadings_m(solution)))
        offsets = np.r_[self._state[:3] - solution.position_m, self._state[3:]]
        innovation_m = differences @ (solution.residuals_m - observed @ offsets)
        noise = _WHITE_NOISE_M**2 * np.eye(len(differences))
        return self._correct(differences @ observed, innovation_m, noise)

    def _correct_with_motion(self, motion: Motion | None) -> bool:
        if motion is None or self._static:
            return True
        observed = np.eye(3, len(self._state), 3)
        return self._correct(observed, motion.velocity_mps - self._state[3:6], motion.covariance)

    def _correct(self, observed: Vector, innovation: Vector, noise: Vector) -> bool:
        """Returns False if the innovation fails the chi-square test."""
        innovation_variance = observed @ self._covariance @ observed.T + noise
        gain = np.linalg.solve(innovation_variance, observed @ self._covariance).T
        self._state = self._state + gain @ innovation
        # Joseph's form, which rounding cannot make indefinite.
        kept = np.eye(len(self._state)) - gain @ observed
        self._covariance = kept @ self._covariance @ kept.T + gain @ noise @ gain.T
        return bool(
            innovation @ np.linalg.solve(innovation_variance, innovation)
            <= alarm_limit(len(innovation))
        )
