# SPDX-License-Identifier: GPL-3.0-or-later
"""RINEX and almanacs as archives serve them."""

import bz2
import dataclasses
import gzip
import io
import lzma
import random
import re
import subprocess
import zipfile

import pytest

import sample_files
from gnss_icd.errors import InputError
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.text import open_text, read_text
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.signals.catalog import find_signals
from support import ROOT, command, errors_m, json_records, of_type, shared

PRNS = share_prns(find_signals("gps-l1ca,gps-l2p,gps-l5"), None)
RINEX = [
    "046r_rnx.nav",
    "07590920.05n",
    "07590920.05o",
    "178a_rnx.nav",
    "3034265G.21O",
    "SEPT2650.21P",
    "SEPT265G.21O",
    "JFNG00CHN_R_20200950000_01D_GN.rnx",
    "brdc0010.22n",
    "brdc1820.10n",
    "sept046r.nav",
]


def compress(data):
    return subprocess.run(["compress", "-cf"], input=data, capture_output=True).stdout


def loaded(folder, data, observations=False):
    (folder / "file").write_bytes(data)
    if observations:
        return list(read_observations(folder / "file", PRNS))
    return read_navigation(folder / "file")


def contents(folder, data, observations=False):
    found = loaded(folder, data, observations)
    return found if observations else {"data_sets": found.data_sets, **vars(found), "makers": None}


@pytest.mark.parametrize("name", RINEX)
def test_every_file_is_the_same_compressed_and_with_crlf(tmp_path, name):
    data = shared(f"data/rinex/{name}").read_bytes().replace(b"\r", b"")
    is_observations, crlf = name.lower().endswith("o"), data.replace(b"\n", b"\r\n")
    plain = contents(tmp_path, data, is_observations)
    assert plain if is_observations else plain["data_sets"]
    for other in (gzip.compress(crlf, 1), compress(data), crlf):
        assert contents(tmp_path, other, is_observations) == plain


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: zipped({"day/": b"", "day/a.05n": data, "__MACOSX/day/._a.05n": b"\0\5"}),
        lambda data: bz2.compress(data, 1),
        bz2.compress,
        lzma.compress,
        lambda data: gzip.compress(data.decode().encode("utf-16")),
    ],
    ids=["zip", "bzip2 -1", "bzip2", "xz", "gzip of UTF-16"],
)
def test_rinex_may_be_packed_with_zip_bzip2_or_xz(tmp_path, pack):
    data = shared("data/rinex/07590920.05n").read_bytes()
    assert contents(tmp_path, pack(data)) == contents(tmp_path, data)


def test_packed_blank_lines_are_refused_long_before_their_end(tmp_path):
    (tmp_path / "file").write_bytes(gzip.compress(b"\n" * 10**7) * 400)
    lines = 0
    with pytest.raises(InputError, match="unpacks to over"), open_text(tmp_path / "file") as file:
        for _ in file:
            lines += 1
    assert lines < 2e6


@pytest.mark.parametrize("version", [2, 3])
def test_hatanaka_gives_what_was_compressed_and_no_wrong_number_when_cut(tmp_path, version):
    """The made-up files were compressed by the GSI's RNX2CRX."""
    plain, packed = (
        (ROOT / f"tests/data/made-up-{version}.{kind}").read_bytes() for kind in ("rnx", "crx")
    )
    epochs = loaded(tmp_path, plain, True)
    assert len(epochs) == 8
    assert loaded(tmp_path, compress(packed), True) == epochs
    for cut in range(1, 500, 7):
        some = loaded(tmp_path, packed[:-cut], True)
        assert some == epochs[: len(some)]


def test_a_navigation_file_may_be_cut_anywhere_in_its_last_record(tmp_path):
    data = b"".join(shared("data/rinex/brdc0010.22n").read_bytes().splitlines(True)[:32])
    whole = [each.ephemeris for each in loaded(tmp_path, data).data_sets]
    for cut in range(640):
        found = [each.ephemeris for each in loaded(tmp_path, data[: len(data) - cut]).data_sets]
        assert found in (whole, whole[:2])


