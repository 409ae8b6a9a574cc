# SPDX-License-Identifier: GPL-3.0-or-later
import collections
import dataclasses
import itertools

import numpy as np
import pytest

import gnss_icd
import gnss_icd.testing
from gnss_icd import algorithms, arrays
from gnss_icd.fec.coding_stage import decode_all, encode_all
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.systems.glonass import strings
from gnss_icd.systems.glonass.ephemeris import GlonassEphemeris
from support import awgn, json_records, of_type, shared

MESSAGE, BUILT_IN = MESSAGES["glonass"], load_constellation(None, "glonass")
L2_RECORDING = "data/sky/NT1065_GLONASS_L2_20160831_6625k.ci8"
L2_CHANNELS = {-4: 0.0756, -3: 0.1647, -1: 0.6702, 0: 0.2027, 4: 0.8187, 5: 0.4068}
# Two seconds before a frame.
START = "2026-01-01T02:03:46"


def at(text):
    return GpsTime.from_seconds(parse_time(text))


def read(prn, start, count, heard_as=104, skipped=()):
    """The records of so many strings, from one that begins at `start`."""
    symbols = MESSAGE.encoded(MESSAGE.broadcast(BUILT_IN, prn, SIGNALS["glonass-l1"]))
    reader, first, records = MessageReader(MESSAGE), int(100 * parse_time(start)), []
    for n in (each for each in range(count) if each not in skipped):
        pdu = decode_all(MESSAGE.decodings, symbols(first + 200 * n, 200))
        origin = {"prn": heard_as, "channel": heard_as - 100, "t": 2.0 * n + 2}
        records += reader.read(origin, MESSAGE.parse_decoded(pdu))
    return records


def test_a_real_days_data_sets_meet_when_they_are_integrated():
    file = read_navigation(shared("data/rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz"))
    sets = collections.defaultdict(list)
    for each in file.sets_of("glonass", "glonass"):
        sets[each.ephemeris.prn].append(each.ephemeris)
    pairs = [
        (a, b)
        for own in sets.values()
        for a, b in itertools.pairwise(own)
        if b.reference_time - a.reference_time == 1800
    ]
    gaps_m = [gap_m(a, b, a.reference_time + 900) for a, b in pairs]
    assert len(gaps_m) > 1000
    assert np.median(gaps_m) < 1.2
    assert np.percentile(gaps_m, 99) < 4
    assert max(gap_m(own[0], own[-1], own[-1].reference_time) for own in sets.values()) < 15e3


def test_the_built_in_data_sets_join_up():
    time = at("2031-05-06T07:30:00Z")
    for prn in BUILT_IN.prns:
        before, after = (BUILT_IN.data_set(prn, time + each) for each in (-1, 1))
        assert after.reference_time - before.reference_time == 1800
        assert gap_m(before, after, time) < 2


def test_the_check_bits_are_those_of_table_4_13():
    bits = gnss_icd.build_message("glonass", {"string": 0, "bits": "5a17c3e9b24d6f8071"})[::-1]
    first = [9, 10, 12, 13, 15, 17, 19, *range(20, 35, 2), *range(35, 66, 2), *range(66, 85, 2)]
    assert bits[0] == sum(bits[n - 1] for n in first) % 2
    assert bits[6] == sum(bits[65:]) % 2
    assert sum(bits) % 2 == 0


@pytest.mark.parametrize(("esn0_db", "least"), [(1, 0), (3, 0), (6, 980)])
def test_a_noisy_string_is_right_or_refused(esn0_db, least):
    """The relative code turns two errors into four, of which many pass the Hamming code."""
    bits = strings.build({"string": 0, "bits": "5a17c3e9b24d6f8071"})
    sent = encode_all(strings.CODINGS, bits)
    pdus = [decode_all(MESSAGE.decodings, awgn(sent, esn0_db, seed)) for seed in range(1000)]
    taken = [each["payload"] for each in pdus if each["valid"]]
    assert len(taken) >= least
    assert all(np.array_equal(each, bits) for each in taken)


@pytest.mark.parametrize(
    "start",
    [
        "2016-06-01T10:00:00Z",  # 17 leap seconds
        "2027-12-31T20:59:30Z",  # four years end in Moscow
        "2026-01-03T23:59:30Z",  # and a GPS week
    ],
)
def test_the_strings_give_gps_time_the_slot_and_the_data_set(start):
    records = read(17, start, 21)
    messages = of_type(records, "message")
    assert [each["satellite"] for each in messages[2:5]] == ["R+4", "R17", "R17"]
    timed = {each["t"]: each["tow"] for each in messages if "tow" in each}
    assert timed == {t: (at(start) + t).tow for t in (10, 32, 40)}
    for record in of_type(records, "ephemeris"):
        sent = BUILT_IN.data_set(17, at(start) + (record["t"] - 7))
        assert GlonassEphemeris.from_fields(record).is_same_set(sent)
    assert len(of_type(records, "ephemeris")) == 1 + start.endswith("59:30Z")


