# SPDX-License-Identifier: GPL-3.0-or-later
"""The solver on a real station's geometry, with real ranges and with drawn errors."""

import dataclasses
import itertools

import numpy as np
import pytest

from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rinex.obs_reader import read_observations
from gnss_icd.navigation.delays.group_delay import ionosphere_free_m
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.integrity.exclusion import FaultMonitor
from gnss_icd.reception.pvt.integrity.protection import protection_levels
from gnss_icd.reception.pvt.kalman import KalmanFilter
from gnss_icd.reception.pvt.ranges import NoSolutionError, Range
from gnss_icd.reception.pvt.solver import solve
from gnss_icd.reception.pvt.velocity import find_motion
from gnss_icd.systems.gps.constellation.sources import RecordedGps
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from gnss_icd.systems.gps.system import SYSTEM as GPS
from support import rms, shared

STATION_M = np.array([-3959400.631, 3385704.533, 3667523.111])
AXES = Place.from_ecef(STATION_M).east_north_up
L1, L2 = 1575.42e6, 1227.6e6


class Station:
    """The first epoch of its C/A ranges."""

    def __init__(self):
        navigation = read_navigation(shared("data/rinex/SEPT2650.21P"))
        first = next(read_observations(shared("data/rinex/3034265G.21O"), {GPS_L1CA: range(33)}))
        self.time, orbits, self.ranges = first.time, RecordedGps(navigation, "gps"), []
        self.atmosphere = Atmosphere(models={"gps": navigation.ionosphere_at(self.time, "gps")})
        for each in first.observations:
            orbit = orbits.data_set(each.prn, self.time)
            measured = each.pseudorange_m, 0.5, each.doppler_hz
            self.ranges.append(Range("gps-l1ca", orbit, L1, *measured, orbit.t_gd))
        self.solution = solve(self.epoch())
        self.exact = shifted(self.ranges, -self.solution.residuals_m)

    def epoch(self, ranges=None):
        return Epoch(ranges or self.ranges, self.time, self.atmosphere)


@pytest.fixture(scope="module")
def station():
    return Station()


def shifted(ranges, metres):
    return [
        dataclasses.replace(each, pseudorange_m=each.pseudorange_m + shift)
        for each, shift in itertools.zip_longest(ranges, metres, fillvalue=0)
    ]


def test_real_ranges_give_the_surveyed_position_and_no_motion(station):
    assert np.linalg.norm(station.solution.position_m - STATION_M) < 3
    assert np.linalg.norm(find_motion(station.solution).velocity_mps) < 0.06


def test_the_dops_are_those_of_the_textbook(station):
    az, el = np.array([(e.azimuth, e.elevation) for e in station.solution.views.values()]).T
    rows = np.c_[np.cos(el) * np.sin(az), np.cos(el) * np.cos(az), np.sin(el), np.ones(len(el))]
    e, n, u, t = np.diag(np.linalg.inv(rows.T @ rows))
    assert station.solution.dop == pytest.approx(np.sqrt([e + n + u + t, e + n + u, e + n, u, t]))


@pytest.mark.parametrize("fault_m", [100, -100, 299792.458, 6e6])
@pytest.mark.parametrize("place", range(8))
def test_one_wrong_range_is_left_out(station, fault_m, place):
    epoch = station.epoch(shifted(station.ranges, [0] * place + [fault_m]))
    solution, faulty = FaultMonitor().solve(epoch, 0)
    assert station.ranges[place].satellite in faulty
    assert len(faulty) == 1 or abs(fault_m) == 100
    assert np.linalg.norm(solution.position_m - STATION_M) < 8


def test_two_ranges_that_go_wrong_at_once_are_left_out_unless_too_few_would_remain(station):
    ranges = shifted(station.ranges, [500, -900])
    solution, faulty = FaultMonitor().solve(station.epoch(ranges), 0)
    assert faulty == {each.satellite for each in ranges[:2]}
    assert np.linalg.norm(solution.position_m - STATION_M) < 8
    with pytest.raises(NoSolutionError, match="contradict"):
        FaultMonitor().solve(station.epoch(ranges[:7]), 0)


