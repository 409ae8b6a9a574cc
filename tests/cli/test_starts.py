"""Warm starts and snapshots, on another simulator's signal."""

import datetime
import json
import os

import pytest

from gnss_icd.formats import files
from gnss_icd.formats.receiver_state import read_state, write_state
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import ROOT, command, errors_m, json_records, of_type, shared

FLAGS = ["--signals", "gps-l1ca", "--format", "ci1", "--rate", "2.6e6", "--tropo", "off"]
START, IN_VIEW = "2022-01-01T10:00:24", 14


@pytest.fixture
def munich():
    return [shared("data/peer/gps-sdr-sim-munich.ci1"), *FLAGS]


@pytest.fixture
def nav():
    return shared("data/rinex/brdc0010.22n")


def test_a_saved_state_gives_the_next_run_its_week_orbits_and_ionosphere(tmp_path, munich):
    flags = [*munich, "--state", tmp_path / "state"]
    cold = of_type(json_records("receive", *flags, "--date", "2022-01-01", "--duration", 33), "fix")
    result = command("receive", *flags, "--duration", 8, "--json")
    warm = of_type(map(json.loads, result.stdout.splitlines()), "fix")
    assert (cold[0]["t"], warm[0]["t"], result.stderr) == (25, 7, b"")
    assert (warm[0]["ionosphere"], warm[0]["week"]) == ("broadcast", 2190)
    assert errors_m(warm)[0] < 1.5
    assert os.listdir(tmp_path) == ["state"]
    assert len(read_state(tmp_path / "state").ephemerides) == IN_VIEW


def test_a_state_of_version_1_opens_whole(tmp_path):
    path = ROOT / "tests/data/state-version-1.json"
    state = read_state(path)
    assert {each.message for each in state.ephemerides} == {"lnav", "cnav2", "navic-l1"}
    assert (state.place.lat_deg, state.utc.delta_t_ls) == (pytest.approx(12.97, abs=1e-4), 18)
    assert state.almanacs
    write_state(tmp_path / "again", state)
    assert read_state(tmp_path / "again") == state


def test_a_failed_save_leaves_the_old_state(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "state").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        files.replace_file(tmp_path / "state", b"new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("state", "old")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("notes", "not a receiver state"),
        ('{"format": "gnss-icd-state", "version": 2}', "upgrade gnss-icd"),
        ('{"format": "gnss-icd-state", "version": 1, "time": 5}', "damaged"),
    ],
)
def test_a_file_that_is_no_state_is_refused_and_kept(tmp_path, munich, text, cause):
    (tmp_path / "state").write_text(text)
    result = command("receive", *munich, "--state", tmp_path / "state", text=True)
    assert (result.returncode, (tmp_path / "state").read_text()) == (2, text)
    assert cause in result.stderr


def test_only_what_is_in_view_is_searched_and_then_only_near_its_doppler(munich, nav):
    found = {
        e["prn"]: e["doppler_hz"]
        for e in of_type(json_records("acquire", *munich[:-2]), "acquisition")
    }
    predictor = VisibilityPredictor.of(
        GPS_L1CA, Assistance(nav, position=(48.5, 12, 0), start="2022-01-01T10:01")
    )
    plan = DopplerPlan(GPS_L1CA, 10e3, 100, predictor)
    searched = {prn for prn in range(1, 33) if plan.request(prn, 0)}
    assert found.keys() <= searched
    assert len(searched) <= IN_VIEW + 2
    for prn in list(found)[:3]:
        assert not plan.found(prn, 0, found[prn] + 900)
    for prn, doppler_hz in found.items():
        request = plan.request(prn, 0)
        assert (
            doppler_hz - 100
            < request.lowest_hz
            < doppler_hz + 900
            < request.highest_hz
            < doppler_hz + 1900
        )


@pytest.mark.parametrize("position", ["48,11,0", "-40,-170,0"])
def test_a_warm_start_fixes_at_the_first_subframe_and_survives_a_wrong_place(munich, nav, position):
    flags = ["--nav", nav, "--start", START, "--position", position, "--duration", 14]
    fixes = of_type(json_records("receive", *munich, *flags), "fix")
    assert fixes[0]["t"] == (7 if position[0] == "4" else 13)
    assert fixes[-1]["satellites"] == 11
    assert errors_m(fixes).max() < 2


def test_without_a_date_the_week_is_guessed_with_a_notice(munich):
    assert (
        "going by today's date" in command("receive", *munich, "--duration", 25, text=True).stderr
    )


@pytest.mark.parametrize(
    ("seconds", "start", "position", "within_m"),
    [(0.1, "2022-01-01T10:08", "48.6,12.1,0", 8), (0.01, "2022-01-01T10:00", "48,11,1000", 25)],
)
def test_a_snapshot_gives_place_and_time(munich, nav, seconds, start, position, within_m):
    flags = ["--nav", nav, "--start", start, "--position", position, "--duration", seconds]
    (fix,) = of_type(json_records("snapshot", *munich, *flags), "fix")
    assert errors_m([fix])[0] < within_m
    assert (fix["week"], fix["tow"]) == (2190, pytest.approx(554424, abs=0.03))


@pytest.mark.parametrize(
    "flags",
    [
        "--start 2022-01-01T10:40 --position 48,11,0",
        f"--start {START} --position 40,2,0",
        f"--start {START} --position 48,11,0 --prns 2,5,7,8,13",
    ],
)
def test_a_snapshot_from_too_far_or_too_few_gives_a_reason_and_no_fix(munich, nav, flags):
    summary = json_records("snapshot", *munich, "--nav", nav, *flags.split())[-1]
    assert summary["fixes"] == 0
    assert "within ten minutes" in summary["diagnosis"] or "6 satellites" in summary["diagnosis"]


def test_orbits_of_other_years_do_not_date_a_recording(tmp_path):
    band = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", "2e6"]
    start = f"{datetime.date.today()}T00:10:28"
    place = ["--position", "-57.05, 10.53"]
    command("simulate", "-o", tmp_path / "a", *band, *place, "--start", start, "--duration", 21)
    nav = shared("data/rinex/brdc1820.10n")
    result = command("receive", tmp_path / "a", *band, "--nav", nav, "--json")
    fix = of_type(map(json.loads, result.stdout.splitlines()), "fix")[-1]
    assert fix["utc"].startswith(start[:10])
    assert (fix["lat_deg"], fix["height_m"]) == (
        pytest.approx(-57.05, abs=1e-4),
        pytest.approx(0, abs=15),
    )
    assert b"does not fit the week" in result.stderr
