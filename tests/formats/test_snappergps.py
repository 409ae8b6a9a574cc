# SPDX-License-Identifier: GPL-3.0-or-later
import gzip
import json

import pytest

import sample_files
from gnss_icd import InputError
from gnss_icd.formats.logs.snappergps import is_log, read_log
from gnss_icd.navigation.time.gps_time import GpsTime

CLEAN = sample_files.snappergps()
# Monday 12:40:00.5 UTC, with 18 leap seconds.
STARTS = [GpsTime(2185, 132018.5), GpsTime(2185, 132020.5)]


def read(folder, data, name="log.json"):
    (folder / name).write_bytes(data)
    assert is_log(name)
    return list(read_log(folder / name))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("log.json", CLEAN),
        (
            "LOG.JSON",
            json.dumps(json.loads(CLEAN), indent=2).replace("\n", "\r\n").encode("utf-16"),
        ),
        ("log.json", CLEAN.decode().encode("utf-8-sig")),
        ("log.json.gz", gzip.compress(CLEAN)),
        ("log.json", CLEAN.replace(b"Z", b"")),
        ("log.json", CLEAN.replace(b"T12", b"T13").replace(b"Z", b"+01:00")),
    ],
    ids=["clean", "utf-16", "bom", "gzip", "no-zone", "local-zone"],
)
def test_times_are_utc_and_the_lowest_bit_comes_first(tmp_path, name, data):
    snapshots = read(tmp_path, data, name)
    assert [each.start for each in snapshots] == STARTS
    assert snapshots[1].samples[:5].tolist() == [1, -1, -1, 1, 1]
    assert len(snapshots[1].samples) == 8 * 2046


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"data": "AAAA"}, "only 3 bytes"),
        ({"data": "?" * 4000}, "not Base64"),
        ({"data": None}, 'no "data"'),
        ({"timestamp": "yesterday"}, "yesterday"),
    ],
)
def test_a_damaged_snapshot_gives_its_cause_and_the_next_is_read(tmp_path, change, cause):
    log = json.loads(CLEAN)
    log["snapshots"][0] |= change
    first, second = read(tmp_path, json.dumps(log).encode())
    assert cause in first
    assert second.start == STARTS[1]


def test_a_log_that_is_cut_short_keeps_its_whole_snapshots(tmp_path):
    first, cause = read(tmp_path, CLEAN[:-100])
    assert first.start == STARTS[0]
    assert "cut short" in cause


@pytest.mark.parametrize("data", [b"", b"notes", b'{"snapshots": []}', b"[1, 2]"])
def test_other_files_are_refused(tmp_path, data):
    with pytest.raises(InputError, match="not a SnapperGPS log"):
        read(tmp_path, data)


def test_an_endless_snapshot_is_not_held_in_memory(tmp_path):
    *_, cause = read(tmp_path, CLEAN[:-4] + b"A" * 3_000_000)
    assert "no snapshot ends within" in cause
