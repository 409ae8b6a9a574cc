# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import json
import select
import subprocess

import numpy as np
import pytest

from gnss_icd.diagnostics.examination import Examiner
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import (
    HANG_S,
    RECORDINGS,
    command,
    events,
    json_records,
    noise,
    of_type,
    render,
    shared,
    sky,
)

RATE = 4e6
PRNS = [2, 11, 18, 19, 26, 30, 31]
BAND = Band(RATE, GPS_L1CA.carrier_hz)
FLAGS = {
    "--signals": "gps-l1ca",
    "--format": "ci8",
    "--rate": RATE,
    "--prns": "2,11,18,19,26,30,31",
}


@pytest.fixture(scope="module")
def clean():
    """With noise of unit power."""
    samples = render(sky(PRNS, 46, BAND), RATE)
    return samples / samples.std()


def tone(hz, count=RATE):
    return np.exp(2j * np.pi * hz / RATE * np.arange(count))


def written(folder, samples, scale=20):
    values = np.complex64(samples).view(np.float32) * scale
    values.round().clip(-127, 127).astype(np.int8).tofile(folder / "samples")
    return folder / "samples"


def flags(**changes):
    return itertools.chain(*(FLAGS | {f"--{k}": v for k, v in changes.items()}).items())


FAULTS = {
    "none": (None, lambda s: s, {}, ""),
    "dc": (None, lambda s: s + 1, {}, ""),
    "noise": ("no_signal", lambda s: noise(len(s)), {}, "--bias-tee"),
    "silence": ("no_signal", lambda s: 0 * s + 0.1, {}, "All samples are the same"),
    "clipping": ("clipping", lambda s: 10 * s, {}, "Lower the gain"),
    "signedness": ("wrong_format", lambda s: s, {"format": "cu8"}, "--format ci8"),
    "width": ("wrong_format", lambda s: s, {"format": "ci16"}, "--format ci8"),
    "rate": ("wrong_rate", lambda s: s, {"rate": 4.092e6}, "--rate 4"),
    "rate 0.01 % high": ("wrong_rate", lambda s: s, {"rate": 4.0004e6}, "--rate 4e6"),
    "rate 0.02 % low": ("wrong_rate", lambda s: s, {"rate": 3.9992e6}, "--rate 4e6"),
    "near centre": ("wrong_center", lambda s: s * tone(100e3), {}, "--center 1575.32e6"),
    "centre": ("wrong_center", lambda s: s * tone(420e3), {}, "--center 1575"),
    "inverted": ("inverted_spectrum", np.conj, {}, "--conjugate"),
    "tone": ("interference", lambda s: s + 3 * tone(-301e3), {}, "-301.0 kHz"),
    "early drop": ("dropped_samples", lambda s: np.delete(s, range(400000, 401500)), {}, "1500"),
    "late drop": ("dropped_samples", lambda s: np.delete(s, range(2500000, 2500700)), {}, "700"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_what_to_try(tmp_path, clean, fault):
    kind, spoil, changes, words = FAULTS[fault]
    records = json_records("doctor", written(tmp_path, spoil(clean)), *flags(**changes))
    assert [each["kind"] for each in of_type(records, "finding")] == [kind] * bool(kind)
    assert words in records[-1]["diagnosis"]


def test_a_slow_processor_is_named(clean):
    examiner = Examiner(Recording("-", FORMATS["cf32"], RATE), BAND, [GPS_L1CA], PRNS)
    clock = itertools.count(step=0.2).__next__
    findings = examiner.examine(clean[: 10**6].tobytes(), clock=clock).findings
    assert [each["kind"] for each in findings] == ["overrun"]


@pytest.mark.parametrize("fault", ["noise", "signedness", "inverted", "tone"])
def test_the_findings_fill_the_diagnosis_of_a_run_without_a_fix(tmp_path, clean, fault):
    kind, spoil, changes, words = FAULTS[fault]
    summary = json_records("receive", written(tmp_path, spoil(clean)), *flags(**changes))[-1]
    assert summary["findings"] == [kind]
    assert words in summary["diagnosis"]


def test_the_real_drops_are_found():
    path = shared("data/sky/150408_125245_UTC.xml")
    findings = of_type(json_records("doctor", path, "--prns", "1,30"), "finding")
    assert {(each["kind"], each["signal"]) for each in findings} == {
        ("dropped_samples", "gps-l1ca"),
        ("dropped_samples", "gps-l5"),
    }


def test_an_empty_file_is_refused(tmp_path):
    result = command("doctor", written(tmp_path, np.zeros(0)), *flags())
    assert (result.returncode, b"empty" in result.stderr) == (2, True)


@pytest.mark.parametrize("name", list(RECORDINGS)[:3])
def test_the_real_recordings_have_only_the_drop_at_12_mhz(name):
    path = shared(f"data/sky/{name}")
    records = json_records("doctor", path, "--signals", "gps-l1ca", *RECORDINGS[name].split())
    kinds = [each["kind"] for each in of_type(records, "finding")]
    assert kinds == ["dropped_samples"] * ("12MHz" in name)


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    """The command for a run that fixes at 9 s."""
    path, nav = tmp_path_factory.mktemp("warm") / "samples", shared("data/rinex/brdc0010.22n")
    band = ["--signals", "gps-l1ca", "--format", "ci8", "--rate", 2.048e6, "--nav", nav]
    command("simulate", "-o", path, *band, "--start", "2022-01-01T10:00:28", "--duration", 10.5)
    return ["receive", path, *band, "--json"]


def test_an_inverted_spectrum_is_reported_within_a_second_and_corrected(tmp_path, warm):
    def run(*more):
        result = command(*warm, "--rinex-obs", tmp_path / "obs", *more)
        *_, last = read_observations(tmp_path / "obs", {GPS_L1CA: range(33)})
        records = [json.loads(line) for line in result.stdout.splitlines()]
        return records, result.stderr, last.observations

    (plain, quiet, upright), (records, warned, corrected) = run(), run("--conjugate")
    assert (quiet, "findings" in plain[-1]) == (b"", False)
    assert b"--conjugate" in warned
    assert events(records, "inverted_spectrum")[0]["t"] <= 1
    assert records[-1] == {"type": "summary", "fixes": 2, "findings": ["inverted_spectrum"]}
    assert np.linalg.norm(of_type(records, "fix")[-1]["velocity_ecef_mps"]) < 0.2
    for ours, true in zip(corrected, upright, strict=True):
        assert ours.doppler_hz == pytest.approx(true.doppler_hz, abs=1)
        assert ours.phase_cycles == pytest.approx(true.phase_cycles, abs=100)
        assert (ours.phase_cycles - true.phase_cycles + 0.5) % 1 == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        (["--format", "cu8"], "wrong_format", b"--format ci8"),
        (["--center", 1575.428e6], "code_carrier_divergence", b"--center"),
    ],
)
def test_a_run_that_fixes_says_what_is_wrong_too(warm, wrong, kind, words):
    result = command(*warm, *wrong)
    summary = json.loads(result.stdout.splitlines()[-1])
    assert (summary["fixes"] > 0, summary["findings"]) == (True, [kind])
    assert words in result.stderr


def test_a_wrong_rate_is_named_while_the_input_goes_on(warm):
    name, path, *rest = map(str, warm)
    arguments = ["gnss-icd", name, "-", *rest, "--rate", "2.0482e6"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, **pipes) as process, open(path, "rb") as file:
        process.stdin.write(file.read())
        process.stdin.flush()
        assert select.select([process.stderr], [], [], HANG_S)[0]
        assert b"--rate 2.048e6" in process.stderr.readline()
