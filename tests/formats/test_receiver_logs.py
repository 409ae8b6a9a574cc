# SPDX-License-Identifier: GPL-3.0-or-later
"""The real frames and measurements in u-blox and Septentrio logs, beside RTKLIB's reading."""

import collections
import functools
import re
import subprocess

import numpy as np
import pytest

from gnss_icd.fec.bits import to_hard
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.catalog import find_signals
from gnss_icd.systems.beidou import bcnav1, bcnav3
from support import HANG_S, command, json_records, of_type, pyubx2, shared

F9P, OXFORD = "frames-more/f9p-2024-033.ubx", "logs/oxford-COM6_211122_123733.ubx"
X20, B2B = "logs/x20-walk-gnss_1730.ubx", "logs/20230819-081730hasbds.sbf"
STATION, STATION_M = "ppp/G5P3162a_15m.sbf", (-3961905.205, 3348992.802, 3698212.479)
NEWER = "glonass", "d1", "d2", "bcnav1", "bcnav3", "navic-l5"
pytestmark = pytest.mark.xdist_group("logs")


@functools.cache
def read(name):
    pyubx2()
    with open_unpacked(shared(f"data/{name}")) as file:
        frames = [each for each in frames_in(file, name, None) if each[0].name in NEWER]
    return [(*each, records) for each, records in zip(frames, decoded(frames), strict=True)]


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        (F9P, {"glonass": 9434, "d1": 4263, "d2": 4556}),
        (OXFORD, {"glonass": 2660, "d1": 670}),
        (X20, {"d1": 153, "bcnav1": 51 + 32}),
        (B2B, {"bcnav3": 310}),
        ("logs/pysbf2-x5-rawnav.sbf", {"glonass": 1, "d2": 1, "navic-l5": 1}),
    ],
)
def test_every_real_frame_is_valid_and_builds_again(name, counts):
    assert collections.Counter(message.name for message, *_ in read(name)) == counts
    for message, frame, (record, *_) in read(name):
        assert record["valid"]
        if message.name == "bcnav1":
            ((part, fields),) = record["fields"].items()
            built = bcnav1.SUBFRAMES[part].build(fields)
            assert np.array_equal(built, to_hard(frame.bits[frame.bits != 0]))
        else:
            assert np.array_equal(message.build_frame(record["fields"]), frame.bits)


def test_real_frames_give_the_logs_time_and_almanacs_that_agree_with_the_ephemerides():
    sets = {e["satellite"]: ephemeris_in(e) for *_, records in read(F9P) for e in records[1:]}
    gaps_m = {}
    for message, frame, (record, *_) in read(F9P):
        assert frame.tow - record["tow"] in ((0,) if message.name == "glonass" else (0, 14))
        time = GpsTime(frame.week, frame.tow)
        for fact in (e for p in record.get("joined", ()) for e in message.facts(0, p, time)):
            if own := sets.get(str(fact.satellite)):
                gaps_m[message.name, own.prn] = gap_m(fact, own, own.reference_time)
    assert {message for message, _ in gaps_m} == {"glonass", "d1", "d2"}
    assert ("d1", 44) in gaps_m
    assert max(gaps_m.values()) < 6e3


def test_real_bcnav3_gives_whole_orbits():
    sets = [ephemeris_in(e) for *_, records in read(B2B) for e in records[1:]]
    assert len(sets) == 7
    for each in sets:
        radius_m = np.linalg.norm(each.state(each.reference_time).position_m)
        assert radius_m == pytest.approx(27906e3 if each.sat_type == 3 else 42162e3, rel=0.005)
        assert each.reference_time == GpsTime(2275, 547214)


def test_real_b2b_symbols_are_our_codewords():
    data = shared(f"data/{B2B}").read_bytes()
    starts = [each.start() for each in re.finditer(rb"\$@..\x92.\x90\0", data, re.S)]
    assert len(starts) == 310
    for start in starts[::10]:
        symbols = np.unpackbits(np.frombuffer(data, "<u4", 31, start + 20).byteswap().view("u1"))
        assert np.array_equal(bcnav3.CODINGS[0].encode(symbols[:498])[16:], symbols[:984])


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("convbin")
    flags = ["-v", "3.04", "-od", "-os", "-f", "5", "-o", "obs", "-n", "nav"]
    flags = ["convbin", "-r", "ubx", *flags, shared(f"data/{OXFORD}")]
    subprocess.run(flags, cwd=folder, capture_output=True, check=True, timeout=HANG_S)
    return folder


