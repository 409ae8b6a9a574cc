# SPDX-License-Identifier: GPL-3.0-or-later
"""Routes in tables, with the text and the times that loggers write."""

import pytest

from gnss_icd import InputError
from gnss_icd.formats.logs.trajectory_file import read_trajectory


def times_of(tmp_path, name, times, note="", delimiter=","):
    rows = [[name, "lat", "lon", "height", "note"]]
    rows += [[t, f"{48 + n / 1e4}", "11.5", "500", note * (not n)] for n, t in enumerate(times)]
    (tmp_path / "route.csv").write_text("".join(delimiter.join(e) + "\n" for e in rows))
    return read_trajectory(tmp_path / "route.csv").times_s.tolist()


@pytest.mark.parametrize(
    ("note", "delimiter"), [("start; cold", ","), ("a|b", ","), ('"a\tb"', ","), ("a; b", "\t")]
)
def test_a_text_cell_with_another_delimiter_costs_no_row(tmp_path, note, delimiter):
    assert times_of(tmp_path, "t", ["0", "1", "3"], note, delimiter) == [0, 1, 3]


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("utc", ["2026-01-01T23:59:58Z", "2026-01-01T23:59:59Z", "2026-01-02T00:00:00Z"]),
        ("utc", ["2016-12-31T23:59:59Z", "2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"]),
        ("timestamp", ["2026-01-01 10:00:59.5", "2026-01-01 10:01:00.5", "2026-01-01 10:01:01.5"]),
        ("time", ["23:59:58", "23:59:59", "0:00:00"]),
        ("utc", ["105958", "105959", "110000"]),
        ("time", ["095958.50", "095959.50", "100000.50"]),
        ("UTC (hhmmss)", ["235958", "235959", "0"]),
        ("utc", ["43198", "43199", "43200"]),
        ("utc", ["43258", "43259", "43260"]),
    ],
)
def test_each_way_of_writing_a_time_gives_the_same_seconds(tmp_path, caplog, name, times):
    assert times_of(tmp_path, name, times) == [0, 1, 2]
    assert not caplog.records


def test_times_that_could_be_either_are_named(tmp_path, caplog):
    assert times_of(tmp_path, "time", ["0", "30", "100"]) == [0, 30, 100]
    assert times_of(tmp_path, "seconds", ["120000", "120030", "120110"]) == [0, 30, 110]
    assert not caplog.records
    assert times_of(tmp_path, "utc", ["120000", "120030", "120110"]) == [0, 30, 70]
    assert "taking the times for hhmmss" in caplog.text
    with pytest.raises(InputError, match="line 3: the time '5' is not written like '10:00:00'"):
        times_of(tmp_path, "utc", ["10:00:00", "5"])
