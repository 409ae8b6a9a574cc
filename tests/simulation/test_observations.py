# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd import arrays
from gnss_icd.signals.catalog import find_signals
from gnss_icd.simulation.observation.observer import Observer
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from support import MUNICH, ROOT, command, json_records, rtklib_positions


def spans(scenario, signals="gps-l1ca"):
    return [*Observer(find_signals(signals), Setup().overlaid(load_scenario(scenario))).spans()]


def test_the_truth_is_that_of_the_samples():
    scene = {
        "trajectory": str(ROOT / "examples/route.gpx"),
        "speed": 14,
        "duration": 12,
        "prns": "1,7,14,21",
    }
    scene |= {"oscillator": {"kind": "tcxo", "ppm": 2}, "antenna": {"pattern": "patch"}}
    scene |= {
        "fault": [{"prns": 7, "start": 3.5, "range_m": 50, "rate_mps": 1}],
        "outage": [{"prns": 1, "start": 7.5}],
    }
    arrays.simulate("gps-l1ca", 2.1e6, scenario=scene, truth=(expected := []))
    found = [each for span in spans(scene) for each in span.truths]
    assert len(found) == len(expected) == 13
    for own, other in zip(found, expected, strict=True):
        assert own["satellites"] == [pytest.approx(e, abs=0.01, rel=0) for e in other["satellites"]]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("observations")
    flags = [
        "--signals",
        "gps-l1ca,galileo-e1,glonass-l1,beidou-b1i",
        "--duration",
        600,
        "--truth-interval",
        10,
    ]
    flags += [
        "--start",
        "2026-01-01T03:55:00",
        "--ppm",
        1,
        "--truth",
        folder / "truth",
    ]
    result = command(
        "simulate", *flags, "--rinex-obs", folder / "obs", "--rinex-nav", folder / "nav"
    )
    assert result.returncode == 0, result.stderr
    return folder


@pytest.mark.parametrize("system", [1, 4, 8, 32])
def test_rtklib_finds_the_place_on_each_system_across_a_cutover(files, system):
    rows = rtklib_positions(files, files / "obs", files / "nav", posmode="single", navsys=system)
    assert len(rows) == 61
    assert np.linalg.norm(rows[:, 1:4].mean(axis=0) - MUNICH.ecef_m) < 1.5


def test_score_finds_the_noise_of_theory_and_a_planted_bias_and_slip(files, tmp_path):
    lines, count = (files / "obs").read_text().splitlines(True), 0
    name = next(each[:3] for each in lines[30:] if each[0] == "G" and each[1].isdigit())
    for n, line in enumerate(lines):
        if line.startswith(name):
            range_m, cycles = (
                float(line[3:17]) + 5,
                float(line[19:33]) + ((count := count + 1) > 30),
            )
            lines[n] = f"{name}{range_m:14.3f}{line[17:19]}{cycles:14.3f}{line[33:]}"
    (tmp_path / "obs").write_text("".join(lines))
    scores = json_records(
        "score", tmp_path / "obs", "--truth", files / "truth", "--report", tmp_path / "page"
    )
    gps = {each["satellite"]: each for each in scores if each["signal"] == "gps-l1ca"}
    spoilt = gps.pop(name)
    assert (spoilt["range_bias_m"], spoilt["unflagged_slips"]) == (pytest.approx(5, abs=0.2), 1)
    assert sum(each["unflagged_slips"] for each in scores) == 1
    # At 45 dB-Hz: a DLL of 0.5 Hz and 0.1 chips, and a PLL of 15 Hz.
    assert np.median([e["range_m"]["rms"] for e in gps.values()]) == pytest.approx(0.26, rel=0.2)
    assert np.median([e["phase_m"]["rms"] for e in gps.values()]) == pytest.approx(6.6e-4, rel=0.2)


@pytest.mark.parametrize(
    ("echo", "error_m"),
    [
        ({"delay_m": 9}, 9 * 0.5 / 1.5),
        ({"delay_m": 150}, 0.5 * 15),
        ({"delay_m": 150, "phase_deg": 180}, -0.5 * 15),
        ({"delay_m": 400}, 0),
        ({"delay_m": 400, "direct": False}, 400),
    ],
)
def test_an_echo_moves_the_range_as_the_multipath_envelope_says(echo, error_m):
    (span,) = spans({"duration": 0.5, "noise": False, "prns": 7, "echo": [echo]})
    (observed,), (true,) = span.epochs[0].observations, span.truths[0]["satellites"]
    assert observed.pseudorange_m - true["pseudorange_m"] == pytest.approx(error_m, abs=0.03)


def test_an_outage_and_a_deep_fade_end_the_phases_arc():
    scene = {"duration": 8, "prns": 7, "outage": [{"start": 2, "end": 3}]}
    scene["power"] = [{"start": 5, "end": 6, "cn0": 24}]
    epochs = [each.observations for span in spans(scene) for each in span.epochs]
    states = [
        "-" if not e else "c" if e[0].phase_cycles is None else ".s"[e[0].slipped] for e in epochs
    ]
    assert "".join(states) == "s.-s.cs.."
