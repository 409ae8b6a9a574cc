# SPDX-License-Identifier: GPL-3.0-or-later
"""The engine on real stations' observations, with faults and drawn errors added."""

import dataclasses
import functools
import itertools

import numpy as np
import pytest

from gnss_icd import _kernels
from gnss_icd.formats.observation_file import observation_tables
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.integrity_support import IntegritySupport
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.observables.logged_dopplers import with_dopplers
from gnss_icd.reception.pvt.log_solver import LogSolver
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.signals.catalog import find_signals
from support import events, of_type, rms, shared

STATION_M = np.array([-3959400.631, 3385704.533, 3667523.111])
AXES = Place.from_ecef(STATION_M).east_north_up
ALONE = "least-squares"


class Station:
    def __init__(self, obs, nav, signals, prns=range(64)):
        self.assistance = Assistance(read_navigation(shared(nav)))
        with open_unpacked(shared(obs)) as file:
            wanted = dict.fromkeys(find_signals(signals), prns)
            self.table = next(with_dopplers(observation_tables(file, obs, wanted)))
        self.first = self.table[:1]
        self.solution = self.fix(self.first)
        residuals_m = {(e["signal"], e["prn"]): e["residual_m"] for e in self.solution["sky"]}
        keys = [(self.table.signals[n].name, prn) for n, prn in self.first.rows[["signal", "prn"]]]
        used = [n for n, key in enumerate(keys) if residuals_m.get(key) is not None]
        self.exact = shifted(chosen(self.first, used), [-residuals_m[keys[n]] for n in used])
        self.prns = self.exact.rows["prn"].tolist()

    def records(self, table, solver=ALONE, support=None, smooth=False):
        own = LogSolver(PvtSettings(solver=solver), self.assistance, is_smoothing=smooth)
        if support:
            own.store.models.integrity_support = lambda *_: IntegritySupport(**support)
        self.batches = [batch for _, batch in own.solve(table)]
        if smooth:
            own.smooth(self.batches)
        return [*(each for batch in self.batches for each in own.records(batch)), own.summary()]

    def fixes(self, *arguments, **options):
        return of_type(self.records(*arguments, **options), "fix")

    def fix(self, *arguments, **options):
        return next(iter(self.fixes(*arguments, **options)), None)

    def refusal(self, table):
        return self.records(table)[-1]["diagnosis"]

    def moved_m(self, fix):
        return AXES @ np.subtract(fix["ecef_m"], self.solution["ecef_m"])

    def left_out(self, fix):
        return {each["prn"] for each in fix["sky"] if each["residual_m"] is None}


@functools.cache
def gsi(signals):
    return Station("data/rinex/3034265G.21O", "data/rinex/SEPT2650.21P", signals)


@pytest.fixture
def station():
    return gsi("gps-l1ca")


def changed(table, **columns):
    rows = table.rows.copy()
    for name, values in columns.items():
        rows[name] = values
    return dataclasses.replace(table, rows=rows)


def shifted(table, metres):
    """The first ranges."""
    added_m = np.pad(np.array(metres, float), (0, len(table.rows) - len(metres)))
    return changed(table, pseudorange_m=table.rows["pseudorange_m"] + added_m)


def chosen(table, rows):
    rows = np.arange(len(table.rows))[rows]
    starts = np.searchsorted(np.sort(rows), table.starts)
    return ObservationTable(table.signals, table.times, starts, table.rows[rows])


def seconds_of(table):
    return np.repeat(np.arange(len(table)), np.diff(table.starts))


def errors_m(fixes):
    return np.linalg.norm([each["ecef_m"] - STATION_M for each in fixes], axis=1)


def apart_m(fixes, others):
    pairs = zip(fixes, others, strict=True)
    return np.linalg.norm([np.subtract(a["ecef_m"], b["ecef_m"]) for a, b in pairs], axis=1)


def test_real_ranges_give_the_surveyed_position_and_no_motion(station):
    assert errors_m([station.solution]) < 3
    assert np.linalg.norm(station.solution["velocity_ecef_mps"]) < 0.06


