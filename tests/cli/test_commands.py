# SPDX-License-Identifier: GPL-3.0-or-later
import re
import subprocess

import pytest

from gnss_icd.formats.samples.sample_formats import FORMATS
from support import HANG_S, command, errors_m, json_records, noise, of_type

CA = ["--signals", "gps-l1ca"]
CI8 = [*CA, "--format", "ci8", "--rate", "4e6"]


def test_the_demo_prints_the_fix_beside_the_truth():
    result = command("demo", text=True)
    assert result.returncode == 0
    assert re.search(r"truth +12\.9716000 +77\.5946000 +900\.00 m\nfix +12\.97", result.stdout)
    assert "on beidou-b1c, galileo-e1, gps-l1c, gps-l1ca, navic-l1." in result.stdout
    assert float(re.search(r"is ([\d.]+) m from the truth", result.stdout)[1]) < 1
    assert "phase lock" in result.stderr
    assert "gnss-icd:" not in result.stderr


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_carries_the_same_satellites(tmp_path, name):
    flags = [*CA, "--format", name, "--rate", "5M", "--center", "1574.17e6", "--prns", "1-7"]
    span = ["--start", "2026-01-01T02:08:24", "--duration", 0.02]
    result = command("simulate", "-o", tmp_path / "file", *flags, *span)
    assert (result.returncode, result.stdout) == (0, b"")
    sample_bytes = FORMATS[name].unit_bytes / FORMATS[name].unit_samples
    assert (tmp_path / "file").stat().st_size == 100000 * sample_bytes
    found = of_type(json_records("acquire", tmp_path / "file", *flags), "acquisition")
    assert [(each["prn"], round(each["doppler_hz"], -2)) for each in found] == [
        (1, -2900), (5, -2900), (7, 500)
    ]  # fmt: skip
    for each in found:
        assert each["cn0_dbhz"] == pytest.approx(42.5 if name in ("ci1", "ri1") else 44.3, abs=1)


def test_real_if_samples_give_a_fix_through_a_pipe():
    flags = "--signals gps-l1ca --format ri8 --rate 5.714e6 --center 1574.015e6 --iono off"
    place = "-33.9,-70.7,550"
    pipeline = (
        f"gnss-icd simulate -o - {flags} --duration 25 --position {place} "
        f"--start 2040-05-05T10:00:06Z | gnss-icd receive - {flags} --date 2040-01-01"
    )
    result = subprocess.run(pipeline, shell=True, capture_output=True, text=True, timeout=HANG_S)
    lat_deg, lon_deg, height_m = re.search(
        r"fix 2040-05-05T10:00:31.000000Z +(\S+), (\S+), (\S+) m", result.stdout
    ).groups()
    assert (float(lat_deg), float(lon_deg)) == pytest.approx((-33.9, -70.7), abs=2e-5)
    assert float(height_m) == pytest.approx(550, abs=2)


def test_without_a_date_the_week_is_guessed_with_a_notice(tmp_path):
    flags = [*CA, "--format", "ci1", "--rate", "2e6"]
    command("simulate", "-o", tmp_path / "file", *flags, "--duration", 25)
    result = command("receive", tmp_path / "file", *flags, text=True)
    assert result.stderr.count("today's date") == 1
    assert errors_m(of_type(json_records("receive", tmp_path / "file", *flags), "fix"))[0] < 3


def test_noise_gives_status_0_and_a_diagnosis(tmp_path):
    noise(3e6).tofile(tmp_path / "noise")
    for verb in ("acquire", "receive"):
        (summary,) = json_records(verb, tmp_path / "noise", *CA, "--format", "cf32", "--rate", 2e6)
        assert summary["fixes"] == 0
        assert summary["diagnosis"].startswith("No satellite was found")


def assert_refused(result, cause):
    assert (result.returncode, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert cause in line


@pytest.mark.parametrize("verb", ["acquire", "receive"])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("missing", "No such file"),
        (".", "Is a directory"),
        ("empty", "is empty"),
        ("-", "standard input is empty"),
        ("short", "too short"),
        ("good --signals gps-l9", "unknown signal 'gps-l9'"),
        ("good --format cs7", "unknown sample format"),
        ("good --rate 1e6", "sample rate of 1e+06 Hz is impossible"),
        ("good --rate -4e6", "impossible"),
        ("good --rate 1e12", "impossible"),
        ("good --rate nan", "not a number"),
        ("good --center 1176.45e6", "does not fit"),
        ("good --prns 300", "no PRN 300"),
        ("good --duration 0", "above zero"),
        ("good --duration 1e-4", "--duration must be"),
        ("good --max-doppler 1e9", "largest Doppler"),
        ("good --frobnicate", "unrecognized"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(tmp_path, verb, arguments, cause):
    for name, size in (("empty", 0), ("short", 1000), ("good", 200000)):
        (tmp_path / name).write_bytes(bytes(size))
    assert_refused(
        command(verb, *CI8, *arguments.split(), cwd=tmp_path, text=True, input=""), cause
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--position 91,0,0", "latitude 91"),
        ("--position 48", "latitude, longitude and height"),
        ("--position 48,11,nan", "height"),
        ("--start tomorrow", "cannot read the time"),
        ("--nav missing", "No such file"),
        ("--nav old", "is an input"),
        ("--nav old -o new", "not a RINEX file"),
        ("--prns 193", "no orbit for PRN 193; the constellation has PRN 194, 195, 196, 197, 199"),
        ("--cn0 45 --no-noise", "not allowed"),
        ("--cn0 4500", "C/N0"),
        ("--seed -1", "seed"),
        ("--format ri8", "centre of 1574.42e6"),
        ("--duration 1e-9", "duration"),
        ("-o nowhere/file", "cannot write"),
    ],
)
def test_a_refused_simulation_leaves_the_old_output_alone(tmp_path, arguments, cause):
    (tmp_path / "old").write_text("precious")
    flags = ["-o", "old", *CI8, "--duration", 1, *arguments.split()]
    assert_refused(command("simulate", *flags, cwd=tmp_path, text=True), cause)
    assert (tmp_path / "old").read_text() == "precious"


def test_a_full_disk_is_an_error_with_a_message():
    result = command("simulate", "-o", "/dev/full", *CI8, "--duration", 1000, text=True)
    assert result.returncode == 1
    assert result.stderr.endswith("cannot write '/dev/full': No space left on device\n")


def test_a_reader_that_leaves_ends_the_command_quietly():
    flags = f"{' '.join(CI8)} --prns 1-32 --duration 1e6"
    pipeline = f"set -o pipefail; gnss-icd simulate -o - {flags} | head -c 9"
    result = subprocess.run(["bash", "-c", pipeline], capture_output=True, timeout=HANG_S)
    assert (result.returncode, len(result.stdout), result.stderr.count(b"\n")) == (0, 9, 1)


def test_a_warning_that_two_stages_give_is_shown_once(tmp_path):
    flags = "--signals", "gps-l1ca,qzss-l1cb", "--format", "ci8", "--rate", "2.4e6"
    scene = "--prns", "J04,J05", "--start", "2026-01-01T02:08:57", "--position", "35,139,0"
    command("simulate", "-o", tmp_path / "sky", *flags, *scene, "--duration", 23)
    result = command("receive", tmp_path / "sky", *flags, "--prns", "J04,J05", text=True)
    assert result.stdout.count("ephemeris for week") >= 2
    assert result.stderr.count("the broadcast week repeats") == 1
