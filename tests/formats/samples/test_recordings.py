# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings that describe themselves."""

import io
import json
import socket
import tarfile

import numpy as np
import pytest

import gnss_icd
import sample_files
from gnss_icd.formats.samples.descriptions import describe
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.formats.streams import LONGEST_BACKLOG_BYTES, open_stream
from gnss_icd.navigation.time.gps_time import parse_time
from support import MAY_SKIP, command, free_port, json_records, noise, of_type, shared, textbook_ca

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


@pytest.fixture
def sigmf():
    return pytest.importorskip("sigmf") if MAY_SKIP else __import__("sigmf")


@pytest.mark.parametrize("name", ["a.sigmf", "a.sigmf.gz", "a.sigmf.xz", "a.sigmf.zip"])
def test_the_sigmf_packages_archives_are_read(tmp_path, sigmf, name):
    (tmp_path / "a.sigmf-meta").write_text(json.dumps(sample_files.SIGMF))
    (tmp_path / "a.sigmf-data").write_bytes(np.tile(SHORTS, 100_000).tobytes())
    compression = name.partition("sigmf.")[2] or None
    sigmf.fromfile(tmp_path / "a.sigmf-meta").archive(tmp_path / name, compression=compression)
    assert describe(tmp_path / name)[0].sample_rate == 4e6
    assert np.array_equal(samples_of(tmp_path / name, count=10**6), np.tile(VALUES, 100_000))
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:300])
    with pytest.raises(gnss_icd.InputError, match="cut off"):
        samples_of(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "sample_format"), [("a.sigmf", "ci16"), ("a.sigmf-meta", "cf32"), ("b.sigmf", "ci8")]
)
def test_the_sigmf_package_validates_and_reads_what_we_write(tmp_path, sigmf, name, sample_format):
    flags = ["--signals", "gps-l1ca", "--format", sample_format, "--rate", "2M", "--duration", 0.01]
    assert command("simulate", "-o", tmp_path / name, *flags).returncode == 0
    theirs = sigmf.fromfile(tmp_path / name)
    theirs.validate()
    assert theirs.read_samples() == pytest.approx(samples_of(tmp_path / name, count=10**6))


def test_what_macos_adds_to_an_archive_is_passed_over(tmp_path):
    (tmp_path / "a.sigmf").write_bytes(sample_files.sigmf_archive(SHORTS.tobytes()))
    with tarfile.open(tmp_path / "a.sigmf", "a") as archive:
        for name in ("a/._a.sigmf-meta", "a/._a.sigmf-data"):
            member = tarfile.TarInfo(name)
            member.size = 4
            archive.addfile(member, io.BytesIO(b"\0\5\x16\7"))
    assert np.array_equal(samples_of(tmp_path / "a.sigmf"), VALUES)


def test_gaps_that_sigmf_declares_are_filled_with_zeros(tmp_path, caplog):
    indices = ((0, 1000), (1, 1004), (3, 1007), (4, 10**12))
    captures = [{"core:sample_start": n, "core:global_index": index} for n, index in indices]
    (tmp_path / "a.sigmf-meta").write_text(json.dumps(sample_files.SIGMF | {"captures": captures}))
    (tmp_path / "a.sigmf-data").write_bytes(np.tile(SHORTS, 3).tobytes())
    reader, (a, b) = SampleReader(describe(tmp_path / "a.sigmf-meta")[0]), VALUES
    assert [e for _ in range(4) for e in reader.read(3)] == [a, 0, 0, 0, b, a, 0, b, a, b]
    assert "4 lost samples in 2 places" in caplog.text
    assert "cannot be filled" in caplog.text


ION = """<metadata xmlns="http://www.ion.org/standards/sdrwg/schema/metadata.xsd">
<lane id="lane"><system id="system"><freqbase format="MHz">4</freqbase></system>
<block><cycles>65536</cycles><sizeheader>512</sizeheader>
<chunk><sizeword>1</sizeword><countwords>1</countwords><lump><stream id="L1">
<ratefactor>1</ratefactor><quantization>1</quantization><packedbits>2</packedbits>
<format>IQ</format><encoding>SIGN</encoding>
<band id="L1"><centerfreq format="MHz">1575.42</centerfreq>
<translatedfreq format="kHz">300</translatedfreq><inverted>{}</inverted></band>
</stream></lump></chunk></block></lane>
<file><url>a.bin</url><timestamp>2015-04-08T17:30:0.0Z</timestamp><lane id="lane"/></file>
</metadata>"""


@pytest.mark.parametrize("inverted", [False, True])
def test_ions_large_blocks_inverted_bands_and_short_seconds(tmp_path, inverted):
    """A satellite 2 kHz above the carrier lies above the 300 kHz, or below them if inverted."""
    samples = textbook_ca(7, 4e6, 1 << 19, 2000, 1e-4, -3e5 if inverted else 3e5)
    samples = 0.2 * (samples.conj() if inverted else samples) + noise(len(samples))
    blocks = np.packbits(samples.view(np.float32) < 0).reshape(2, 65536)
    (tmp_path / "a.bin").write_bytes(b"".join(bytes(512) + each.tobytes() for each in blocks))
    (tmp_path / "a.xml").write_text(ION.format(str(inverted).lower()))
    assert parse_time(describe(tmp_path / "a.xml")[0].start) == parse_time("2015-04-08T17:30:16")
    for name in ("acquire", "receive"):
        (found,) = of_type(json_records(name, tmp_path / "a.xml", "--prns", 7), "acquisition")
        assert found["doppler_hz"] == pytest.approx(2000, abs=20)


def test_pocketsdrs_time_is_gps_time_and_a_zone_means_utc(tmp_path):
    (tmp_path / "a.bin.tag").write_text(sample_files.TAG.format("CS8", "1575.42"))
    start = parse_time(describe(tmp_path / "a.bin.tag")[0].start)
    assert start == parse_time("2026-01-01T02:03:04") == parse_time("2026-01-01T03:32:46+01:30")


def test_packed_raw_samples_are_not_taken_for_samples(tmp_path):
    (tmp_path / "a.ci8.gz").write_bytes(b"\x1f\x8b" + bytes(99))
    with pytest.raises(gnss_icd.InputError, match="packed with gzip"):
        describe(tmp_path / "a.ci8.gz")


def test_other_programs_names_for_formats_are_taken_unless_they_are_ambiguous():
    names = ("sc16", "CS8", "ishort", "gr_complex")
    assert [find_format(name).name for name in names] == ["ci16", "ci8", "ci16", "cf32"]
    with pytest.raises(gnss_icd.InputError, match="ci16 for I and Q, or ri16"):
        find_format("short")


def test_a_sigmf_pair_may_have_its_extensions_in_capitals(tmp_path):
    (tmp_path / "a.SIGMF-META").write_text(json.dumps(sample_files.SIGMF))
    (tmp_path / "a.SIGMF-DATA").write_bytes(bytes(40))
    (recording,) = describe(tmp_path / "a.SIGMF-META")
    assert recording.path == str(tmp_path / "a.SIGMF-DATA")
    assert recording.sample_rate == sample_files.SIGMF["global"]["core:sample_rate"]
