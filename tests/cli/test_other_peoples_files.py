# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings and logs as other programs leave them."""

import shutil
import struct
import subprocess

import numpy as np
import pytest

import gnss_icd
from gnss_icd import arrays
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from support import (
    HANG_S,
    command,
    json_records,
    noise,
    of_type,
    read_lines,
    rtklib_positions,
    shared,
    textbook_ca,
)


def found(*arguments):
    return {
        each["prn"]: each for each in of_type(json_records("acquire", *arguments), "acquisition")
    }


@pytest.mark.parametrize(("size", "trailer"), [(400, b""), (4000, b"LIST\x03\0\0\0abc\0")])
def test_a_wav_file_is_read_to_its_end_unless_chunks_follow(tmp_path, caplog, size, trailer):
    header = struct.pack(
        "<4sI4s4sIHHIIHH", b"RIFF", 36, b"WAVE", b"fmt ", 16, 1, 2, 4000000, 0, 4, 16
    )
    samples = np.random.default_rng(0).integers(-99, 99, 2000, "<i2").tobytes()
    (tmp_path / "a.wav").write_bytes(
        header + struct.pack("<4sI", b"data", size) + samples + trailer
    )
    assert len(arrays.read(tmp_path / "a.wav").samples) == 1000
    assert ("more samples than its header says" in caplog.text) == (not trailer)


@pytest.mark.parametrize(
    ("if_hz", "flags"),
    [
        (4.092e6, "--center 1571.328e6"),
        (-4.092e6, "--center 1579.512e6"),
        (-4.092e6, "--center 1571.328e6 --conjugate"),
        (-1.364e6, "--center 1574.056e6 --conjugate"),
    ],
)
def test_real_samples_give_the_right_doppler_at_any_if_and_either_way_round(tmp_path, if_hz, flags):
    signal = textbook_ca(9, 5.456e6, 2e5, 2100, 3e-4, if_hz)
    (0.2 * signal + noise(2e5)).real.tofile(tmp_path / "if")
    band = f"--signals gps-l1ca --format rf32 --rate 5.456e6 --prns 9 {flags}".split()
    assert found(tmp_path / "if", *band)[9]["doppler_hz"] == pytest.approx(2100, abs=30)
    with pytest.raises(gnss_icd.InputError, match="real samples cannot be conjugated"):
        gnss_icd.sample_source(tmp_path / "if", "rf32", conjugate=True)


def test_the_aliased_e5_band_of_a_real_recording_agrees_with_its_l1_band():
    recording = shared("data/sky/SX3_AltBOC_DualRF.smfx")
    e1, e5a = (found(recording, "--signals", each) for each in ("galileo-e1", "galileo-e5a"))
    both = e1.keys() & e5a.keys()
    assert len(both) >= 2
    for prn in both:
        expected_hz = e1[prn]["doppler_hz"] * 1176.45 / 1575.42
        assert e5a[prn]["doppler_hz"] == pytest.approx(expected_hz, abs=150)


def test_l5_finds_qzss_by_default():
    band = ["--signals", "gps-l5", "--rate", "30e6", "--format", "ci8", "--center", "1176328125"]
    assert 193 in found(shared("data/sky/hanoi-l5.ci8"), *band)


def test_a_gqrx_recording_needs_only_its_name(tmp_path):
    path = tmp_path / "gqrx_20260101_020306_1575200000_2600000_fc.raw"
    (0.2 * textbook_ca(9, 2.6e6, 1e5, -900, 0, 220e3) + noise(1e5)).tofile(path)
    assert found(path, "--prns", 9)[9]["doppler_hz"] == pytest.approx(-900, abs=30)


def test_an_old_ublox_log_gives_rtklibs_positions(tmp_path):
    log = shutil.copy(shared("data/logs/ubx_20080526.ubx"), tmp_path / "old.ubx")
    subprocess.run(["convbin", log], check=True, capture_output=True, timeout=HANG_S)
    files = tmp_path / "old.obs", tmp_path / "old.nav"
    theirs = {round(e[0]): e[1:4] for e in rtklib_positions(tmp_path, *files, posmode="single")}
    ours = {round(e["tow"]): e["ecef_m"] for e in of_type(json_records("solve", log), "fix")}
    assert len(ours) >= len(theirs) > 200
    assert np.median([np.linalg.norm(ours[tow] - each) for tow, each in theirs.items()]) < 5
    sbas = json_records("decode", log, "--message", "sbas")[-1]
    assert sbas["valid"] == sbas["messages"] > 400


def test_a_second_nav_adds_to_the_first(tmp_path):
    navs = [
        e
        for name in ("brdc0010.22n", "brdc1820.10n")
        for e in ("--nav", shared(f"data/rinex/{name}"))
    ]
    band = [
        "--signals",
        "gps-l1ca",
        "--format",
        "ci8",
        "--rate",
        "2.6e6",
        "--duration",
        0.02,
        *navs,
    ]
    for start in ("2022-01-01T10:00:00", "2010-07-01T10:00:00"):
        assert command("simulate", "-o", tmp_path / "sky", *band, "--start", start).returncode == 0
        rough = ["--start", start, "--position", "48,11,0"]
        assert json_records("snapshot", tmp_path / "sky", *band, *rough)[-1]["fixes"] == 1


def test_a_run_can_start_now(tmp_path):
    band = [
        "--signals",
        "gps-l1ca",
        "--format",
        "ci8",
        "--rate",
        "2.6e6",
        "--duration",
        "0.01",
        "--start",
        "now",
    ]
    before = GpsTime.now()
    assert (
        command("simulate", "-o", tmp_path / "a", *band, "--truth", tmp_path / "t").returncode == 0
    )
    (truth,) = read_lines(tmp_path / "t")
    assert before + -1 <= GpsTime(truth["week"], truth["tow"]) <= GpsTime.now()
    assert parse_time("now") == parse_time("Now")


def test_the_help_names_the_coding_of_one_bit():
    assert "offset-binary for 1 bit" in " ".join(
        command("receive", "--help", text=True).stdout.split()
    )
