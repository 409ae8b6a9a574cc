# SPDX-License-Identifier: GPL-3.0-or-later
"""Integer least squares, against trying every candidate."""

import itertools

import numpy as np
import pytest

from gnss_icd import _kernels as kernels


def correlated(random, size, sigma):
    """As ambiguities are: most of their doubt is that of the position."""
    design = random.normal(size=(size, 3))
    return sigma**2 * (design @ design.T + 0.05 * np.eye(size))


@pytest.mark.parametrize("seed", range(12))
def test_the_two_best_are_those_of_an_exhaustive_search(seed):
    random, size = np.random.default_rng(seed), 1 + seed % 5
    covariance, floats = correlated(random, size, 0.5), random.uniform(-1e4, 1e4, size)
    candidates = np.round(floats) + np.array([*itertools.product(range(-4, 5), repeat=size)])
    misses = candidates - floats
    squares = np.sum(misses @ np.linalg.inv(covariance) * misses, axis=1)
    best = np.argsort(squares)[:2]
    values, found, _ = kernels.search_integers(floats, covariance)
    assert np.array_equal(values, candidates[best])
    assert found == pytest.approx(squares[best])


def test_the_success_rate_is_a_close_lower_bound():
    random = np.random.default_rng(1)
    covariance = correlated(random, 8, 0.65)
    draws = random.multivariate_normal(np.zeros(8), covariance, 2000)
    results = [kernels.search_integers(each, covariance) for each in draws]
    right, stated = np.mean([not values[0].any() for values, _, _ in results]), results[0][2]
    assert 0.2 < stated < 0.95
    assert stated - 0.03 < right < stated + 0.1


@pytest.mark.parametrize("variance", [0, -1, np.nan, np.inf])
def test_a_covariance_that_is_none_gives_no_integers(variance):
    assert kernels.search_integers(np.array([0.2, 0.3]), np.diag([1, variance])) is None