def test_the_dops_are_those_of_the_textbook(station):
    az, el = np.radians([(e["azimuth_deg"], e["elevation_deg"]) for e in station.solution["sky"]]).T
    rows = np.c_[np.cos(el) * np.sin(az), np.cos(el) * np.cos(az), np.sin(el), np.ones(len(el))]
    e, n, u, t = np.diag(np.linalg.inv(rows.T @ rows))
    dops = [station.solution[f"{kind}dop"] for kind in "gphvt"]
    assert dops == pytest.approx(np.sqrt([e + n + u + t, e + n + u, e + n, u, t]), rel=1e-5)


@pytest.mark.parametrize("solver", [ALONE, "kalman"])
@pytest.mark.parametrize("fault_m", [100, -100, 299792.458, 6e6])
def test_one_wrong_range_is_left_out(station, fault_m, solver):
    for place, prn in enumerate(station.prns):
        fix = station.fix(shifted(station.first, [0] * place + [fault_m]), solver)
        assert prn in station.left_out(fix)
        assert len(station.left_out(fix)) == 1 or abs(fault_m) == 100
        assert errors_m([fix]) < 8


def test_two_ranges_that_go_wrong_at_once_are_left_out_unless_too_few_would_remain(station):
    table = shifted(station.first, [500, -900])
    assert station.left_out(fix := station.fix(table)) == {*station.prns[:2]}
    assert errors_m([fix]) < 8
    assert "contradict" in station.refusal(chosen(table, slice(7)))


@pytest.fixture(scope="module")
def full_sky():
    return Station("data/rtk/nagoya-rover.obs.gz", "data/rtk/nagoya.nav", "beidou-b1i")


@pytest.mark.parametrize("bad", [2, 3, 5, 8])
@pytest.mark.parametrize("scale_m", [300, 3e5, 6e6])
def test_ten_good_ranges_are_found_among_several_bad_ones(full_sky, bad, scale_m):
    draw, strong = np.random.default_rng(bad), changed(full_sky.exact, cn0_dbhz=45)
    for _ in range(3):
        table = chosen(strong, draw.permutation(len(strong.rows))[: 10 + bad])
        faults_m = scale_m * draw.uniform(0.5, 1, bad) * draw.choice([-1, 1], bad)
        fix = full_sky.fix(shifted(table, faults_m))
        assert full_sky.left_out(fix) == {*table.rows["prn"][:bad]}
        assert apart_m([fix], [full_sky.solution]) < 1


@pytest.mark.parametrize("solver", [ALONE, "kalman"])
def test_faults_that_come_in_turn_are_both_left_out_and_return_after_ten_seconds(station, solver):
    table = changed(station.table[:14], phase_cycles=np.nan)
    t, prns = seconds_of(table), table.rows["prn"]
    faults_m = 500 * (prns == station.prns[0]) - 900 * (prns == station.prns[1]) * (t > 0)
    fixes = station.fixes(shifted(table, faults_m * (t < 3)), solver)
    assert [len(station.left_out(each)) for each in fixes] == [1, *[2] * 12, 0]


def test_a_fault_among_five_gives_no_fix_and_three_give_none_either(station):
    assert "contradict" in station.refusal(shifted(chosen(station.first, slice(5)), [500]))
    assert not station.fixes(chosen(station.first, slice(3)))


def test_a_subset_is_solved_as_if_the_other_ranges_did_not_exist(station):
    for count in (1, 2):
        excluded = station.fix(shifted(station.first, [300, -500][:count]))
        absent = station.fix(chosen(station.first, slice(count, None)))
        assert apart_m([excluded], [absent]) < 0.005
        assert np.allclose(excluded["covariance_enu_m2"], absent["covariance_enu_m2"], atol=0.01)


@pytest.mark.parametrize("solver", [ALONE, "kalman"])
def test_a_wrong_doppler_does_not_spoil_the_velocity(station, solver):
    table = station.first
    table = changed(table, doppler_hz=table.rows["doppler_hz"] + 25 * np.eye(8)[0])
    assert np.linalg.norm(station.fix(table, solver)["velocity_ecef_mps"]) < 0.08


