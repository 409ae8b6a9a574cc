# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes rounding and a receiver's noise out of a logged path."""

from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector

# The points move towards the path of a vehicle with this density of jerk, in m^2/s^5.
_JERK_DENSITY = 3.0
_FEWEST_POINTS = 8
_FEWEST_TO_JUDGE = 12
# Noise makes successive accelerations alternate: their correlation is -2/3 if it is white, and
# -1/2 for a random walk. In a manoeuvre it is positive, and at a single corner zero.
_NOISY_CORRELATION = -0.2
_HARMLESS_MPS2 = 1.0
# Larger alternating steps are an intended zigzag, and not noise.
_LARGEST_NOISE_M = 30.0


def accelerations_mps2(times_s: Vector, points_m: Vector) -> Vector:
    """At each point but the first and the last."""
    values: Vector = _derivative(times_s, 2) @ (points_m - points_m[0])
    return values


def noise_m(times_s: Vector, points_m: Vector) -> float:
    """The standard deviation on each axis, or zero unless noise governs the accelerations."""
    if len(times_s) < _FEWEST_TO_JUDGE:
        return 0.0
    accelerations = accelerations_mps2(times_s, points_m)
    power = np.sum(accelerations**2)
    alternates = np.sum(accelerations[1:] * accelerations[:-1]) < _NOISY_CORRELATION * power
    if not alternates or power < len(accelerations) * _HARMLESS_MPS2**2:
        return 0.0
    fourth = _derivative(times_s, 4)
    gains = np.asarray(fourth.multiply(fourth).sum(axis=1))
    sigma_m = float(np.sqrt(np.mean((fourth @ (points_m - points_m[0])) ** 2 / gains)))
    return sigma_m if sigma_m < _LARGEST_NOISE_M else 0.0


def smoothed(times_s: Vector, points_m: Vector, sigma_m: float) -> Vector:
    """Whittaker's smoother, on third divided differences, for errors of this standard deviation."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    count = len(times_s)
    if count < _FEWEST_POINTS or not sigma_m:
        return points_m
    jerk, spans_s = _derivative(times_s, 3), (times_s[3:] - times_s[:-3]) / 3
    weighted = jerk.T @ sparse.diags(spans_s * sigma_m**2 / _JERK_DENSITY)
    # Solving for the small shift keeps the precision that whole coordinates would cost.
    solver = splu((sparse.identity(count) + weighted @ jerk).tocsc(), "NATURAL")
    moved: Vector = points_m - solver.solve(weighted @ (jerk @ (points_m - points_m[0])))
    return moved


def _derivative(times_s: Vector, order: int) -> Any:
    """The sparse matrix of divided differences."""
    from scipy import sparse

    matrix = sparse.identity(len(times_s))
    for n in range(1, order + 1):
        slopes = n / (times_s[n:] - times_s[:-n])
        matrix = sparse.diags([-slopes, slopes], [0, 1], (len(slopes), len(slopes) + 1)) @ matrix
    return matrix
