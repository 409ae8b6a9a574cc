# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver in the simulator's scenarios, judged by their truth."""

import numpy as np
import pytest

import gnss_icd
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.navigation.geodesy import Place
from support import MUNICH, events, of_type, read_lines, rms, run_to_records

RATE = 2.2e6


class Run:
    def __init__(self, tmp_path, seconds, scene, signals="gps-l1ca", rate=RATE, **receive):
        source = gnss_icd.constellation_source(
            signals, rate, duration_s=seconds, scenario=scene, truth=tmp_path / "truth"
        )
        receive = {"date": scene.get("start", DEFAULT_START), "epochs": "samples"} | receive
        self.records = run_to_records(source, gnss_icd.receiver(signals, rate, **receive))
        self.fixes = of_type(self.records, "fix")
        self.times = [fix["t"] for fix in self.fixes]
        truths = {each["t"]: each for each in read_lines(tmp_path / "truth")}
        self.truths = [truths[t] for t in self.times]

    def errors(self, key, since_s=0):
        return np.array(
            [
                np.subtract(fix[key], truth[key])
                for fix, truth in zip(self.fixes, self.truths, strict=True)
                if fix["t"] >= since_s
            ]
        )

    def worst(self, key, since_s=0):
        return np.linalg.norm(
            self.errors(key, since_s).reshape(-1, np.size(self.fixes[0][key])), axis=1
        ).max()

    def exclusions(self, prn):
        return [
            (e["t"], e["text"].split(": ", 1)[1])
            for e in events(self.records, "exclusion")
            if e["prn"] == prn
        ]


@pytest.mark.slow
def test_the_settled_static_error_is_within_30_cm_and_3_cm_a_second(tmp_path):
    run = Run(tmp_path, 70, {}, rate=4e6)
    local_m = run.errors("ecef_m", 40) @ MUNICH.east_north_up.T
    assert rms(np.hypot(local_m[:, 0], local_m[:, 1])) < 0.3
    assert rms(np.linalg.norm(run.errors("velocity_ecef_mps", 40), axis=1)) < 0.03
    assert all(0 < fix["hpl_m"] < 40 and 0 < fix["vpl_m"] < 60 for fix in run.fixes[10:])


def car():
    """A circle at 1 g, then a straight line, then a stop at 1 g. It is there at 10 Hz."""
    t = np.arange(0, 46, 0.001)
    speed = np.clip(30 - 9.81 * (t - 38), 0, 30)
    heading = 9.81 / 30 * np.minimum(t, 34)
    local = np.cumsum(np.c_[speed * np.sin(heading), speed * np.cos(heading), 0 * t], axis=0) / 1000
    return np.c_[t, MUNICH.ecef_m + local @ MUNICH.east_north_up][::100]


@pytest.mark.parametrize("solver", ["least-squares", "kalman"])
@pytest.mark.slow
def test_a_car_at_1_g_keeps_its_fix(tmp_path, solver):
    np.savetxt(tmp_path / "car.csv", car(), "%.3f", ",")
    run = Run(tmp_path, 45, {"trajectory": tmp_path / "car.csv"}, solver=solver)
    assert run.times == list(range(25, 46))
    assert not events(run.records, "phase_lock_lost")
    assert run.worst("ecef_m", 31) < 1.5
    assert run.worst("velocity_ecef_mps") < 0.5


def orbit():
    """Circular, at 500 km and 51 degrees, every 10 s."""
    t, radius = np.arange(0, 71, 10.0), 6878137.0
    angle, turn = t * np.sqrt(3.986005e14 / radius**3), -7.2921151467e-5 * t
    x, y, z = radius * np.array(
        [np.cos(angle), 0.63 * np.sin(angle), (1 - 0.63**2) ** 0.5 * np.sin(angle)]
    )
    return np.c_[t, x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn), z]


@pytest.mark.slow
def test_a_receiver_in_low_orbit_finds_its_satellites_and_keeps_its_fix(tmp_path):
    run = Run(tmp_path, 45, {"trajectory": orbit().tolist()})
    assert run.times == list(range(25, 46))
    assert run.fixes[-1]["height_m"] == pytest.approx(500e3, abs=1e3)
    assert np.linalg.norm(run.fixes[-1]["velocity_ecef_mps"]) > 7000
    assert max(abs(each["doppler_hz"]) for each in of_type(run.records, "acquisition")) > 30e3
    assert run.fixes[-1]["satellites"] >= 8
    assert run.worst("ecef_m", 31) < 2
    assert run.worst("velocity_ecef_mps") < 0.1