def test_two_bands_take_out_a_storm_that_the_model_knows_nothing_of():
    station = gsi("gps-l1ca,gps-l2p")
    rows = station.exact.rows
    storm_m = np.random.default_rng(1).uniform(10, 50, 64)[rows["prn"]]
    dispersions = np.where(rows["signal"], (1575.42 / 1227.6) ** 2, 1)
    stormy = shifted(station.exact, dispersions * (storm_m - storm_m.mean()))
    assert np.linalg.norm(station.moved_m(station.fix(stormy))) < 0.5
    one_band = station.fix(chosen(stormy, rows["signal"] == 0))
    assert one_band is None or np.linalg.norm(station.moved_m(one_band)) > 10


def test_a_second_signal_of_each_satellite_does_not_halve_the_covariance(station):
    table = station.first
    rows = np.concatenate((table.rows, changed(table, signal=1).rows))
    twins = ObservationTable(find_signals("gps-l1ca,gps-l1p"), table.times, 2 * table.starts, rows)
    traces = [np.trace(e["covariance_enu_m2"]) for e in (station.fix(twins), station.solution)]
    assert 0.9 < traces[0] / traces[1] < 1


def lasting_errors_m(station, count):
    """For each PRN, drawn from the model's sources."""
    station.fix(station.exact)
    (batch,) = station.batches
    time_s = batch.times[0].tow
    _, covariance_m2 = batch.plan.model.kernel.linearize(batch.measurements, time_s, STATION_M)
    drawn_m = np.zeros((count, 64))
    drawn_m[:, station.prns] = np.random.default_rng(0).multivariate_normal(
        [0] * 8, covariance_m2, count
    )
    return drawn_m


@pytest.mark.parametrize(("solver", "epochs"), [(ALONE, 1), ("kalman", 200), ("static", 200)])
def test_the_covariance_is_that_of_errors_that_last(station, solver, epochs):
    table, squares = changed(station.table[:epochs], cn0_dbhz=55), []
    clean = station.fixes(table, solver)[-1]
    for each in lasting_errors_m(station, 60 if epochs > 1 else 200):
        fix = station.fixes(shifted(table, each[table.rows["prn"]]), solver)[-1]
        error_m = AXES @ np.subtract(fix["ecef_m"], clean["ecef_m"])
        squares.append(error_m @ np.linalg.solve(fix["covariance_enu_m2"], error_m))
    assert np.mean(squares) == pytest.approx(3, abs=1 if epochs > 1 else 0.4)


@pytest.mark.parametrize("solver", ["kalman", "static"])
def test_the_filter_steadies_the_fix(station, solver):
    table = changed(station.table[:100], phase_cycles=np.nan)
    table = shifted(table, np.random.default_rng(0).normal(0, 1, len(table.rows)))
    steps_m = [
        apart_m(e[50:-1], e[51:]) for e in (station.fixes(table, s) for s in (solver, ALONE))
    ]
    assert rms(steps_m[0]) < rms(steps_m[1]) / 10


def test_a_satellite_that_comes_and_goes_does_not_count_anew_at_each_return(station):
    table = station.table[:101]
    is_its = table.rows["prn"] == station.prns[0]
    table = shifted(table, 4.0 * is_its)
    expected = station.fixes(table, "kalman")[-1]
    found = station.fixes(chosen(table, ~is_its | (seconds_of(table) % 2 == 0)), "kalman")[-1]
    assert found["ecef_m"] == pytest.approx(expected["ecef_m"], abs=0.2)
    assert np.trace(found["covariance_enu_m2"]) > 0.95 * np.trace(expected["covariance_enu_m2"])


