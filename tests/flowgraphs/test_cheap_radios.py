# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole receiver with default settings, behind a poor oscillator.

On C/A that is the shared model of a front end, which was written apart from our simulator.
"""

import json
import math
import shlex
import subprocess

import numpy as np
import pytest

from support import HANG_S, MUNICH, events, of_type, read_lines, shared

PRNS = [1, 5, 7, 12, 14, 21, 26, 28, 32]
HALVES = [1, 7, 12, 26], [5, 14, 21, 28, 32]
RATES = {"gps-l1ca": 2.6e6, "gps-l1c": 4.2e6, "gps-l5": 10.5e6}
# The simulator gives nine satellites without noise an RMS of 0.2 of full scale on each axis.
AMPLITUDE = 0.2 * math.sqrt(2 / 9) * 32768
slow = pytest.mark.slow
EVERY_SIGNAL = ["gps-l1ca", "gps-l1c", "gps-l5"]


@pytest.fixture(scope="module")
def front_end(tmp_path_factory):
    path = tmp_path_factory.mktemp("front_end") / "frontend"
    subprocess.run(
        ["gcc", "-O3", "-ffast-math", shared("tools/frontend.c"), "-o", path, "-lm"], check=True
    )
    return path


@pytest.fixture
def receive(front_end, tmp_path):
    def run(signal, cn0_dbhz, seconds, oscillator, scene="", flags=""):
        """The `oscillator` has the front end's keys. The scene's C/N0 counts from 45 dB-Hz."""
        rate = RATES[signal]
        band = f"--signals {signal} --rate {rate}"
        source = (
            f"gnss-icd simulate -o - {band} --duration {seconds} --scenario scene --truth truth"
        )
        source += f" --truth-interval 0.1 --prns {','.join(map(str, PRNS))}"
        if signal == "gps-l1ca":
            sigma = AMPLITUDE * math.sqrt(rate / 2 / 10 ** (cn0_dbhz / 10))
            keys = " ".join(f"{key}={value}" for key, value in oscillator.items())
            source += f" --format ci16 --no-noise | {shlex.quote(str(front_end))}"
            source += f" {rate} 1575.42e6 {sigma} {keys}"
        else:
            source += f" --format ci8 --cn0 {cn0_dbhz}"
            for key, value in oscillator.items():
                flag = "allan-deviation" if key == "adev" else key.replace("_", "-")
                source += f" --{flag} {value * (3.82e-10 if key == 'adev' else 1)}"
        (tmp_path / "scene").write_text(scene)
        command = (
            f"{source} | gnss-icd receive - {band} --format ci8 --json --epochs samples {flags}"
        )
        result = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=tmp_path,
            capture_output=True,
            timeout=HANG_S,
        )
        assert result.returncode == 0, result.stderr.decode()
        return [json.loads(line) for line in result.stdout.splitlines()]

    return run


def kept_fixes(records, tmp_path, within_m, interval_s=1.0):
    fixes, truths = of_type(records, "fix"), read_lines(tmp_path / "truth")
    assert fixes, records[-1]
    assert not events(records, "fix_lost")
    assert fixes[-1]["t"] > truths[-1]["t"] - 1.1
    np.testing.assert_allclose(np.diff([each["t"] for each in fixes]), interval_s)
    places = np.array([each["ecef_m"] for each in truths]).T
    for fix in fixes:
        true = [np.interp(fix["tow"], [e["tow"] for e in truths], axis) for axis in places]
        assert math.dist(fix["ecef_m"], true) < within_m
    return fixes


def fade(signal, prns, dbhz):
    """From 42 dB-Hz, after the first fix. Without noise the scene counts from 45."""
    shift_db = 3 * (signal == "gps-l1ca")
    return (
        f"[[power]]\nprns = {prns}\ntimes = [34, 42]\ncn0 = [{42 + shift_db}, {dbhz + shift_db}]\n"
    )


@pytest.mark.parametrize(
    "signal", ["gps-l1ca", *(pytest.param(e, marks=slow) for e in EVERY_SIGNAL[1:])]
)
def test_no_phase_lock_is_lost_and_the_oscillator_is_measured(receive, tmp_path, signal):
    records = receive(signal, 42, 52, {"adev": 5})
    kept_fixes(records, tmp_path, 3)
    assert len(events(records, "lock_gained")) == len(PRNS)
    assert not events(records, "phase_lock_lost")
    (measured,) = events(records, "oscillator_stability")
    assert measured["allan_deviation"] == pytest.approx(5 * 3.82e-10, rel=0.4)


@slow
@pytest.mark.parametrize("signal", ["gps-l1ca", "gps-l5"])
def test_a_weak_sky_behind_a_bare_crystal_that_warms_up_gives_a_fix(receive, tmp_path, signal):
    records = receive(signal, 35, 75, {"adev": 15, "ppm": 38, "ppm_per_s": 0.02})
    kept_fixes(records, tmp_path, 10)


@slow
@pytest.mark.parametrize("signal", EVERY_SIGNAL)
def test_steps_of_the_frequency_break_no_track(receive, tmp_path, signal):
    records = receive(signal, 40, 40, {"adev": 1, "step_hz": 30, "step_s": 7})
    kept_fixes(records, tmp_path, 5)
    assert not events(records, "phase_lock_lost")


@slow
def test_a_cold_start_finds_a_weak_sky_40_ppm_away(receive, tmp_path):
    kept_fixes(receive("gps-l1ca", 33, 70, {"adev": 1, "ppm": 40}), tmp_path, 15)


@slow
@pytest.mark.parametrize("signal", EVERY_SIGNAL)
def test_three_satellites_at_15_dbhz_are_held_by_the_other_six(receive, tmp_path, signal):
    records = receive(signal, 42, 62, {"adev": 1}, fade(signal, [5, 21, 26], 15))
    assert not events(records, "lock_lost")
    weak = [e for e in kept_fixes(records, tmp_path, 3)[-1]["sky"] if e["cn0_dbhz"] < 18]
    assert [each["prn"] for each in weak] == [5, 21, 26]
    assert max(abs(each["residual_m"]) for each in weak) < 30


@slow
@pytest.mark.parametrize("signal", EVERY_SIGNAL)
def test_the_fix_is_kept_as_the_whole_sky_fades_to_20_dbhz(receive, tmp_path, signal):
    records = receive(signal, 42, 62, {"adev": 1}, fade(signal, PRNS, 20))
    last = kept_fixes(records, tmp_path, 30)[-1]
    assert last["satellites"] == len(PRNS)
    assert max(each["cn0_dbhz"] for each in last["sky"]) < 22


@slow
@pytest.mark.parametrize("signal", EVERY_SIGNAL)
def test_a_car_keeps_its_fix_while_the_halves_of_the_sky_are_blocked_in_turns(
    receive, tmp_path, signal
):
    t = np.arange(0, 57, 0.1)
    speeds, headings = 12 + 9 * np.sin(t / 3.5), np.cumsum(0.025 * np.sin(t / 2.3) ** 3 + 0.005)
    moves = 0.1 * speeds[:, None] * np.stack([np.sin(headings), np.cos(headings), 0 * t], axis=1)
    places = MUNICH.ecef_m + np.cumsum(moves, axis=0) @ MUNICH.east_north_up
    np.savetxt(tmp_path / "car.csv", np.column_stack([t, places]), "%.5f", ",")
    turns = {35 + 5 * n: HALVES[n % 2] for n in range(4)}
    scene = 'trajectory = "car.csv"\n' + "".join(
        f"[[outage]]\nprns = {prns}\nstart = {start}\nend = {start + 5}\n"
        for start, prns in turns.items()
    )
    records = receive(signal, 42, 56, {"adev": 1}, scene, "--interval 0.1")
    used = {round(e["t"], 1): e["prns"]["gps"] for e in kept_fixes(records, tmp_path, 30, 0.1)}
    for start, prns in turns.items():
        assert not set(prns) & set(used[start + 2])
        assert set(prns) <= set(used[round(start + 5.2, 1)])


@pytest.mark.parametrize("flags", ["--tracking scalar", ""])
@pytest.mark.slow
def test_the_diagnosis_names_an_oscillator_that_cannot_be_followed(receive, flags):
    # The deviation takes 8 s of tracks, which such an oscillator may break at first.
    seconds, adev = (24, 20) if flags else (14, 100)
    summary = receive("gps-l1ca", 38, seconds, {"adev": adev}, flags=flags)[-1]
    assert "oscillator is too unstable" in summary["diagnosis"]
    assert not flags or summary["allan_deviation"] > 3e-9
