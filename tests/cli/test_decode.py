# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses
import gzip
import json
import re

import numpy as np
import pytest

from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from support import command, json_records, of_type, shared


def by_issue(path):
    sets = (each.ephemeris for each in read_navigation(path).data_sets)
    return {(each.message, each.system, each.prn, each.t_oe): each for each in sets}


def assert_same(ours, theirs):
    """RINEX has 13 digits, and the finest field has 11."""
    assert dataclasses.asdict(ours) == pytest.approx(dataclasses.asdict(theirs), rel=2e-12, abs=0)


@pytest.mark.parametrize(("message", "count"), [("lnav", 13), ("cnav", 5)])
def test_real_ephemerides_equal_another_decoders(tmp_path, message, count):
    log = shared(f"data/frames/gps-{message}-2025-046.txt")
    records = json_records("decode", log, "--message", message, "--rinex-nav", tmp_path / "out")
    assert len(of_type(records, "message")) == len(log.read_text().splitlines())
    assert all(each["valid"] for each in of_type(records, "message"))
    assert records[-1]["type"] == "summary"

    theirs, written = by_issue(shared("data/rinex/046r_rnx.nav")), by_issue(tmp_path / "out")
    printed = [ephemeris_in(each) for each in of_type(records, "ephemeris")]
    assert len(printed) == len(written) == count
    for ephemeris, (key, in_file) in zip(
        sorted(printed, key=lambda each: (each.prn, each.t_oe)),
        sorted(written.items()),
        strict=True,
    ):
        assert_same(in_file, theirs[key])
        if ephemeris.t_gd is None:
            late = {name: getattr(in_file, name) for name in CnavEphemeris.late_fields}
            ephemeris = dataclasses.replace(ephemeris, **late)
        assert_same(ephemeris, theirs[key])
    assert read_navigation(tmp_path / "out").ionospheres
    assert abs(read_navigation(tmp_path / "out").utc_drifts[0].a0) < 1e-8


def test_real_cnav_and_cnav2_give_the_same_qzss_orbits(tmp_path):
    for message in ("cnav", "cnav2"):
        log = shared(f"data/frames/qzss-{message}-2024-305.txt")
        json_records("decode", log, "--message", message, "--rinex-nav", tmp_path / message)
    from_cnav, from_cnav2 = by_issue(tmp_path / "cnav"), by_issue(tmp_path / "cnav2")
    assert (len(from_cnav), len(from_cnav2)) == (4, 8)
    for (_, *key), ephemeris in from_cnav.items():
        time, other = ephemeris.reference_time, from_cnav2[("cnav2", *key)]
        assert ephemeris.sqrt_a**2 == pytest.approx(42164e3, abs=2e4)
        assert other.isc_l5q5 == ephemeris.isc_l5q5
        np.testing.assert_allclose(other.state(time).position_m, ephemeris.state(time).position_m)


def test_each_kind_of_real_record_is_written_as_another_program_wrote_it(tmp_path):
    path = shared("data/rinex/178a_rnx.nav")
    writer = NavigationWriter(tmp_path / "out")
    for each in read_navigation(path).data_sets:
        # For an unhealthy GLONASS satellite theirs has all of B_n, where RINEX asks for one bit.
        if each.ephemeris.message == "glonass" and each.ephemeris.health:
            continue
        head = {"type": "ephemeris", "message": each.ephemeris.message, "tow": 1}
        writer.add([head | each.ephemeris.to_fields()])
    writer.close()

    def records(file):
        """Without the last line, which has the time of transmission."""
        # Theirs says that I/NAV came on E5b, or on both bands; ours comes on E1.
        text = re.sub(r"5\.1[67]0{10}E\+02(?= 2\.372)", "5.130000000000E+02", file.read_text())
        # GLONASS has that time on its first line.
        text = re.sub(r"(FDMA *\n.{61}).*", r"\1", text)
        chunks = (each.splitlines() for each in text.split("> EPH ")[1:])
        return {tuple(line.rstrip() for line in lines[:-1]) for lines in chunks}

    ours = records(tmp_path / "out")
    assert {(each[0][0], each[0][-4:]) for each in ours} >= {("E", "INAV"), ("I", "LNAV")}
    assert {each[0].split()[1] for each in ours} == {
        "LNAV",
        "CNAV",
        "CNV1",
        "CNV2",
        "L1NV",
        "INAV",
        "FNAV",
        "FDMA",
        "CNV3",
        "D1",
        "D2",
    }
    assert ours - records(path) == set()