def test_repeated_and_shuffled_records_and_a_bare_header_give_the_same_fixes(tmp_path):
    nav, obs = (shared(f"data/rinex/07590920.05{kind}") for kind in "no")
    head, body = nav.read_text().split("END OF HEADER")
    lines = body.splitlines(True)[1:]
    records = ["".join(lines[n : n + 8]) for n in range(0, len(lines), 8)] * 2
    random.Random(0).shuffle(records)
    head = re.sub(r".*(COMMENT|RUN BY|LEAP).*\n", "", head)
    (tmp_path / "nav").write_text(f"{head}END OF HEADER\n\n" + "\n".join(records))
    fixes = [of_type(json_records("solve", obs, each), "fix") for each in (nav, tmp_path / "nav")]
    assert fixes[0] == fixes[1] != []


def test_a_cut_gzip_file_gives_what_it_holds_and_a_damaged_one_an_error(tmp_path, caplog):
    data = gzip.compress(shared("data/rinex/07590920.05n").read_bytes())
    assert 50 < len(loaded(tmp_path, data[: len(data) // 2]).data_sets) < 100
    assert "is cut short" in caplog.text
    with pytest.raises(InputError, match="CRC check failed"):
        loaded(tmp_path, data[:-8] + bytes(8))


def test_compressed_text_may_come_through_a_pipe():
    nav, obs = (shared(f"data/rinex/07590920.05{kind}") for kind in "no")
    plain = command("solve", obs, nav).stdout
    assert b" fix " in plain
    for pack in (gzip.compress, compress):
        assert command("solve", "-", nav, input=pack(obs.read_bytes())).stdout == plain


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gzip.compress(b"\n" * 30_000_000), "unpacks to over the limit"),
        (lambda: compress(b"\n" * 30_000_000), "unpacks to over the limit"),
        (lambda: b"x" * 17_000_000, "a line over the limit"),
        (lambda: b"PK\3\4", "cannot read the zip file"),
        (lambda: zipped({"a.21n": b"", "a.21o": b""}), "holds 2 files"),
        (lambda: b"\x28\xb5\x2f\xfd", "packed with zstd"),
        (lambda: gzip.compress((b"x" * 999 + b"\n") * 30_000), "limit of 100 times"),
    ],
)
def test_the_limits_of_text(tmp_path, make, cause):
    (tmp_path / "file").write_bytes(make())
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "file", 10**8)


@pytest.mark.parametrize("text", [sample_files.yuma, sample_files.sem])
def test_an_almanac_gives_its_orbits(tmp_path, caplog, text):
    almanacs = loaded(tmp_path, text().encode()).almanacs_near("2030-01-01")
    for almanac, orbit in zip(almanacs, sample_files.orbits(), strict=True):
        plain = dataclasses.replace(orbit, **dict.fromkeys(("cuc", "cus", "crc", "crs"), 0.0))
        assert gap_m(plain, almanac, sample_files.TIME) < 20
    assert len(loaded(tmp_path, text().encode()[:-100]).almanacs) == 31
    assert "is left out" in caplog.text


def test_an_almanac_serves_the_simulator_and_the_search_but_no_fix(tmp_path):
    (almanac := tmp_path / "current.alm").write_text(sample_files.yuma())
    sky = tmp_path / "sky.sigmf"
    flags = ["--nav", almanac, "--start", "2026-01-04T02:08:28", "--signals", "gps-l1ca"]
    made = command(
        "simulate", "-o", sky, *flags, "--rate", "2.1M", "--format", "ci8", "--duration", 22
    )
    assert made.returncode == 0, made.stderr
    assert errors_m(of_type(json_records("receive", sky, *flags), "fix")).max() < 10
    far = json_records("receive", sky, *flags, "--position", "-48,-168,0", "--duration", 0.1)
    assert not of_type(far, "acquisition")
    refused = command("snapshot", sky, *flags, "--position", "48,11,0")
    assert b"is an almanac" in refused.stderr
    late = command(
        "simulate",
        "-o",
        "-",
        "--nav",
        almanac,
        "--start",
        "2026-06-01",
        "--duration",
        1,
        "--rate",
        "4M",
        "--format",
        "ci8",
        *flags[4:],
    )
    assert b"is for 2026-01-01" in late.stderr