def test_strings_without_the_years_take_them_from_the_date():
    reader = MessageReader(MESSAGE, date="2021-06-01")
    for each in of_type(read(17, "2022-03-04T05:06:00Z", 5), "message"):
        fields = each["fields"] | ({"n4": 0} if "n4" in each["fields"] else {})
        *_, last = reader.read({"prn": 17, "t": each["t"]}, fields)
    assert GlonassEphemeris.from_fields(last).reference_time == at("2022-03-04T05:15:00Z")


def test_the_doctor_and_the_plots_work_on_frequency_channels(tmp_path):
    flags = [shared(L2_RECORDING), "--format=ci8", "--center=1246e6", "--signals=glonass-l2"]
    assert json_records("doctor", *flags, "--rate=6.625e6")[-1]["findings"] == 0
    assert (
        "--conjugate"
        in json_records("doctor", *flags, "--rate=6.625e6", "--conjugate")[-1]["diagnosis"]
    )
    json_records("acquire", *flags, "--rate=6.625e6", "--plot", tmp_path / "plot.png")
    assert (tmp_path / "plot.png").stat().st_size > 10_000


def test_strings_of_two_frames_give_no_data_set_and_no_time():
    records = read(17, "2026-01-01T01:59:30Z", 20, skipped=range(2, 17))
    assert [(e["type"], e.get("tow")) for e in records] == [("message", None)] * 5


def test_the_broadcast_almanacs_find_every_satellite():
    time, records = at("2026-01-01T12:00:00Z"), read(17, "2026-01-01T12:00:00Z", 75)
    joined = [each for record in records for each in record.get("joined", ())]
    almanacs = [each for part in joined for each in MESSAGE.facts(17, part, time)]
    assert [each.prn for each in almanacs] == [*range(1, 25)]
    assert max(gap_m(e, BUILT_IN.data_set(e.prn, time), time) for e in almanacs) < 8e3
    assert joined[-1]["kp"] == 0
    assert [each.get("kp") for each in read(17, "2016-12-01T12:02:00Z", 14)[-1]["joined"]] == [1]


def test_pz_90_02_is_moved_onto_the_itrf():
    own = BUILT_IN.data_set(1, at("2010-01-01"))
    later = dataclasses.replace(own, week=own.week + 500)
    shift_m = np.subtract(*(e.state(e.reference_time).position_m for e in (own, later)))
    assert shift_m == pytest.approx((-0.36, 0.08, 0.18))


def test_l2_leaves_later_by_delta_tau():
    record = BUILT_IN.data_set(1, at(START)).to_record() | {"delta_tau_n": 5e-9}
    assert [algorithms.group_delay_s(record, each) for each in ("l1", "l2")] == [0, 5e-9]


def test_the_real_channels_are_found_and_held_in_phase_lock():
    flags = [
        "--format",
        "ci8",
        "--rate",
        "6.625e6",
        "--center",
        "1246e6",
        "--signals",
        "glonass-l2",
    ]
    found = of_type(json_records("acquire", shared(L2_RECORDING), *flags), "acquisition")
    assert {(each["prn"], each["satellite"]) for each in found} == {(None, None)}
    delays_ms = {e["channel"]: 1000 * e["code_delay_s"] for e in found if e["cn0_dbhz"] > 38}
    assert delays_ms == pytest.approx(L2_CHANNELS, abs=2e-4)
    samples = np.fromfile(shared(L2_RECORDING), np.int8).astype("f4").view("c8")
    tracks = arrays.receive(samples, "glonass-l2", 6.625e6, center_hz=1246e6).tracks
    assert {each.channel for each in tracks if each.phase_locked[-1]} >= L2_CHANNELS.keys()


def test_a_narrow_band_takes_the_channels_that_it_holds():
    result = gnss_icd.testing.loopback(
        signals="glonass-l1", sample_rate=4e6, center_hz=1603.4e6, start=START, duration_s=15
    )
    result.assert_fix(within_m=5, by_s=13)
    assert {each["channel"] for each in of_type(result.records, "acquisition")} <= {*range(6)}
    sky = {(each["satellite"], each["channel"]) for each in result.fixes[-1]["sky"]}
    assert sky <= {(e["satellite"], e["channel"]) for e in result.truths[-1]["satellites"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    "scene",
    [
        {"start": "2016-12-31T23:59:26Z", "duration_s": 60},
        {
            "start": "2026-03-09T05:00:16",
            "duration_s": 16,
            "nav": "data/rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz",
        },
    ],
)
def test_it_fixes_across_a_leap_second_and_on_real_orbits(scene):
    scene = scene | ({"nav": shared(scene["nav"])} if "nav" in scene else {})
    quiet = {"ionosphere": False}
    result = gnss_icd.testing.loopback(
        signals="glonass-l1", sample_rate=10e6, receiver=quiet, **quiet, **scene
    )
    result.assert_fix(within_m=3, by_s=15)
    assert abs(result.errors("tow") + 604800 * result.errors("week")).max() < 1e-7
    assert result.fixes[-1]["utc"][:19] == result.truths[-1]["utc"][:19]
