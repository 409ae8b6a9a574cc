import itertools

import numpy as np
import pytest

from gnss_icd.checkup.examination import Examiner
from gnss_icd.formats.recording import Recording
from gnss_icd.formats.samples import FORMATS
from gnss_icd.signals.band import Band
from gnss_icd.signals.gps_ca import GPS_L1CA
from support import RECORDINGS, command, json_records, noise, of_type, render, shared, sky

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
