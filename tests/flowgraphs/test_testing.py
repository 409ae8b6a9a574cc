# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio import blocks

import gnss_icd


def test_a_harmless_block_passes_and_the_limits_can_fail():
    scene = {"start": "2026-01-01T02:08:28", "duration_s": 24, "sample_rate": 2.6e6}
    result = gnss_icd.testing.loopback(blocks.multiply_const_cc(0.1j), **scene)
    result.assert_fix(within_m=15, by_s=23)
    assert abs(result.errors("velocity_ecef_mps")).max() < 1
    assert [result.score(max_error_m=each)["passed"] for each in (15, 0.01)] == [True, False]
    with pytest.raises(AssertionError, match=r"not within 0\.01 m"):
        result.assert_fix(within_m=0.01)
    with pytest.raises(AssertionError, match="not by 5 s"):
        result.assert_fix(within_m=15, by_s=5)


def test_a_harmful_block_fails_with_the_diagnosis():
    result = gnss_icd.testing.loopback(blocks.multiply_const_cc(0), duration_s=1.1)
    with pytest.raises(AssertionError, match=r"there was no fix\. No satellite"):
        result.assert_fix()
