# SPDX-License-Identifier: GPL-3.0-or-later
"""Warm and hot starts, on another simulator's signal."""

import datetime
import json
import os

import pytest

from gnss_icd.formats import files
from gnss_icd.formats.receiver_state import read_state, write_state
from gnss_icd.navigation.geodesy import Place
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import ROOT, command, errors_m, events, json_records, of_type, shared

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
    assert [each["t"] for each in warm if "time_is_rough" in each] == [1, 2, 3, 4, 5, 6]
    warm = warm[6:]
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
    records = json_records("receive", *munich, *flags)
    fixes = [each for each in of_type(records, "fix") if "time_is_rough" not in each]
    assert (fixes == of_type(records, "fix")) == (position[0] != "4")
    assert fixes[0]["t"] == (7 if position[0] == "4" else 13)
    assert fixes[-1]["satellites"] == 11
    assert errors_m(fixes).max() < 2


def test_a_hot_start_fixes_at_once_and_leaves_the_observations_as_they_were(tmp_path, munich, nav):
    flags = [*munich, "--nav", nav, "--duration", 9, "--rinex-obs"]
    hot = ["--start", "2022-01-01T09:52", "--position", "48.5,12,0"]
    records = json_records("receive", *flags, tmp_path / "hot", *hot)
    fixes = of_type(records, "fix")
    assert [(e["t"], "time_is_rough" in e, e["hpl_m"] is None) for e in fixes] == [
        (t, t < 7, t < 7) for t in range(1, 10)
    ]
    assert errors_m(fixes).max() < 5
    assert [each["tow"] - each["t"] for each in fixes] == pytest.approx([554424] * 9, abs=0.01)
    assert not events(records, "fix_lost")
    json_records("receive", *flags, tmp_path / "warm")
    hot, warm = (
        [line for line in (tmp_path / name).read_text().splitlines() if line[0] == ">"]
        for name in ("hot", "warm")
    )
    assert hot == warm != []


@pytest.mark.slow
def test_a_hot_start_takes_all_systems_behind_a_poor_oscillator(tmp_path):
    nav = shared("data/snapshots/snappergps-oxford.nav")
    band = ["--signals", "all", "--format", "ci8", "--rate", "4.2e6", "--nav", nav]
    scene = [
        "--start",
        "2021-11-22T12:41:03.37",
        "--position",
        "51.76,-1.26,100",
        "--duration",
        2.1,
    ]
    scene += ["--oscillator", "tcxo", "--ppm", 2, "--antenna", "patch"]
    assert command("simulate", "-o", tmp_path / "sky", *band, *scene).returncode == 0
    rough = ["--start", "2021-11-22T12:40", "--position", "52,-1,0"]
    fixes = of_type(json_records("receive", tmp_path / "sky", *band, *rough), "fix")
    assert (fixes[0]["t"], fixes[-1]["prns"].keys()) == (1, {"gps", "galileo", "beidou"})
    assert errors_m(fixes, Place(51.76, -1.26, 100)).max() < 10


@pytest.mark.parametrize(
    "flags", ["--start 2022-01-01T10:40 --position 48,11,0", f"--start {START} --position 40,2,0"]
)
def test_a_hot_start_from_too_far_gives_no_wrong_fix(munich, nav, flags):
    assert not json_records("receive", *munich, "--nav", nav, "--duration", 3, *flags.split())[-1][
        "fixes"
    ]


def test_without_a_date_the_week_is_guessed_with_a_notice(munich):
    assert (
        "going by today's date" in command("receive", *munich, "--duration", 25, text=True).stderr
    )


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