def full_sky(station, count):
    """Exact ranges, from the station's orbits and from copies of them turned about the pole."""
    ranges = list(station.exact)
    for turn, each in itertools.product((0.3, -0.35, 0.6), station.exact):
        orbit = each.ephemeris
        orbit = dataclasses.replace(orbit, prn=40 + len(ranges), omega0=orbit.omega0 + turn)
        copy = dataclasses.replace(each, ephemeris=orbit)
        for _ in range(3):
            epoch = station.epoch([station.exact[0], copy])
            geometry = epoch.geometry(station.solution.position_m)
            views = [*epoch.views(Place.from_ecef(STATION_M), geometry).values()]
            if views[1].elevation < 0.2:
                break
            own_m, copys_m = geometry.excess_m - [view.delay_m(L1) for view in views]
            (copy,) = shifted([copy], [own_m - copys_m])
        else:
            ranges.append(copy)
    assert len(ranges) >= count
    return ranges[:count]


@pytest.mark.parametrize("bad", [2, 3, 5, 8])
@pytest.mark.parametrize("scale_m", [300, 3e5, 6e6])
def test_ten_good_ranges_are_found_among_several_bad_ones(station, bad, scale_m):
    ranges, draw = full_sky(station, 10 + bad), np.random.default_rng(bad)
    for _ in range(3):
        draw.shuffle(ranges)
        faults_m = scale_m * draw.uniform(0.5, 1, bad) * draw.choice([-1, 1], bad)
        solution, faulty = FaultMonitor().solve(station.epoch(shifted(ranges, faults_m)), 0)
        assert faulty == {each.satellite for each in ranges[:bad]}
        assert np.linalg.norm(solution.position_m - station.solution.position_m) < 1


def test_faults_that_come_in_turn_are_both_left_out_and_return_after_ten_seconds(station):
    monitor = FaultMonitor()
    faults = [[500], [500, -900], [500, -900], *[[]] * 11]
    epochs = (station.epoch(shifted(station.ranges, each)) for each in faults)
    counts = [len(monitor.solve(epoch, t)[1]) for t, epoch in enumerate(epochs)]
    assert counts == [1, *[2] * 12, 0]


def test_a_fault_among_five_gives_no_fix_and_three_give_none_either(station):
    with pytest.raises(NoSolutionError, match="contradict"):
        FaultMonitor().solve(station.epoch(shifted(station.ranges[:5], [500])), 0)
    with pytest.raises(NoSolutionError, match="only 3"):
        FaultMonitor().solve(station.epoch(station.ranges[:3]), 0)


def test_a_wrong_doppler_does_not_spoil_the_velocity(station):
    first = station.ranges[0]
    ranges = [dataclasses.replace(first, doppler_hz=first.doppler_hz + 25), *station.ranges[1:]]
    assert np.linalg.norm(find_motion(solve(station.epoch(ranges))).velocity_mps) < 0.08


def test_two_bands_give_the_position_of_the_ionosphere_free_pairs(station):
    """With a storm that the model knows nothing of."""
    storm_m = np.random.default_rng(1).uniform(10, 50, 8)
    modelled_m = np.array([each.ionosphere.delay_m for each in station.solution.views.values()])
    gamma, l1 = (L1 / L2) ** 2, shifted(station.exact, storm_m)
    delays_m = modelled_m + storm_m + [299792458 * each.group_delay_s for each in l1]
    l2 = [
        dataclasses.replace(
            e, signal="gps-l2p", carrier_hz=L2, group_delay_s=gamma * e.group_delay_s
        )
        for e in shifted(l1, (gamma - 1) * delays_m)
    ]
    both = solve(station.epoch(l1 + l2))
    assert np.linalg.norm(both.position_m - station.solution.position_m) < 0.5

    pairs = []
    for first, second in zip(l1, l2, strict=True):
        measured = {
            GPS.codes["l1p"]: first.pseudorange_m,
            GPS.codes["l2p"]: second.pseudorange_m,
        }
        range_m = ionosphere_free_m(measured, first.ephemeris.delays())
        pairs.append(dataclasses.replace(first, pseudorange_m=range_m, group_delay_s=0))
    alone = solve(Epoch(pairs, station.time, Atmosphere(ionosphere=False)))
    assert np.linalg.norm(both.position_m - alone.position_m) < 0.5


def test_a_second_signal_of_each_satellite_does_not_halve_the_covariance(station):
    twins = [dataclasses.replace(each, signal="gps-l1c") for each in station.ranges]
    doubled = solve(station.epoch(station.ranges + twins))
    assert 0.9 < np.trace(doubled.covariance_m2) / np.trace(station.solution.covariance_m2) < 1


def drawn(station, count, seed):
    """Solutions whose errors come from the model's sources, each as lasting as it is said to be."""
    errors, draw = station.solution.errors, np.random.default_rng(seed).standard_normal
    kept = np.exp(-1 / np.array(list(errors.memories_s.values())))
    sources = draw(len(kept))
    for _ in range(count):
        sources = kept * sources + np.sqrt(1 - kept**2) * draw(len(kept))
        ranges = shifted(station.exact, errors.loadings_m @ sources)
        yield solve(station.epoch(ranges), station.solution.position_m)


