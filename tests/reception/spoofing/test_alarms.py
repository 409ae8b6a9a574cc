# SPDX-License-Identifier: GPL-3.0-or-later
"""Two skies that the tests add together, and innocent signals that look somewhat like them."""

import functools
import json
import math

import numpy as np
import pytest
import scipy.signal

from gnss_icd import arrays
from gnss_icd.formats.outputs.nmea import NmeaWriter
from gnss_icd.navigation.geodesy import Place
from support import MUNICH, RECORDINGS, command, errors_m, events, json_records, of_type, shared

RATE = 2.1e6
# The first fix comes 19 s after this.
START_S = 8 * 60 + 28
FLAGS = "--signals", "gps-l1ca", "--format", "cf32", "--rate", RATE


def moved(east_m=0, north_m=0):
    return Place.from_ecef(MUNICH.ecef_m + MUNICH.east_north_up.T @ (east_m, north_m, 0))


def start(late_s=0):
    return "2026-01-01T02:{:02.0f}:{:09.6f}".format(*divmod(START_S + 1200 - late_s, 60))


def sky(seconds, place=MUNICH, late_s=0, signals="gps-l1ca", **options):
    position = place.lat_deg, place.lon_deg, place.height_m
    return arrays.simulate(
        signals, RATE, seconds, position=position, start=start(late_s), **options
    )


true_sky = functools.lru_cache(maxsize=1)(sky)


def mixed(seconds, gain_db, on_s=0, **second):
    both, first = true_sky(seconds).copy(), round(on_s * RATE)
    both[first:] += np.float32(10 ** (gain_db / 20)) * sky(seconds, seed=1, **second)[first:]
    return both


def received(samples, signals="gps-l1ca", **options):
    return arrays.receive(samples, signals, RATE, date="2026-01-01", **options).records


@pytest.mark.parametrize(
    ("gain_db", "on_s", "second", "sign"),
    [
        (3, 0, {"place": moved(300)}, "distorted_peak"),
        (10, 4, {"place": moved(0, 1100)}, "second_peak"),
        (20, 0, {"place": moved(1e5)}, "second_peak"),
        (3, 4, {"late_s": 1e-6}, "distorted_peak"),
        (10, 0, {"late_s": 1e-3}, "distorted_peak"),
        (10, 4, {"late_s": 0.3}, "distorted_peak"),
        (15, 4, {"late_s": 600}, "second_peak"),
    ],
)
def test_a_second_sky_raises_the_alarm_within_five_seconds(gain_db, on_s, second, sign):
    (alarm, *_) = events(received(mixed(9.2, gain_db, on_s, **second)), "spoofing")
    assert on_s < alarm["t"] <= on_s + 5
    assert sign in alarm["signs"]


@pytest.mark.parametrize(("place", "late_s"), [(moved(0, 1100), 0), (moved(6e4, 8e4), 600)])
@pytest.mark.slow
def test_no_fix_is_trusted_and_both_positions_are_told(tmp_path, place, late_s):
    records = received(mixed(27, 10, place=place, late_s=late_s), state=tmp_path / "state")
    fixes = of_type(records, "fix")
    assert errors_m(fixes, place).max() < 100
    assert all(each["suspect"] and each["hpl_m"] is None for each in fixes)
    tracked, second = events(records, "spoofing")[-1]["positions"]
    for told, true in ((tracked, place), (second, MUNICH)):
        found = Place(told["lat_deg"], told["lon_deg"], told["height_m"])
        assert math.dist(found.ecef_m, true.ecef_m) < 100
    assert second["offset_s"] == pytest.approx(late_s, abs=0.2)
    assert not (tmp_path / "state").exists()

    (writer := NmeaWriter(tmp_path / "nmea")).add(records)
    writer.close()
    lines = (tmp_path / "nmea").read_text().split()
    assert [each.split(",")[2] for each in lines if "RMC" in each] == ["V"] * len(fixes)


def test_doctor_and_the_report_show_the_second_sky(tmp_path):
    mixed(3.2, 10, place=moved(0, 1100)).tofile(path := tmp_path / "both.cf32")
    (found,) = of_type(json_records("doctor", path, *FLAGS), "finding")
    assert found["kind"] == "spoofing"
    assert command("receive", path, *FLAGS, "--report", tmp_path / "page.html").returncode == 0
    assert "<td>Alarm</td><td>signals may be counterfeit" in (tmp_path / "page.html").read_text()


