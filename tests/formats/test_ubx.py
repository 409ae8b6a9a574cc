# SPDX-License-Identifier: GPL-3.0-or-later
"""u-blox logs, against RTKLIB's reading of them."""

import gzip
import subprocess

import numpy as np
import pytest

import sample_files
from gnss_icd import InputError, arrays
from gnss_icd.formats.logs.frame_sources import frames_in
from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.catalog import find_signals
from support import HANG_S, command, json_records, logged_frames, of_type, pyubx2, shared

NAV = "data/rinex-more/f9p-2024-033.nav"
PRNS = share_prns(find_signals("gps-l1ca,galileo-e1,gps-l2c"), None)
TIME = GpsTime(2299, 491700.0)


@pytest.fixture(scope="module")
def log():
    pyubx2()
    return shared("data/frames-more/f9p-2024-033.ubx")


@pytest.fixture(scope="module")
def short_log(log, tmp_path_factory):
    """The first five minutes or so, ending within a message."""
    (path := tmp_path_factory.mktemp("ubx") / "short.ubx").write_bytes(log.read_bytes()[:200_003])
    return path


def frames(path, message=None):
    with open_unpacked(path) as file:
        found = frames_in(file, "log", MESSAGES.get(message or ""))
        return [(own.name, e.prn, e.bits.tobytes()) for own, e in found]


@pytest.mark.slow
def test_the_orbits_and_the_ionosphere_are_rtklibs(log):
    ours, theirs = read_navigation(log), read_navigation(shared(NAV))

    def by_key(navigation, message):
        sets = (each.ephemeris for each in navigation.data_sets)
        return {(e.prn, e.reference_time): e for e in sets if e.message == message}

    assert by_key(ours, "lnav").keys() == by_key(theirs, "lnav").keys()
    for key, expected in by_key(theirs, "lnav").items():
        own, wanted = (e.state(key[1] + 900) for e in (by_key(ours, "lnav")[key], expected))
        assert own.position_m == pytest.approx(wanted.position_m, abs=1e-3)
        assert own.clock_s == pytest.approx(wanted.clock_s, abs=1e-13)
    assert ours.ionosphere_at(TIME, "gps").terms == pytest.approx(
        theirs.ionosphere_at(TIME, "gps").terms, rel=1e-3
    )
    # RTKLIB read BeiDou's D1, which is another message of the same satellites.
    compared, bcnav2 = 0, by_key(ours, "bcnav2")
    for each in (e.ephemeris for e in theirs.data_sets if e.ephemeris.system == "beidou"):
        if own := bcnav2.get((each.prn, each.reference_time)):
            time, compared = each.reference_time, compared + 1
            assert np.linalg.norm(own.state(time).position_m - each.state(time).position_m) < 3
    assert compared >= 6
    assert len(by_key(ours, "inav")) > 20


@pytest.mark.slow
def test_every_frame_is_decoded_and_valid(log):
    summary = json_records("decode", log)[-1]
    # pyubx2 counts these in the log, of LNAV, I/NAV, B-CNAV2, GLONASS, D1 and D2.
    assert summary["messages"] == summary["valid"] == 4040 + 10284 + 6403 + 9434 + 4263 + 4556


def test_beidous_frames_are_those_of_the_text_log(log):
    lines = shared("data/frames-more/beidou-bcnav2-2024-033.txt").read_text().splitlines()
    listed = [each.split() for each in lines if not each.startswith("#")]
    found = [(prn, np.packbits([*bits]).tobytes().hex()) for _, prn, bits in frames(log, "bcnav2")]
    assert found == [(int(each[0]), each[3].lower()) for each in listed]


def test_the_simulator_flies_a_logs_orbits(short_log):
    scene, truths = {"start": "2024-02-02T16:40:00", "position": (41.4, 2.2, 50)}, ([], [])
    for nav, truth in zip((short_log, shared(NAV)), truths, strict=True):
        arrays.simulate(duration_s=0.01, nav=nav, truth=truth, **scene)
    ours, theirs = ({e["prn"]: e["range_m"] for e in each[0]["satellites"]} for each in truths)
    assert len(ours) >= 6
    assert ours == pytest.approx({prn: theirs[prn] for prn in ours}, abs=1e-3)


def test_nmea_rtcm_packing_and_damage_around_the_messages_lose_no_other_frame(
    short_log, tmp_path, caplog
):
    raws = [
        raw for raw, _ in pyubx2().UBXReader(short_log.open("rb"), parsing=False, quitonerror=0)
    ]
    between = b"$GNTXT,01,01,02,u-blox*4E\r\n", b"\xd3\0\0\x47\xea\x4b", b"$G\xff\xfe\n", b"junk"
    spoilt = raws[0][:-1] + bytes([raws[0][-1] ^ 1])
    data = b"".join(between[n % 4] + raw for n, raw in enumerate([spoilt, *raws]))
    (tmp_path / "log.gz").write_bytes(gzip.compress(data))
    assert frames(tmp_path / "log.gz") == frames(short_log)
    assert "1 damaged messages" in caplog.text