@pytest.mark.parametrize(("log", "message"), [(OXFORD, "glonass"), (OXFORD, "d1"), (F9P, "d2")])
def test_the_ephemerides_are_convbins(converted, log, message):
    nav = converted / "nav" if log == OXFORD else shared("data/rinex-more/f9p-2024-033.nav")
    theirs = [e.ephemeris for e in read_navigation(nav).data_sets if e.ephemeris.message == message]
    ours = {
        (e["prn"], e["t_oe"]): e
        for *_, records in read(log)
        for e in records[1:]
        if e["message"] == message
    }
    assert ours.keys() >= {(each.prn, each.t_oe) for each in theirs} != set()
    # RINEX 3.04 has no place for these.
    absent = {"delta_tau_n", "status_flags", "ura_index"} if message == "glonass" else set()
    for each in theirs:
        wanted = {k: v for k, v in each.to_fields().items() if k not in absent}
        own = {name: ours[each.prn, each.t_oe][name] for name in wanted}
        assert own == pytest.approx(wanted, rel=1e-10, abs=1e-22)


def test_the_measurements_are_convbins(converted):
    names = "glonass-l1,glonass-l2,beidou-b1i,beidou-b2i,galileo-e5b"
    prns = {each: each.prns for each in find_signals(names)}
    ours, theirs = (
        {
            (round(epoch.time.tow, 2), e.signal.name, e.prn): e
            for epoch in epochs
            for e in epoch.observations
        }
        for epochs in (
            read_observations(e, prns) for e in (shared(f"data/{OXFORD}"), converted / "obs")
        )
    )
    assert {name for _, name, _ in theirs} == {*names.split(",")}
    for key, expected in theirs.items():
        assert ours[key].channel == expected.channel
        assert ours[key].pseudorange_m == pytest.approx(expected.pseudorange_m, abs=1e-3)
        assert ours[key].doppler_hz == pytest.approx(expected.doppler_hz, abs=1e-3)


@pytest.mark.parametrize("version", [3, 4])
def test_the_ephemerides_come_back_from_our_rinex(tmp_path, version):
    for log in (OXFORD, B2B)[: version - 2]:
        flags = ["--rinex-nav", tmp_path / "nav", "--rinex-version", version]
        assert command("decode", shared(f"data/{log}"), *flags).returncode == 0
        file = read_navigation(tmp_path / "nav")
        filed = {
            (e.ephemeris.satellite, e.ephemeris.t_oe, e.ephemeris.message): e
            for e in file.data_sets
        }
        for own in (ephemeris_in(e) for *_, records in read(log) for e in records[1:]):
            back = filed[own.satellite, own.t_oe, own.message].ephemeris
            assert gap_m(own, back, own.reference_time + 600) < 1e-3
            assert (back.frequency_channel, back.health) == (own.frequency_channel, own.health)
            assert version == 3 or back.delays() == pytest.approx(own.delays(), abs=1e-14)
        assert "beidou" in file.ionospheres


def test_an_sbf_logs_phases_and_dopplers_agree_on_every_signal():
    prns = {each: each.prns for each in find_signals("all")}
    epochs = read_observations(shared(f"data/{STATION}"), prns)
    first, second = ({(e.signal, e.prn): e for e in next(epochs).observations} for _ in range(2))
    assert len({signal for signal, _ in first}) >= 10
    for key in first.keys() & second.keys():
        before, after = first[key], second[key]
        if before.phase_cycles and after.phase_cycles:
            cycles = before.phase_cycles - after.phase_cycles
            is_noisy = before.signal.name == "galileo-e6" and before.cn0_dbhz < 35
            mean_hz = (before.doppler_hz + after.doppler_hz) / 2
            assert cycles == pytest.approx(mean_hz, abs=1 if is_noisy else 0.5)


@pytest.mark.slow
def test_solve_needs_nothing_but_an_sbf_log():
    signals = "gps-l1ca,galileo-e1,galileo-e5b,gps-l2c"
    fixes = of_type(json_records("solve", shared(f"data/{STATION}"), "--signals", signals), "fix")
    assert len(fixes) == 900
    assert np.linalg.norm(np.array([e["ecef_m"] for e in fixes]) - STATION_M, axis=1).max() < 5


def test_a_damaged_sbf_log_loses_only_its_damaged_blocks(tmp_path):
    data = bytearray(shared(f"data/{B2B}").read_bytes())
    blocks = [n for n in range(len(data)) if data[n : n + 2] == b"$@" and data[n + 6] == 144]
    data[blocks[5] + 50] ^= 1
    data[blocks[9] + 6] = 7
    (tmp_path / "log").write_bytes(b"$GPGGA,1*00\r\n" + data[3:-7])
    result = command("decode", tmp_path / "log", text=True)
    assert int(result.stdout.splitlines()[-1].split()[0]) in range(306 + 186, 309 + 186)
    assert "damaged blocks, which are left out" in result.stderr
    assert "must log MeasEpoch" in command("solve", tmp_path / "log", text=True).stderr