@pytest.mark.slow
def test_a_replay_is_caught_by_the_state_or_by_a_trusted_clock(tmp_path):
    received(true_sky(21), state=(state := tmp_path / "state"))
    saved, replay = state.read_bytes(), sky(21, late_s=600)
    for options in ({"state": state}, {"trusted_start": start()}):
        records = received(replay, **options)
        assert events(records, "spoofing")[0]["signs"] == ["time_reversal"]
        assert {e["suspect"] for e in of_type(records, "fix") if not e.get("time_is_rough")} == {
            True
        }
    assert state.read_bytes() == saved
    for options in ({"trusted_start": start(590)}, {"trusted_start": start(), "time_check": False}):
        assert {each["suspect"] for each in of_type(received(replay, **options), "fix")} == {False}


def test_a_sky_that_takes_the_place_of_the_true_one_stays_suspect():
    other = sky(36, moved(500), seed=1)[len(true_sky(27)) :]
    records = received(np.concatenate([true_sky(27), other]))
    assert "position_jump" in events(records, "spoofing")[0]["signs"]
    fixes = of_type(records, "fix")
    assert errors_m([each for each in fixes if not each["suspect"]]).max() < 30
    assert fixes[-1]["suspect"] and errors_m(fixes)[-1] > 450


@pytest.mark.slow
def test_two_systems_that_disagree_raise_the_alarm_with_both_positions():
    both = true_sky(40) + sky(40, moved(0, 2000), signals="galileo-e1", seed=1)
    records = received(both, "gps-l1ca,galileo-e1")
    alarm = events(records, "spoofing")[0]
    assert alarm["signs"] == ["disagreement"]
    places = {e["source"]: e["lat_deg"] for e in alarm["positions"]}
    expected = {"gps-l1ca": MUNICH.lat_deg, "galileo-e1": moved(0, 2000).lat_deg}
    assert places == pytest.approx(expected, abs=5e-4)
    assert all(each["suspect"] for each in of_type(records, "fix") if each["t"] >= alarm["t"])


def test_orbits_that_contradict_the_given_ones_raise_the_alarm(tmp_path):
    flags = "--signals", "gps-l1ca", "--start", start(), "--duration", 30
    nav = tmp_path / "nav"
    assert command("simulate", *flags, "--rinex-nav", nav).returncode == 0
    assert not events(received(true_sky(21), nav=nav), "spoofing")
    forged = {"fields": {"message": "lnav", "prns": "1-16", "set": {"crs": 1000.0, "crc": -1000.0}}}
    (alarm, *_) = events(received(sky(21, scenario=forged), nav=nav), "spoofing")
    assert "orbits" in alarm["signs"]


@pytest.mark.parametrize(
    "scenario",
    [
        {"street": {"heading_deg": 20, "width_m": 40, "height_m": 40}},
        {"echo": [{"prns": "1-32", "delay_m": 90, "level_db": -4}]},
        {"oscillator": {"kind": "tcxo", "ppm": 30}},
    ],
)
def test_reflections_and_a_poor_oscillator_raise_no_alarm(scenario):
    records = received(sky(6, scenario=scenario))
    assert len(events(records, "lock_gained")) > 5
    assert not events(records, "spoofing")


@pytest.mark.parametrize("signal", ["gps-l1ca", "galileo-e1"])
def test_the_ringing_of_a_narrow_analogue_filter_raises_no_alarm(signal):
    design = scipy.signal.ellip(6, 0.5, 50, 1e6, fs=4e6, output="sos")
    samples = scipy.signal.sosfilt(design, arrays.simulate(signal, 4e6, 2.2, cn0_dbhz=48))
    records = arrays.receive(samples.astype(np.complex64), signal, 4e6).records
    assert len(events(records, "lock_gained")) > 5
    assert not events(records, "spoofing")


def test_drops_during_every_look_raise_no_alarm():
    starts = np.round(np.arange(0.7, 6, 0.3) * RATE).astype(int)
    records = received(np.delete(true_sky(6.2), np.add.outer(starts, np.arange(700)).ravel()))
    assert len(events(records, "lock_gained")) > 5
    assert not events(records, "spoofing")


@pytest.mark.parametrize("name", RECORDINGS)
@pytest.mark.slow
def test_no_real_recording_is_taken_for_a_counterfeit(name):
    flags = [shared(f"data/sky/{name}"), *RECORDINGS[name].split(), "--signals", "all"]
    flags += ["--center", "1227.6e6"] * name.startswith("L2")
    records = json_records("doctor", *flags)
    assert of_type(records, "acquisition")
    assert "spoofing" not in json.dumps(records)
