"""Recordings that describe themselves."""

import json
import socket
import tarfile

import numpy as np
import pytest

import sample_files
from gnss_icd.formats.descriptions import describe
from gnss_icd.formats.sample_reader import SampleReader
from gnss_icd.formats.streams import LONGEST_BACKLOG_BYTES, open_stream
from support import command, free_port, json_records, of_type, shared

VALUES = np.array([0.5 - 0.25j, -1 + 0.125j], np.complex64)
SHORTS = (VALUES.view(np.float32) * 32768).astype("<i2")


def samples_of(path, band=0, count=100):
    return SampleReader(describe(path)[band]).read(count)


@pytest.mark.parametrize(
    "files",
    [
        {"a.sigmf-meta": json.dumps(sample_files.SIGMF).encode(), "a.sigmf-data": SHORTS.tobytes()},
        {
            "a.sigmf-data": SHORTS.byteswap().tobytes(),
            "a.sigmf-meta": json.dumps(sample_files.SIGMF).replace("_le", "_be").encode(),
        },
        {"a.sigmf": sample_files.sigmf_archive(SHORTS.tobytes())},
        {"a.wav": sample_files.wav(SHORTS.tobytes())},
        {"a.wav": sample_files.wav(VALUES.tobytes(), 3, 32)},
        {
            "a.bin": (SHORTS // 256 * [1, -1, 1, -1]).astype("i1").tobytes(),
            "a.bin.tag": sample_files.TAG.format("INT8X2", "1575.42").encode(),
        },
    ],
    ids=["pair", "big-endian", "archive", "wav", "float wav", "tag"],
)
def test_each_description_gives_the_samples_rate_and_centre(tmp_path, files):
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    (recording,) = describe(path := tmp_path / next(iter(files)))
    assert (recording.sample_rate, recording.center_hz) == (4e6, 1575.42e6)
    assert samples_of(path) == pytest.approx(VALUES, abs=0.01)


def test_pocketsdrs_raw_bytes_hold_two_bands(tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes([0b_10_11_01_00]))
    (tmp_path / "a.bin.tag").write_text(sample_files.TAG.format("RAW8", "1575.42,1176.45"))
    assert [samples_of(tmp_path / "a.bin", band)[0] * 4 for band in (0, 1)] == [1 - 3j, -3 + 1j]


@pytest.mark.parametrize(("band", "name"), [(0, "hanoi-l1.ci8"), (2, "hanoi-l5.ci8")])
def test_ions_packed_bands_equal_those_unpacked_by_another_program(band, name):
    theirs = np.fromfile(shared(f"data/sky/{name}"), np.int8, 200_000)
    first = 125_000 * (6 if band else 1)  # they begin at 25 ms
    ours = samples_of(shared("data/sky/150408_125245_UTC.xml"), band, first + 100_000)[first:]
    assert abs(np.mean(np.sign(ours.view(np.float32)) * np.sign(theirs))) == 1


def test_acquire_needs_no_flags_for_ions_file():
    found = of_type(
        json_records("acquire", shared("data/sky/150408_125245_UTC.xml")), "acquisition"
    )
    wanted = {(name, prn) for name in ("gps-l1ca", "gps-l5") for prn in (1, 30)}
    assert wanted <= {(each["signal"], each["prn"]) for each in found}


def test_our_archive_is_a_tar_file_and_a_flag_that_contradicts_it_is_reported(tmp_path):
    flags = ["--signals", "GPS-L1CA", "--format", "CI16", "--rate", "4M", "--duration", 0.11]
    path = tmp_path / "sky.sigmf"
    assert command("simulate", "-o", path, *flags).returncode == 0
    with tarfile.open(path) as archive:
        meta = json.load(archive.extractfile("sky/sky.sigmf-meta"))
        assert archive.getmember("sky/sky.sigmf-data").size == 4 * 440_000
    assert meta["global"]["core:datatype"] == "ci16_le"
    assert meta["captures"][0]["core:datetime"].startswith("2026-01-01T02:03:06")
    assert b"--rate 4092000.0 contradicts" in command("acquire", path, "--rate", "4.092M").stderr
    assert b"would overwrite" in command("receive", path, "--nmea", path).stderr


def test_samples_beyond_4_gib_are_read(tmp_path):
    meta = sample_files.SIGMF | {"captures": [{"core:header_bytes": 5 << 30}]}
    (tmp_path / "a.sigmf-meta").write_text(json.dumps(meta))
    with (tmp_path / "a.sigmf-data").open("wb") as file:
        file.seek(5 << 30)
        file.write(SHORTS.tobytes())
    assert samples_of(tmp_path / "a.sigmf-meta") == pytest.approx(VALUES, abs=1e-4)


def test_a_client_that_does_not_read_is_dropped_and_holds_nobody_up(caplog):
    stream = open_stream(f"tcp:{(port := free_port())}")
    with socket.create_connection(("127.0.0.1", port)):
        socket.create_connection(("127.0.0.1", port)).close()
        for _ in range(16):
            stream.write(bytes(LONGEST_BACKLOG_BYTES // 2))
    stream.close()
    assert "does not read" in caplog.text