@pytest.mark.parametrize(
    ("name", "length", "message", "gnss_id", "sig_id"),
    [
        ("gps-cnav-2025-046.txt", 300, "cnav", 0, 0),
        ("gps-cnav-2025-046.txt", 300, "cnav", 0, 4),
        ("../frames-more/galileo-fnav-2025-046.txt", 244, "fnav", 2, 3),
        ("../frames-more/sbas-l1-2023-308.txt", 250, "sbas", 1, 0),
    ],
)
def test_the_other_frames_lie_in_whole_words(tmp_path, name, length, message, gnss_id, sig_id):
    _, _, prn, bits = next(logged_frames(name, length))
    words = np.packbits(np.pad(bits, (0, -length % 32))).view(">u4").tolist()
    fields = {f"dwrd_{n:02}": each for n, each in enumerate(words, start=1)}
    ids = {"gnssId": gnss_id, "svId": prn, "sigId": sig_id, "numWords": len(words)}
    data = pyubx2().UBXMessage("RXM", "RXM-SFRBX", 0, **ids, **fields).serialize()
    (tmp_path / "log").write_bytes(data)
    assert frames(tmp_path / "log") == [(message, prn, bits.tobytes())]


def test_a_time_that_rounds_to_the_weeks_end_is_in_the_next_week(tmp_path):
    epoch = sample_files.rawx(GpsTime(2299, 604799.999), [{}])
    sbas = pyubx2().UBXMessage("RXM", "RXM-SFRBX", 0, gnssId=1, svId=123, numWords=8)
    (tmp_path / "log").write_bytes(epoch + sbas.serialize())
    with open_unpacked(tmp_path / "log") as file:
        assert [(e.week, e.tow) for _, e in frames_in(file, "log", None)] == [(2300, 0)]


def test_measurements_are_read_as_rtklib_reads_them(tmp_path):
    def epoch(n):
        moving = {"prMes": 2.1e7 + n, "cpMes": 1.1e8 + 5 * n, "doMes": -5.25}
        rows = [
            moving | {"locktime": 1000 * (n % 3 + 1)},
            moving | {"svId": 7, "cpValid": 0, "cno": 30},
            moving | {"svId": 9, "halfCyc": int(n > 1), "subHalfCyc": int(n > 3)},
            moving | {"svId": 9, "sigId": 3},
            moving | {"svId": 2, "gnssId": 5},
            moving | {"svId": 11, "gnssId": 2},
            moving | {"svId": 12, "prValid": 0, "cpValid": 0},
            moving | {"svId": 3, "gnssId": 6},
        ]
        return sample_files.rawx(TIME + n, rows)

    (log := tmp_path / "a.ubx").write_bytes(b"".join(map(epoch, range(6))))
    convbin = ["convbin", "-v", "3.04", "-od", "-os", "-f", "2", "-o", tmp_path / "a.obs", log]
    subprocess.run(convbin, check=True, capture_output=True, timeout=HANG_S)
    # RTKLIB flags a slip on every first epoch.
    ours, theirs = (list(read_observations(e, PRNS))[1:] for e in (log, tmp_path / "a.obs"))
    assert len(ours) == 5
    for own, expected in zip(ours, theirs, strict=True):
        assert own.time == expected.time
        assert set(own.observations) == set(expected.observations)
        assert len(own.observations) == 6


def test_solve_needs_nothing_but_the_log(short_log, tmp_path):
    truth, position = [], (41.4, 2.2, 50)
    scene = {"start": "2024-02-02T16:36:00", "position": position, "nav": shared(NAV)}
    arrays.simulate("gps-l1ca", 2e6, 2, truth=truth, ionosphere=False, **scene)
    epochs = [
        sample_files.rawx(
            GpsTime(each["week"], each["tow"]),
            [
                {
                    "svId": e["prn"],
                    "prMes": e["pseudorange_m"],
                    "doMes": e["doppler_hz"],
                    "cpValid": 0,
                }
                for e in each["satellites"]
            ],
        )
        for each in truth
    ]
    (tmp_path / "a.ubx").write_bytes(b"".join(epochs) + short_log.read_bytes())
    fixes = of_type(json_records("solve", tmp_path / "a.ubx", "--iono", "off"), "fix")
    assert [e["ecef_m"] for e in fixes] == [pytest.approx(e["ecef_m"], abs=0.05) for e in truth]


def test_what_a_log_lacks_is_named(short_log, tmp_path):
    assert b"must log UBX-RXM-RAWX" in command("solve", short_log).stderr
    assert b"only of " in command("decode", short_log, "--message", "cnav").stderr
    assert b"needs --message" in command("decode", __file__).stderr
    assert b"required: NAV" in command("solve", __file__).stderr
    (tmp_path / "a.ubx").write_bytes(sample_files.rawx(TIME, [{"gnssId": 6}]))
    with pytest.raises(InputError, match="must log UBX-RXM-SFRBX"):
        read_navigation(tmp_path / "a.ubx")
    with pytest.raises(InputError, match="no pseudoranges of gps-l1ca"):
        list(read_observations(tmp_path / "a.ubx", PRNS))


def test_a_packed_log_has_the_limit_of_all_packed_files(tmp_path):
    data = sample_files.ubx(b"\x01\x07", bytes(60_000))
    (tmp_path / "a.gz").write_bytes(gzip.compress(data * 500))
    with pytest.raises(InputError, match="limit"):
        read_navigation(tmp_path / "a.gz")
