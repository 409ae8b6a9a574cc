# SPDX-License-Identifier: GPL-3.0-or-later
import pytest

from gnss_icd import InputError
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week, parse_time
from gnss_icd.navigation.time.utc import UtcParameters


def at(text):
    return GpsTime.from_seconds(parse_time(text))


@pytest.mark.parametrize(
    ("text", "week", "tow"),
    [
        ("1980-01-06", 0, 0),
        ("2019-04-07T00:00:00", 2048, 0),
        ("2019-04-06T23:59:42Z", 2048, 0),
        ("2022-01-01 10:00:24.25", 2190, 554424.25),
        ("20220101T100024", 2190, 554424),
        ("2016-12-31T23:59:60Z", 1930, 17),
        ("2017-01-01T00:00:00Z", 1930, 18),
    ],
)
def test_times_are_gps_time_unless_they_end_in_z(text, week, tow):
    assert at(text) == GpsTime(week, tow)


@pytest.mark.parametrize(
    "text", ["", "noon", "2022-02-30", "1979-12-31", "2022-01-01T10:00:60Z", "2022-01-01T10:00+02"]
)
def test_a_bad_time_is_refused(text):
    with pytest.raises(InputError, match="time"):
        parse_time(text)


def test_a_truncated_week_takes_the_nearest_full_one():
    assert [nearest_week(week, 10, 2047) for week in (1023, 0, 142, 600)] == [
        2047,
        2048,
        2190,
        1624,
    ]


@pytest.mark.parametrize("known_at", ["2016-10-01", "2017-01-01T00:00:17"])
def test_utc_counts_through_a_leap_second(known_at):
    utc = UtcParameters.from_table(at(known_at))
    assert utc == UtcParameters(17, 18, 1929, 7)
    assert [utc.to_iso(GpsTime(1930, tow)) for tow in (16.5, 17.5, 18.5)] == [
        "2016-12-31T23:59:59.500000Z",
        "2016-12-31T23:59:60.500000Z",
        "2017-01-01T00:00:00.500000Z",
    ]


@pytest.mark.parametrize(
    ("day", "seconds"), [("1980-06-01", 0), ("2005-04-02", 13), ("2040-01-01", 18)]
)
def test_the_table_gives_the_leap_seconds_of_the_day(day, seconds):
    assert UtcParameters.from_table(at(day)).delta_t_ls == seconds
