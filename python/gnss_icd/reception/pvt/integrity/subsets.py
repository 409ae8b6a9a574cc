# SPDX-License-Identifier: GPL-3.0-or-later
"""Least squares on many subsets of one epoch's satellites."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.error_model import ErrorModel


class Subsets(NamedTuple):
    """Each array has a leading axis with one entry for each set that is left out."""

    gains: Vector
    """From the ranges to the Earth-fixed position."""
    solvable: NDArray[np.bool_]
    degrees_of_freedom: NDArray[np.intc]
    """A clock that has lost all its satellites is no longer an unknown."""
    chi_squares: Vector
    """The weighted sum of the squared residuals."""


def fit_subsets(
    design: Vector,
    values_m: Vector,
    errors: ErrorModel,
    satellites: Sequence[Satellite],
    left_out: Sequence[Collection[Satellite]],
) -> Subsets:
    """`satellites` names the satellite of each row of `design`."""
    kept = [[n for n, each in enumerate(satellites) if each not in own] for own in left_out]
    return Subsets(*_kernels.fit_subsets(design, errors.covariance_m2, values_m, kept))