@pytest.mark.parametrize("phase_jumps", [False, True])
def test_a_clock_that_jumps_by_milliseconds_changes_nothing(station, phase_jumps):
    table = station.table[:60]
    jumps_s = 1e-3 * (seconds_of(table) // 20)
    times = [each + 1e-3 * (n // 20) for n, each in enumerate(table.times)]
    phases = table.rows["phase_cycles"] + phase_jumps * 1575.42e6 * jumps_s
    jumping = changed(shifted(table, 299792458 * jumps_s), phase_cycles=phases)
    fixes = station.fixes(dataclasses.replace(jumping, times=times), "kalman")
    assert apart_m(fixes, station.fixes(table, "kalman")).max() < 0.02


def test_slips_that_the_receiver_does_not_flag_do_not_move_the_fix(station):
    table = station.table[:100]
    slips = (seconds_of(table) + 10 * table.rows["prn"]) // 37
    slipping = changed(table, phase_cycles=table.rows["phase_cycles"] + 100 * slips)
    assert apart_m(*(station.fixes(e, "kalman") for e in (slipping, table))).max() < 0.5


@pytest.mark.parametrize("drift_mps", [0.5, 300])
def test_a_system_whose_clock_runs_away_from_the_others_does_not_move_the_fix(drift_mps):
    station = gsi("gps-l1ca,galileo-e5a")
    table = station.table[:200]
    rate_mps, rows = drift_mps * (table.rows["signal"] == 1), table.rows
    wavelength_m, added_m = 299792458 / 1176.45e6, rate_mps * seconds_of(table)
    drifting = changed(
        shifted(table, added_m),
        phase_cycles=rows["phase_cycles"] + added_m / wavelength_m,
        doppler_hz=rows["doppler_hz"] - rate_mps / wavelength_m,
    )
    fixes = station.fixes(drifting, "kalman")
    assert apart_m(fixes, station.fixes(table, "kalman")).max() < 1
    assert {each["satellites"] for each in fixes} == {station.solution["satellites"]}


def test_reflections_of_weak_signals_hardly_move_the_filter(station):
    """Three of the eight, for a minute."""
    table = station.table[:120]
    is_reflected = np.isin(table.rows["prn"], station.prns[::3]) & (seconds_of(table) >= 60)
    reflected = changed(
        shifted(table, is_reflected * (20.0 + table.rows["prn"])),
        cn0_dbhz=np.where(is_reflected, 32, table.rows["cn0_dbhz"]),
        phase_cycles=np.where(is_reflected, np.nan, table.rows["phase_cycles"]),
    )
    assert errors_m(station.fixes(reflected, "kalman")).max() < 3
    assert errors_m(station.fixes(reflected)).max() > 6


def test_weak_channels_whose_dopplers_stand_still_give_no_fix(station):
    table = changed(station.table[:40], phase_cycles=np.nan, cn0_dbhz=22)
    assert len(station.fixes(table, "kalman")) == 40
    frozen = changed(table, doppler_hz=np.tile(station.first.rows["doppler_hz"], 40))
    records = station.records(frozen, "kalman")
    assert max(each["t"] for each in of_type(records, "fix")) < 4
    assert "stands still" in events(records, "exclusion")[0]["text"]


def test_channels_that_are_too_weak_to_be_tracked_give_no_fix(station):
    assert not station.fixes(changed(station.table[:9], phase_cycles=np.nan, cn0_dbhz=15), "kalman")
    assert len(station.fixes(changed(station.table[:9], cn0_dbhz=15), "kalman")) == 9


def test_smoothing_mends_the_start_and_leaves_the_end(station):
    table = changed(station.table[:200], phase_cycles=np.nan)
    clean, starts_m = station.fixes(table, "kalman", smooth=True), []
    for seed in range(6):
        noisy = shifted(table, np.random.default_rng(seed).normal(0, 3, len(table.rows)))
        forward, smoothed = (station.fixes(noisy, "kalman", smooth=e) for e in (False, True))
        starts_m.append([rms(apart_m(each, clean)[:20]) for each in (forward, smoothed)])
        assert apart_m(smoothed, forward)[-1] < 0.3
        assert all(a["hpl_m"] >= b["hpl_m"] for a, b in zip(smoothed, forward, strict=True))
    forward_m, smoothed_m = map(rms, np.transpose(starts_m))
    assert smoothed_m < forward_m / 1.5


def test_no_fault_takes_the_fix_beyond_its_protection_levels(station):
    shares = []
    for place, fault_m in itertools.product(range(8), range(4, 120, 8)):
        if fix := station.fix(shifted(station.exact, [0] * place + [fault_m])):
            east, north, up = station.moved_m(fix)
            shares.append([np.hypot(east, north) / fix["hpl_m"], abs(up) / fix["vpl_m"]])
    assert np.all(np.max(shares, axis=0) < 1)
    assert np.all(np.max(shares, axis=0) > 1 / 4)


def test_the_levels_follow_the_integrity_support_and_need_a_spare_satellite(station):
    def level_m(**support):
        return station.fix(station.first, support=support)["vpl_m"]

    assert level_m(bias_m=2, bias_over_ura=0.5) > level_m() + 5
    assert level_m(satellite_fault=5e-4) > level_m() + 5
    sigma_m = np.sqrt(station.solution["covariance_enu_m2"][2][2])
    assert 5.3 * sigma_m < level_m(satellite_fault=1e-10, bias_m=0) < 1.2 * 5.4 * sigma_m
    assert level_m(constellation_fault=1e-4) is None
    assert station.fix(chosen(station.first, slice(3, 7)))["hpl_m"] is None


@pytest.mark.parametrize("count", [6, 7])
def test_the_levels_allow_for_a_wrong_exclusion(station, count):
    wrongly_blamed = 0
    for pair in itertools.combinations(range(count), 2):
        for faults_m in ((60, 60), (100, 140), (150, -80), (400, 300)):
            shifts_m = np.zeros(count)
            shifts_m[list(pair)] = faults_m
            fix = station.fix(shifted(chosen(station.exact, slice(count)), shifts_m))
            if fix and station.left_out(fix) and fix["hpl_m"]:
                wrongly_blamed += not station.left_out(fix) <= {station.prns[n] for n in pair}
                east, north, up = station.moved_m(fix)
                assert np.hypot(east, north) < fix["hpl_m"]
                assert abs(up) < fix["vpl_m"]
    assert wrongly_blamed


def test_a_measurement_without_a_link_is_refused():
    engine = _kernels.Engine(True, False, False, True, False)
    with pytest.raises(ValueError, match="no link"):
        engine.solve(
            np.zeros(1),
            np.array([0, 1]),
            np.zeros(1, _kernels.MEASUREMENT),
            False,
            5,
            print,
            300,
            print,
        )


@pytest.mark.parametrize("step_m", [10, 30, 1000])
def test_the_filter_follows_a_step_of_the_antenna_that_no_rate_shows(station, step_m):
    sky = {each["prn"]: each for each in station.solution["sky"]}
    table = changed(station.table[:34], phase_cycles=np.nan)
    az, el = np.radians(
        [(sky[e]["azimuth_deg"], sky[e]["elevation_deg"]) for e in table.rows["prn"]]
    ).T
    stepped = shifted(table, -step_m * np.cos(el) * np.cos(az) * (seconds_of(table) >= 30))
    moves_m = [station.moved_m(each)[1] for each in station.fixes(stepped, "kalman")]
    assert [moves_m[29], *moves_m[31:]] == pytest.approx([0, *[step_m] * 3], abs=3 + step_m / 200)


def solved_singly(station, table, solver):
    own = LogSolver(PvtSettings(solver=solver), station.assistance)
    batches = [batch for n in range(len(table)) for _, batch in own.solve(table[n : n + 1])]
    return of_type([each for batch in batches for each in own.records(batch)], "fix")


def test_the_parts_in_which_epochs_come_do_not_change_the_fixes(station):
    table = station.table[:40]
    assert solved_singly(station, table, "kalman") == station.fixes(table, "kalman")


@pytest.mark.parametrize("solver", ["kalman", ALONE])
@pytest.mark.parametrize("signals", ["gps-l1ca", "gps-l1ca,galileo-e1"])
def test_nor_do_they_while_satellites_rise_and_data_sets_change(signals, solver):
    station = Station("data/ppp/30340210.26o.gz", "data/ppp/BRDC00IGS_2026021_GE.rnx.gz", signals)
    fixes = station.fixes(station.table, solver)
    assert len(fixes) == len(station.table) > 5 * len(station.batches)
    assert fixes[-1]["t"] > 7000
    singly = solved_singly(station, station.table, solver)
    assert singly == fixes