@pytest.mark.parametrize("ppm", [-95, 30])
def test_an_oscillators_error_and_drift_are_found(tmp_path, ppm):
    run = Run(tmp_path, 34, {"oscillator": {"ppm": ppm, "ppm_per_s": 0.005}})
    assert run.times == list(range(25, 35))
    assert run.worst("ecef_m", 31) < 1.5
    assert run.worst("velocity_ecef_mps") < 0.08
    assert run.worst("clock_drift") < 3e-10
    assert run.worst("tow") < 2e-8


@pytest.mark.parametrize("fault", [{"range_m": 100}, {"range_m": -100}, {"rate_mps": 10}])
@pytest.mark.slow
def test_a_satellite_fault_is_excluded_and_ends(tmp_path, fault):
    end_s = 60 if "rate_mps" in fault else 38.5
    run = Run(tmp_path, 54, {"fault": [{"prns": 7, "start": 32.5, "end": end_s, **fault}]})
    assert run.times == list(range(25, 55))
    assert "its range contradicts the others" in dict(run.exclusions(7)).values()
    assert 7 not in run.fixes[38 - 25]["prns"]["gps"]
    assert (7 in run.fixes[-1]["prns"]["gps"]) == (end_s < 60)
    for fix, error_m in zip(run.fixes, run.errors("ecef_m") @ MUNICH.east_north_up.T, strict=True):
        assert np.hypot(*error_m[:2]) < fix["hpl_m"]
        assert abs(error_m[2]) < fix["vpl_m"]
    assert np.linalg.norm(run.errors("ecef_m")[[38 - 25, -1]], axis=1).max() < 2.5


def test_each_warning_in_a_message_leaves_its_satellite_out_with_the_reason(tmp_path):
    kinds = {7: "unhealthy", 14: "alert", 21: "no-accuracy", 5: "garbled", 12: "default-data"}
    faults = [{"prns": prn, "kind": kind, "start": 26} for prn, kind in kinds.items()]
    run = Run(tmp_path, 56, {"fault": faults})
    reasons = {prn: run.exclusions(prn)[-1][1] for prn in kinds}
    assert reasons[7] == "it is flagged unhealthy (--allow-unhealthy uses it anyway)"
    assert reasons[14].startswith("it is marginal: its alert flag is raised")
    assert reasons[21].startswith("it is marginal: its URA")
    assert (
        reasons[5] == reasons[12] == "it shows an alarm: 5 words in a row have failed their parity"
    )
    assert kinds.keys() <= set(run.fixes[0]["prns"]["gps"])
    assert not kinds.keys() & set(run.fixes[-1]["prns"]["gps"])


@pytest.mark.slow
def test_unhealthy_l5_is_explained_and_can_be_allowed(tmp_path):
    scene = {"fault": {"kind": "unhealthy"}, "prns": "1,7,14,21,28", "start": "2026-01-01T02:03:59"}
    options = {"signals": "gps-l5", "rate": 10e6, "prns": scene["prns"], "max_doppler_hz": 4000}
    diagnosis = Run(tmp_path, 21, scene, **options).records[-1]["diagnosis"]
    assert "it is flagged unhealthy (--allow-unhealthy" in diagnosis
    assert Run(tmp_path, 21, scene, allow_unhealthy=True, **options).worst("ecef_m") < 3


def test_an_outage_a_fade_an_echo_and_a_tone_show_in_the_receiver(tmp_path):
    scene = {
        "outage": {"prns": 7, "start": 27, "end": 29},
        "power": {"prns": 14, "times": [20, 30], "cn0": [45, 35]},
        "echo": {"prns": 21, "delay_m": 40, "level_db": -6},
        "tone": {"frequency": 1575.42e6 + 312345, "cn0": 47},
    }
    run = Run(tmp_path, 33, scene)
    assert [(e["prn"], int(e["t"])) for e in events(run.records, "lock_lost")] == [(7, 27)]
    sky = {each["prn"]: each for each in run.fixes[-1]["sky"]}
    assert sky[5]["cn0_dbhz"] - sky[14]["cn0_dbhz"] == pytest.approx(10, abs=1)
    assert sky[21]["cn0_dbhz"] - sky[5]["cn0_dbhz"] == pytest.approx(3.4, abs=0.7)
    # An echo in phase, at half the amplitude, pulls a third of its delay.
    assert 6 < sky[21]["residual_m"] < 13.3


