# SPDX-License-Identifier: GPL-3.0-or-later
"""Velocity and the oscillator's offset from a snapshot's Dopplers."""

import numpy as np

from gnss_icd.datatypes import Vector

# Wide enough to leave a good measurement alone, even an aircraft's.
_PRIOR_SIGMAS_MPS = np.array([40.0, 40.0, 40.0, 1e5])
_OUTLIER_SIGMAS = 3.0


def motion_design(directions: Vector) -> Vector:
    return np.concatenate((-directions, np.ones((len(directions), 1))), axis=1)


def fit_motion(directions: Vector, excess_mps: Vector, sigmas_mps: Vector) -> tuple[Vector, Vector]:
    """The velocity and the offset in m/s, and their covariance.

    `excess_mps` is the range rate less that for a receiver at rest. The weights are Cauchy's.
    """
    design, weights = motion_design(directions), sigmas_mps**-2
    for _ in range(5):
        covariance = np.linalg.inv((design.T * weights) @ design + np.diag(_PRIOR_SIGMAS_MPS**-2))
        motion = covariance @ (design.T @ (weights * excess_mps))
        weights = 1 / (sigmas_mps**2 + ((excess_mps - design @ motion) / _OUTLIER_SIGMAS) ** 2)
    return motion, covariance
