# SPDX-License-Identifier: GPL-3.0-or-later
"""Tracking a narrow signal of a wide band at a fraction of its rate."""

import numpy as np
import pytest
from scipy import signal as filters

from gnss_icd import _kernels, arrays


@pytest.mark.parametrize(("halvings", "cycles"), [(1, 0), (2, 0.21), (3, -0.4)])
def test_the_decimator_is_scipys_however_the_calls_divide_the_input(halvings, cycles):
    values = np.random.default_rng(0).integers(-100, 100, (9000, 2), np.int8)
    expected = (values @ [1, 1j]) * np.exp(-2j * np.pi * cycles * np.arange(len(values)))
    for _ in range(halvings):
        expected = filters.convolve(expected, np.array([-1, 0, 9, 16, 9, 0, -1]) / 32, "same")[::2]
    whole, divided = (_kernels.Decimator(halvings, cycles) for _ in range(2))
    found = whole.process(values)
    np.testing.assert_allclose(found, expected[: len(found)], atol=1e-3)
    assert whole.inputs_for(len(found)) <= len(values) < whole.inputs_for(len(found) + 1)
    parts = [divided.process(each) for each in np.split(values, [1, 2, 700, 1025, 5000])]
    assert np.array_equal(np.concatenate(parts), found)


@pytest.mark.parametrize(("rate", "offset_hz"), [(40.92e6, 0), (25e6, 5e6)])
def test_its_ranges_phases_and_strengths_are_those_of_the_full_rate(rate, offset_hz):
    band = {"sample_rate": rate, "center_hz": 1575.42e6 - offset_hz, "prns": [1, 5, 7]}
    samples = arrays.simulate("gps-l1ca", duration_s=2.01, sample_type="ci8", cn0_dbhz=52, **band)
    narrow, full = (
        arrays.receive(samples, "gps-l1ca", spacing_chips=spacing, **band).observables[-1]
        for spacing in ("auto", 0.24)
    )
    assert len(narrow["satellites"]) == 3
    for own, other in zip(narrow["satellites"], full["satellites"], strict=True):
        apart = {key: own[key] - other[key] for key in own if isinstance(own[key], float)}
        assert abs(apart["ambiguous_pseudorange_m"]) < 0.4
        assert abs((apart["carrier_phase_cycles"] + 0.25) % 0.5 - 0.25) < 0.01
        assert abs(apart["cn0_dbhz"]) < 0.5