@pytest.mark.slow
def test_nothing_jumps_at_a_cutover_a_rollover_and_a_leap_second_all_at_once(tmp_path):
    """GPS week 3072 begins on 2038-11-21. L1C's page 1 tells of the leap second in time."""
    scene = {"start": "2038-11-20T23:59:05", "leap_second": {"date": "2038-11-20"}}
    scene |= {"position": [-33.9, 151.2, 50], "iono": "off"}
    run = Run(tmp_path, 95, scene, "gps-l1ca,gps-l1c", 4e6, ionosphere=False, date="2019-01-01")
    first = next(n for n, fix in enumerate(run.fixes) if fix["week"] > 3000)
    assert run.times[first] <= 38
    assert run.times[first:] == list(range(round(run.times[first]), 96))
    assert [fix["week"] for fix in run.fixes[first:]] == [
        each["week"] for each in run.truths[first:]
    ]
    assert run.fixes[-1]["week"] == 3072
    assert np.linalg.norm(np.diff(run.errors("ecef_m", 40), axis=0), axis=1).max() < 0.1
    assert run.worst("ecef_m", 40) < 1
    assert [fix["utc"] for fix in run.fixes if 72 <= fix["t"] <= 74] == [
        "2038-11-20T23:59:59.000000Z",
        "2038-11-20T23:59:60.000000Z",
        "2038-11-21T00:00:00.000000Z",
    ]
    last_sets = {(e["message"], e["prn"]): e for e in of_type(run.records, "ephemeris")}.values()
    times = {(each["week"], each["t_oe"]) for each in last_sets if each["prn"] <= 32}
    assert times == {(3072, 7200), (3072, 5400)}


@pytest.mark.slow
def test_navic_alone_gives_gps_time_once_it_has_the_offset(tmp_path):
    place = Place(12.97, 77.59, 900)
    scene = {"position": [12.97, 77.59, 900], "start": "2026-01-01T02:06:35"}
    run = Run(tmp_path, 56, scene, "navic-l1", 4e6, prns="1-7", max_doppler_hz=2000)
    assert [fix["time_system"] for fix in (run.fixes[0], run.fixes[-1])] == ["navic", "gps"]
    assert run.errors("tow")[0] == pytest.approx(20e-9, abs=8e-9)
    assert abs(run.errors("tow")[-1]) < 6e-9
    assert np.linalg.norm(run.fixes[-1]["ecef_m"] - place.ecef_m) < 3


def test_navics_warnings_leave_a_satellite_out(tmp_path):
    kinds = {1: "unhealthy", 2: "no-accuracy", 3: "alert"}
    faults = [{"prns": prn, "kind": kind} for prn, kind in kinds.items()]
    scene = {"fault": faults, "position": [12.97, 77.59, 900], "start": "2026-01-01T02:08:22"}
    run = Run(tmp_path, 22, scene, "navic-l1", 4e6, prns="1-7", max_doppler_hz=1500)
    assert run.fixes[-1]["prns"] == {"navic": [4, 5, 6, 7]}
    reasons = [run.exclusions(prn)[-1][1] for prn in kinds]
    assert ["unhealthy (" in reasons[0], "URA" in reasons[1], "alert" in reasons[2]] == [True] * 3


def test_two_echoes_among_six_satellites_give_no_fix_beyond_its_protection_level(tmp_path):
    echo = {"prns": [1, 12], "delay_m": 150, "level_db": 3}
    run = Run(tmp_path, 45, {"prns": "1,7,12,21,26,32", "echo": [echo]}, rate=2.6e6)
    up_m = np.abs(run.errors("ecef_m") @ MUNICH.east_north_up[2])
    assert up_m.max() > 50
    assert all(e < (fix["vpl_m"] or np.inf) for e, fix in zip(up_m, run.fixes, strict=True))


def turns():
    """A car at 12 m/s that takes a right angle at 5 m/s^2 every 20 s, from 50 s on."""
    t = np.arange(0, 81, 0.01)
    is_turning = (t > 45) & (t % 20 > 10) & (t % 20 < 10 + np.pi / 2 * 12 / 5)
    heading = 1 + np.cumsum(np.convolve(is_turning * 5 / 12, np.ones(50) / 50, "same")) / 100
    local = np.cumsum(12 * np.c_[np.sin(heading), np.cos(heading), 0 * t], axis=0) / 100
    return np.c_[t, MUNICH.ecef_m + local @ MUNICH.east_north_up][::10].tolist()


@pytest.mark.slow
def test_a_sky_of_21_db_hz_is_held_through_sharp_turns(tmp_path):
    fade = {"times": [32, 42], "cn0": [42, 21]}
    scene = {"trajectory": turns(), "power": [fade], "oscillator": {"kind": "tcxo"}}
    run = Run(tmp_path, 80, scene)
    assert len(run.times) > 50
    assert run.times[-1] == 80
    assert run.worst("ecef_m") < 10


@pytest.mark.slow
def test_the_filter_gives_no_fix_in_a_tunnel_and_the_right_one_after_a_turn_in_it(tmp_path):
    run = Run(tmp_path, 70, {"trajectory": turns(), "outage": [{"start": 45.3, "end": 58.3}]})
    assert not [t for t in run.times if 45.3 < t < 58.3]
    assert run.times[-5:] == list(range(66, 71))
    assert run.worst("ecef_m") < 5