@pytest.fixture
def lines():
    return shared("data/frames/gps-lnav-2025-046.txt").read_text().splitlines()[:60]


def decode(text, *flags):
    return command("decode", "-", "--message", "lnav", "--json", *flags, input=text, text=True)


def test_malformed_lines_are_reported_by_number_and_the_rest_is_decoded(lines):
    good = lines[0].split()
    bad = [
        "2353 579600 15",
        lines[0][:-5],
        lines[0][:-1] + "g",
        " ".join(["x", *good[1:]]),
        " ".join([*good[:2], "0", good[3]]),
        " ".join([good[0], "nan", *good[2:]]),
    ]
    result = decode("\n".join([*lines[:2], *bad, *lines[2:]]))
    assert (result.returncode, result.stdout) == (0, decode("\n".join(lines)).stdout)
    assert [line.split(":")[1] for line in result.stderr.splitlines()] == [
        f" standard input, line {number}" for number in range(3, 9)
    ]


def test_inverted_frames_and_exported_tables_decode_the_same(lines):
    expected = decode("\n".join(lines)).stdout
    assert '"ephemeris"' in expected
    rows = [line.split() for line in lines]
    inverted = [f"{' '.join(row[:3])} {int(row[3], 16) ^ (1 << 300) - 1:075x}" for row in rows]
    table = ["\ufeffweek,tow,prn,hex", *(", ".join(row).upper() + "0" for row in rows)]
    european = [f"{week};{tow},0;{prn};0x{digits}" for week, tow, prn, digits in rows]
    for variant in (inverted, table, european):
        result = decode("\r\n\r\n".join(variant))
        assert (result.stdout, result.stderr) == (expected, "")


def test_a_damaged_frame_is_marked_invalid(lines):
    record = json.loads(decode(lines[0][:40] + "0" + lines[0][41:]).stdout.splitlines()[0])
    assert (record["valid"], record["fields"], record["prn"]) == (False, {}, 15)


def test_an_input_without_frames_is_an_error_and_no_file_is_destroyed(tmp_path, lines):
    path = tmp_path / "kept"
    path.write_text(lines[0])
    for result in (
        decode("", "--rinex-nav", path),
        decode("hello", "--rinex-nav", path),
        command("decode", path, "--message", "lnav", "--rinex-nav", path),
        command("decode", path, "--message", "cnav2"),
    ):
        assert result.returncode == 2
    assert path.read_text() == lines[0]


@pytest.mark.parametrize(
    "content",
    [np.random.default_rng(0).bytes(300_000), b"no frame\n" * 9999],
    ids=["binary", "text"],
)
def test_a_file_of_another_kind_gives_a_short_error(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    result = command("decode", tmp_path / "file", "--message", "lnav")
    assert (result.returncode, result.stderr.count(b"\n") <= 21) == (2, True)


def test_each_valid_frame_of_a_log_is_named_by_its_type():
    result = command("decode", shared("data/frames-more/f9p-2024-033.ubx"))
    kinds = {
        (line.split()[0], line.partition(" s: ")[2].split(" ")[0])
        for line in result.stdout.decode().splitlines()[:-1]
        if "ephemeris" not in line
    }
    assert kinds == {
        *((each, "subframe") for each in ("lnav", "d1", "d2")),
        ("bcnav2", "message"),
        ("inav", "word"),
        ("glonass", "string"),
    }


def test_the_frames_before_a_damaged_part_of_an_archive_are_given(tmp_path, lines):
    packed = bytearray(gzip.compress("\n".join([*lines[:50], ""]).encode() * 40))
    packed[-6] ^= 1  # in its CRC
    (path := tmp_path / "frames.gz").write_bytes(packed)
    result = command("decode", path, "--message", "lnav")
    assert (result.returncode, b"CRC" in result.stderr) == (2, True)
    assert result.stdout.count(b"subframe") > 1000
