# SPDX-License-Identifier: GPL-3.0-or-later
"""Linear least squares, and the test of what it leaves."""

import math

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.reception.pvt.ranges import NoSolutionError

# Standard deviations by which the residuals' norm may exceed its mean: about 1e-5 false alarms.
_ALARM_SIGMAS = 4.3


def covariance_of(design: Vector) -> Vector:
    """The covariance of the unknowns, for errors of unit variance."""
    if (covariance := _kernels.covariance_of(design)) is None:
        raise NoSolutionError("the satellites' geometry does not fix a position")
    return covariance


def fit(design: Vector, values: Vector) -> tuple[Vector, Vector]:
    """The unknowns and their covariance."""
    covariance = covariance_of(design)
    return covariance @ (design.T @ values), covariance


def alarm_limit(freedom: int) -> float:
    """For a sum of squared residuals, by Wilson and Hilferty's approximation to chi-square."""
    if freedom <= 0:
        return math.inf
    variance = 2 / (9 * freedom)
    return freedom * (1 - variance + _ALARM_SIGMAS * math.sqrt(variance)) ** 3