def squared_sigmas(station, solution):
    error_m = solution.position_m - station.solution.position_m
    return error_m @ np.linalg.solve(solution.covariance_m2, error_m)


def test_the_covariance_is_that_of_the_errors(station):
    squares = [squared_sigmas(station, next(drawn(station, 1, seed))) for seed in range(300)]
    assert np.mean(squares) == pytest.approx(3, abs=0.4)


@pytest.mark.parametrize("static", [False, True])
def test_the_filter_steadies_the_fix_and_its_covariance_stays_honest(station, static):
    squares, steps, raw_steps = [], [], []
    motion = dataclasses.replace(find_motion(station.solution), velocity_mps=np.zeros(3))
    for seed in range(40):
        kalman, raw = KalmanFilter(static), list(drawn(station, 15, seed))
        filtered = [kalman.update(t, each, motion)[0] for t, each in enumerate(raw)]
        squares.append(squared_sigmas(station, filtered[-1]))
        steps.append(filtered[-1].position_m - filtered[-2].position_m)
        raw_steps.append(raw[-1].position_m - raw[-2].position_m)
    assert np.mean(squares) == pytest.approx(3, abs=1)
    assert rms(steps) < rms(raw_steps) / 3


def test_a_satellite_that_comes_and_goes_does_not_count_anew_at_each_return(station):
    ranges = shifted(station.exact, [4.0])
    present, absent = solve(station.epoch(ranges)), solve(station.epoch(ranges[1:]))
    steady, flickering = KalmanFilter(), KalmanFilter()
    for t in range(101):
        expected, _ = steady.update(t, present, None)
        found, _ = flickering.update(t, absent if t % 2 else present, None)
    assert found.position_m == pytest.approx(expected.position_m, abs=0.1)
    assert found.covariance_m2.trace() > 0.95 * expected.covariance_m2.trace()


def levels(solution, **support):
    return protection_levels(
        solution, dict.fromkeys(solution.satellites, IntegritySupport(**support))
    )


def test_no_fault_that_passes_the_test_takes_the_fix_beyond_its_protection_levels(station):
    limits, worst = levels(station.solution), np.zeros(2)
    for place, fault_m in itertools.product(range(8), range(4, 120, 4)):
        try:
            solution = solve(station.epoch(shifted(station.exact, [0] * place + [fault_m])))
        except NoSolutionError:
            continue
        east, north, up = AXES @ (solution.position_m - station.solution.position_m)
        worst = np.maximum(worst, [np.hypot(east, north), abs(up)])
    assert np.all(worst < limits)
    assert np.all(worst > np.array(limits) / 3)


def test_the_levels_follow_the_integrity_support_and_need_a_spare_satellite(station):
    usual = levels(station.solution).vertical_m
    assert levels(station.solution, bias_m=2, bias_over_ura=0.5).vertical_m > usual + 5
    assert levels(station.solution, satellite_fault=1e-4).vertical_m > usual + 5
    sigma_m = np.sqrt(AXES[2] @ station.solution.covariance_m2 @ AXES[2])
    faultless = levels(station.solution, satellite_fault=1e-10, bias_m=0).vertical_m
    assert 5.3 * sigma_m < faultless < 1.2 * 5.4 * sigma_m
    assert levels(station.solution, constellation_fault=1e-4) is None
    assert levels(solve(station.epoch(station.ranges[3:7]))) is None


@pytest.mark.parametrize("count", [6, 7])
def test_the_levels_allow_for_a_wrong_exclusion(station, count):
    wrongly_blamed = 0
    for pair in itertools.combinations(range(count), 2):
        for faults_m in ((60, 60), (100, 140), (150, -80), (400, 300)):
            shifts_m = np.zeros(count)
            shifts_m[list(pair)] = faults_m
            ranges = shifted(station.exact[:count], shifts_m)
            try:
                solution, faulty = FaultMonitor().solve(station.epoch(ranges), 0)
            except NoSolutionError:
                continue
            if faulty and (limits := levels(solution)):
                wrongly_blamed += not faulty <= {ranges[n].satellite for n in pair}
                east, north, up = AXES @ (solution.position_m - station.solution.position_m)
                assert np.hypot(east, north) < limits.horizontal_m
                assert abs(up) < limits.vertical_m
    assert wrongly_blamed
