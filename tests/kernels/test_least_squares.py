# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels of the PVT solver, against numpy and scipy."""

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from gnss_icd import _kernels as kernels

COUNT = 9


@pytest.fixture
def sky():
    """Seven satellites share one clock and two another. All their errors are correlated."""
    draw = np.random.default_rng(1)
    directions = draw.normal(size=(COUNT, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    design = np.column_stack((directions, np.arange(COUNT) < 7, np.arange(COUNT) >= 7))
    loadings = draw.normal(size=(COUNT, 2 * COUNT))
    return design, loadings @ loadings.T, draw.normal(size=COUNT)


def test_the_covariance_does_not_depend_on_the_units(sky):
    design, units = sky[0], np.array([1, 1, 1, 3e8, 1e-6])
    found = kernels.covariance_of(design * units) * np.outer(units, units)
    assert found == pytest.approx(np.linalg.inv(design.T @ design))


@pytest.mark.parametrize("column", [0, np.nan, np.inf, 1e200, "copy"])
def test_a_design_that_does_not_determine_an_unknown_has_no_covariance(sky, column):
    design = sky[0]
    design[:, 2] = 3 * design[:, 0] if column == "copy" else column
    assert kernels.covariance_of(design) is None


def test_whitened_errors_are_independent(sky):
    whitener = kernels.whitener_of(sky[1])
    assert whitener @ sky[1] @ whitener.T == pytest.approx(np.eye(COUNT))


@pytest.mark.parametrize(
    ("rows", "freedom"), [([*range(COUNT)], 4), ([0, 2, 3, 5, 6, 8], 1), ([*range(7)], 3)]
)
def test_a_subset_is_solved_as_if_the_other_ranges_did_not_exist(sky, rows, freedom):
    design, covariance, values = sky
    gains, solvable, degrees, chi_square = (e[1] for e in kernels.fit_subsets(*sky, [[0], rows]))
    whitener = np.linalg.inv(linalg.sqrtm(covariance[np.ix_(rows, rows)]))
    expected = np.linalg.pinv(whitener @ design[rows]) @ whitener @ np.eye(COUNT)[rows]
    residuals = whitener @ (values - design @ expected @ values)[rows]
    assert (solvable, degrees) == (True, freedom)
    assert gains == pytest.approx(expected[:3])
    assert chi_square == pytest.approx(residuals @ residuals)


def test_too_few_ranges_fix_no_position(sky):
    _, solvable, degrees, _ = kernels.fit_subsets(*sky, [[], [0, 1, 2], [0, 1, 2, 7], [0, 1, 2, 3]])
    assert solvable.tolist() == [False, False, False, True]
    assert not degrees.any()


def test_arrays_that_do_not_go_together_are_refused(sky):
    design, covariance, values = sky
    with pytest.raises(ValueError, match="no such range"):
        kernels.fit_subsets(*sky, [[COUNT]])
    with pytest.raises(ValueError, match="a row for each range"):
        kernels.fit_subsets(design, covariance, values[1:], [[0]])
    with pytest.raises(ValueError, match="square"):
        kernels.whitener_of(design)
    with pytest.raises(ValueError, match="positive definite"):
        kernels.whitener_of(-covariance)


@pytest.mark.parametrize("risk", [1e-3, 5e-8, 1e-14])
def test_a_protection_level_is_just_above_where_the_tails_hold_the_risk(risk):
    priors, offsets_m, sigmas_m = np.array([[1, 1e-5, 1e-5, 1e-9], [1, 9, 14, 40], [2, 3, 2.5, 6]])

    def excess(level_m):
        return 2 * priors @ stats.norm.sf(level_m, offsets_m, sigmas_m) / risk - 1

    exact_m = optimize.brentq(excess, 0, 200)
    assert 0 <= kernels.protection_level_m(priors, offsets_m, sigmas_m, risk) - exact_m < 0.01
