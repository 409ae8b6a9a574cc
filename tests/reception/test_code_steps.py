# SPDX-License-Identifier: GPL-3.0-or-later
"""Which steps of the codes against their carriers count as dropped samples."""

import numpy as np
import pytest

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.reception.observables.code_steps import CodeStepDetector
from gnss_icd.signals.catalog import find_signal

SIGNAL = find_signal("gps-l1ca")
DOPPLERS_HZ = np.array([-3300, -400, -100, 0, 200, 500, 600])
SPREAD_HZ = np.array([-3300, -2700, -1900, 900, 1500, 2500, 3500])


def shows_drop(dopplers_hz, steps_m):
    def tracked(t, ranges_m):
        return [
            {
                "prn": prn,
                "track": 0,
                "period": round(1000 * t),
                "period_fraction": -1000 * range_m / SPEED_OF_LIGHT,
                "carrier_cycles": 0.0,
                "doppler_hz": float(doppler_hz),
                "cn0_dbhz": 32.0,
                "lock_time_s": t,
                "relative_lock_time_s": t,
            }
            for prn, (doppler_hz, range_m) in enumerate(zip(dopplers_hz, ranges_m, strict=True))
        ]

    steps = CodeStepDetector(SIGNAL)
    assert not steps.shows_drop(10.0, tracked(10.0, np.zeros(len(steps_m))))
    return steps.shows_drop(11.0, tracked(11.0, steps_m))


@pytest.mark.parametrize(("dropped_s", "is_seen"), [(0.05, True), (-0.05, True), (0.003, False)])
def test_a_drop_is_seen_once_it_stands_out_of_the_noise(dropped_s, is_seen):
    steps_m = -SPREAD_HZ * SPEED_OF_LIGHT / SIGNAL.carrier_hz * dropped_s
    assert shows_drop(SPREAD_HZ, steps_m + 70) == is_seen


def test_one_faulty_satellite_is_no_drop_even_far_from_the_others_dopplers():
    assert not shows_drop(DOPPLERS_HZ, [300, 1, -1, 2, 0, -2, 1])


def test_multipath_on_all_satellites_is_no_drop():
    rng = np.random.default_rng(0)
    assert not any(shows_drop(SPREAD_HZ, rng.normal(0, 30, 7)) for _ in range(200))
