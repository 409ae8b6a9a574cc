# SPDX-License-Identifier: GPL-3.0-or-later
"""Drops, outages and late bands never give a time that is wrong and unflagged."""

import numpy as np
import pytest

from gnss_icd import arrays
from stream_faults import Fault, Scene
from support import command, errors_m, events, json_records, of_type

pytestmark = pytest.mark.slow


def exact_times(reception):
    return [fix["t"] for fix in reception.fixes if not fix.get("time_is_rough")]


@pytest.mark.parametrize(
    ("signals", "cn0_dbhz", "seconds", "fault"),
    [
        ("gps-l1ca,beidou-b1c", 45, 66, Fault(27, 0.1)),
        ("beidou-b1c", 35, 60, Fault(28.3, 0.02)),
        ("gps-l1ca", 30, 60, Fault(38.3, 0.01)),
    ],
)
def test_a_drop_misdates_nothing_and_the_time_comes_back(signals, cn0_dbhz, seconds, fault):
    scene = Scene(signals, 4e6, seconds, cn0_dbhz=cn0_dbhz)
    reception = scene.receive([fault])
    assert scene.wrong_times([fault], reception) == []
    assert exact_times(reception)[-1] >= seconds - 2
    (jump,) = events(reception.records, "dropped_samples")
    assert jump["jump_s"] == pytest.approx(fault.dropped_s, abs=1e-6)


def test_a_page_that_is_mended_across_a_drop_gives_no_time():
    scene, fault = Scene("galileo-e5a", 10e6, 20, prns="1,3,4,19,20,22"), Fault(15.27, 0.34)
    reception = scene.receive([fault], prns="1,3,4,19,20,22")
    assert [e for e in of_type(reception.records, "message") if e["valid"] and 15.3 < e["t"] < 17]
    assert scene.wrong_times([fault], reception) == []


def test_after_an_outage_without_a_drop_the_time_is_still_exact():
    scene = Scene("gps-l1ca", 4e6, 50, scenario={"outage": {"start": 28, "end": 43}})
    reception = scene.receive([])
    assert scene.wrong_times([], reception) == []
    assert [t for t in exact_times(reception) if t > 44] == [45, 46, 47, 48, 49, 50]
    assert not [fix for fix in reception.fixes if fix.get("time_is_rough")]


@pytest.mark.parametrize(("seed", "start"), [(56, "16:03:30"), (12, "10:03:30")])
def test_vector_tracking_of_long_periods_outlasts_an_outage_on_a_tcxo(seed, start):
    scenario = {"oscillator": {"kind": "tcxo"}, "outage": {"start": 1, "end": 4}}
    sky = {"seed": seed, "start": f"2026-01-01T{start}", "sample_type": "ci8"}
    samples = arrays.simulate("gps-l1c", 4e6, 12, scenario=scenario, **sky)
    tracks = [each for each in arrays.track(samples, "gps-l1c", 4e6, max_ppm=0) if each.t[-1] > 11]
    assert len(tracks) >= 6
    assert max(each.phase_error_cycles[each.t > 10].std() for each in tracks) < 0.03


@pytest.mark.parametrize("fault", [Fault(10, 0, 3), Fault(25, 0.01)])
def test_vector_tracking_of_l1c_gives_as_many_fixes_as_scalar(fault):
    scene = Scene("gps-l1c", 4e6, 60, scenario={"oscillator": {"kind": "tcxo"}})
    vector, scalar = (scene.receive([fault], tracking=each) for each in ("vector", "scalar"))
    assert len(vector.fixes) >= len(scalar.fixes) >= 10


@pytest.fixture(scope="module")
def bands(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bands")
    for name in ("gps-l1ca", "gps-l2ca"):
        flags = f"--signals {name} --format ci8 --rate 2.5e6 --duration 34".split()
        assert command("simulate", "-o", folder / name, *flags).returncode == 0
    return folder


def with_second_band_cut(bands, tmp_path, at_s, cut_s):
    samples = np.fromfile(bands / "gps-l2ca", np.int16)
    first = round(at_s * 2.5e6)
    np.delete(samples, np.s_[first : first + round(cut_s * 2.5e6)]).tofile(tmp_path / "late")
    flags = [
        "--signals",
        "gps-l1ca,gps-l2ca",
        "--format",
        "ci8",
        "--rate",
        "2.5e6",
        "--date",
        "2026-01-01",
    ]
    files = bands / "gps-l1ca", tmp_path / "late"
    records = json_records("receive", *files, *flags, "--rinex-obs", tmp_path / "obs")
    lines = (tmp_path / "obs").read_text().partition("END OF HEADER")[2].splitlines()
    pairs = [(e[3:17], e[67:81]) for e in lines if e.startswith("G") and e[67:81].strip()]
    return records, np.array([float(a) - float(b) for a, b in pairs if a.strip()])


@pytest.mark.xdist_group("bands")
@pytest.mark.parametrize(("at_s", "cut_s"), [(0, 1e-3), (0, 1e-5), (10, 3.3e-3)])
def test_the_offset_between_two_bands_is_measured_and_taken_out(bands, tmp_path, at_s, cut_s):
    records, gaps_m = with_second_band_cut(bands, tmp_path, at_s, cut_s)
    assert events(records, "band_offset")[-1]["offset_s"] == pytest.approx(cut_s, abs=1e-7)
    assert of_type(records, "fix")[-3]["signals"] == ["gps-l1ca", "gps-l2ca"]
    assert errors_m(of_type(records, "fix"))[-1] < 10
    assert len(gaps_m) > 50
    assert np.abs(gaps_m).max() < 30


@pytest.mark.xdist_group("bands")
def test_a_band_that_is_a_second_late_is_named_and_left_out(bands, tmp_path):
    records, gaps_m = with_second_band_cut(bands, tmp_path, 0, 1.0)
    assert "left out" in events(records, "band_offset")[0]["text"]
    assert of_type(records, "fix")[-3]["signals"] == ["gps-l1ca"]
    assert not len(gaps_m)
