# SPDX-License-Identifier: GPL-3.0-or-later
"""Real receivers' RTCM 3, beside RTKLIB's convbin."""

import itertools
import subprocess

import numpy as np
import pytest

from gnss_icd.algorithms import satellite_state
from gnss_icd.formats.observation_file import observation_tables, read_observations
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.rtcm.frames import Framer, framed
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.description import SIGNALS
from support import HANG_S, command, json_records, of_type, shared

LOGS = {"GMSD7_20121014.rtcm3": "2012/10/14", "testglo.rtcm3": "2009/12/18"}
EVERY = {e: e.prns for e in SIGNALS.values() if e.rinex_codes and e.is_for_ranging}


@pytest.fixture(params=LOGS)
def converted(request, tmp_path):
    path, date = shared(f"data/logs/{request.param}"), LOGS[request.param]
    flags = ["-r", "rtcm3", "-tr", date, "12:00:00", "-v", "3.04", "-od", "-os"]
    flags += ["-o", "obs", "-n", "nav", path]
    subprocess.run(["convbin", *flags], cwd=tmp_path, capture_output=True, timeout=HANG_S)
    return path, date.replace("/", "-"), tmp_path


def by_key(epochs, beidou_late_s=0):
    return {
        (str(epoch.time + -beidou_late_s * (e.signal.system == "beidou")), e.signal.name, e.prn): e
        for epoch in epochs
        for e in epoch.observations
    }


def test_the_observations_are_those_of_convbin(converted):
    path, date, folder = converted
    with path.open("rb") as file:
        tables = observation_tables(file, "log", EVERY, GpsTime.from_seconds(parse_time(date)))
        ours = by_key(epoch for table in tables for epoch in table.epochs())
    # convbin believes this receiver's wrong time of BeiDou, and we do not from the second epoch on.
    theirs = by_key(read_observations(folder / "obs", EVERY), beidou_late_s=14)
    first = min(ours)[0]
    theirs = {key: each for key, each in theirs.items() if key[0] != first}
    assert len(theirs) > 5000
    assert ours.keys() >= theirs.keys()
    for name, least in (("pseudorange_m", 0.001), ("phase_cycles", 0.002), ("cn0_dbhz", 0.25)):
        pairs = [(getattr(ours[key], name), getattr(each, name)) for key, each in theirs.items()]
        differences = np.array([a - b for a, b in pairs if b is not None])
        assert len(differences) > 5000
        assert np.abs(differences).max() <= least, name


def test_the_ephemerides_are_those_of_convbin(converted):
    path, date, folder = converted
    ours, theirs = (
        {(e.ephemeris.system, e.ephemeris.prn): e.ephemeris for e in file.data_sets}
        for file in (read_navigation(path, None, date), read_navigation(folder / "nav"))
    )
    assert ours.keys() == theirs.keys()
    assert len(ours) > 10
    for key, each in theirs.items():
        a, b = (
            satellite_state(e.to_record(), each.week, each.t_oe + 600) for e in (ours[key], each)
        )
        assert a["ecef_m"] == pytest.approx(b["ecef_m"], abs=0.001)
        assert a["clock_s"] == pytest.approx(b["clock_s"], abs=1e-12)


@pytest.mark.parametrize(("log", "system"), [*zip(LOGS, ("beidou", "glonass"), strict=True)])
def test_a_system_on_a_wrong_time_scale_stays_in_its_epoch(log, system):
    """The first dates BeiDou by GPS time. The second gets the leap seconds of 1024 weeks later."""
    near = GpsTime.from_seconds(parse_time("2012-10-14" if system == "beidou" else "2029-08-03"))
    with shared(f"data/logs/{log}").open("rb") as file:
        epochs = [e for own in observation_tables(file, log, EVERY, near) for e in own.epochs()]
    assert {later.time - each.time for each, later in itertools.pairwise(epochs)} == {1}
    for epoch in epochs[1:-1]:
        assert {each.signal.system for each in epoch.observations} >= {"gps", system}


def test_a_log_is_solved_by_itself():
    records = json_records("solve", shared("data/logs/testglo.rtcm3"), "--date", "2010-01-01")
    fixes = of_type(records, "fix")
    assert len(fixes) > 100
    assert fixes[0]["utc"].startswith("2009-12-18")
    assert fixes[-1]["prns"]["glonass"]


def test_a_false_preamble_costs_no_message():
    messages = [bytes([n]) * (2 + n) for n in range(40)]
    stream = b"".join(b"\xd3\x00\x50" + framed(each) for each in messages)
    framer = Framer()
    found = [e for n in range(0, len(stream), 7) for e in framer.push(stream[n : n + 7])]
    assert found + framer.push(b"", True) == messages


def test_messages_with_any_content_end_in_fixes_or_a_message(tmp_path):
    random = np.random.default_rng(0)
    messages = Framer().push(shared("data/logs/testglo.rtcm3").read_bytes())
    messages += Framer().push(shared("data/logs/GMSD7_20121014.rtcm3").read_bytes()[:20_000])
    spoiled = [e[: (cut := random.integers(2, len(e)))] + random.bytes(cut) for e in messages]
    (tmp_path / "log").write_bytes(b"".join(framed(each[:1023]) for each in spoiled))
    result = command("solve", tmp_path / "log")
    assert result.returncode in (0, 2, 3)
    assert b"Traceback" not in result.stderr
