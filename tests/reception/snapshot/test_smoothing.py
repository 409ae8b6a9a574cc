# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd.navigation.geodesy import Place
from gnss_icd.reception.snapshot.smoothing import TrackSmoother, smooth
from support import MUNICH, rms

SIGMA_M = 10.0


def noisy_fixes(times_s, enu_m):
    truth_m = MUNICH.ecef_m + enu_m @ MUNICH.east_north_up
    fixes = []
    for t, ecef_m in zip(times_s, np.random.default_rng(0).normal(truth_m, SIGMA_M), strict=True):
        place = Place.from_ecef(ecef_m)
        fix = {"type": "fix", "week": 2400, "tow": float(t), "ecef_m": ecef_m.tolist()}
        fix |= {"lat_deg": place.lat_deg, "lon_deg": place.lon_deg}
        fix |= {"velocity_ecef_mps": None, "velocity_sigma_mps": None}
        fixes.append(fix | {"covariance_enu_m2": (SIGMA_M**2 * np.eye(3)).tolist()})
    return fixes, truth_m


def error_m(fixes, truth_m):
    return rms(np.array([each["ecef_m"] for each in fixes]) - truth_m)


def circle(times_s, radius_m, speed_mps):
    turns = speed_mps * times_s / radius_m
    return radius_m * np.stack((np.cos(turns), np.sin(turns), 0 * turns), axis=1)


@pytest.mark.parametrize(("speed_mps", "share"), [(0, 0.25), (1.5, 0.4), (12, 0.7)])
def test_the_slower_the_antenna_the_more_is_gained(speed_mps, share):
    times_s = 2.0 * np.arange(150)
    fixes, truth_m = noisy_fixes(times_s, circle(times_s, 200, speed_mps))
    track = smooth(fixes)
    assert error_m(track, truth_m) < share * SIGMA_M
    speeds_mps = [np.linalg.norm(each["velocity_ecef_mps"]) for each in track[5:-5]]
    assert np.mean(speeds_mps) == pytest.approx(speed_mps, abs=0.3, rel=0.02)


def test_fixes_that_say_nothing_of_each_other_stay_where_they_are():
    wander_m = np.random.default_rng(1).normal(0, [5e3, 5e3, 300], (40, 3))
    fixes, _ = noisy_fixes(3600.0 * np.arange(40), wander_m)
    track = smooth(fixes)
    assert error_m(track, [each["ecef_m"] for each in fixes]) < 0.1
    np.testing.assert_allclose(track[20]["covariance_enu_m2"], SIGMA_M**2 * np.eye(3), atol=1)


@pytest.mark.parametrize("second_s", [0, 86400])
def test_nothing_is_smoothed_across_a_gap_or_a_step_back_in_time(second_s):
    times_s = np.concatenate((100 + np.arange(30), second_s + np.arange(30)))
    fixes, truth_m = noisy_fixes(times_s, np.repeat([[0, 0, 0], [500, 0, 0]], 30, axis=0))
    assert error_m(smooth(fixes), truth_m) < 0.4 * SIGMA_M


def test_a_long_track_comes_out_whole_and_in_order_before_it_has_all_gone_in():
    times_s = np.arange(530.0)
    fixes, truth_m = noisy_fixes(times_s, circle(times_s, 200, 1.5))
    smoother = TrackSmoother()
    early = [batch for each in fixes for batch in smoother.add([{"type": "event"}, each])]
    batches = early + smoother.finish()
    assert len(early) == 400
    assert [fix["tow"] for _, fix in batches] == times_s.tolist()
    assert error_m([fix for _, fix in batches], truth_m) < 0.3 * SIGMA_M
