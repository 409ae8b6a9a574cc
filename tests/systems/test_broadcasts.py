# SPDX-License-Identifier: GPL-3.0-or-later
import collections
import dataclasses
import math

import numpy as np
import pytest

import gnss_icd
from gnss_icd import algorithms
from gnss_icd.fec.bits import to_int, to_soft
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.effects import Effects, Fault
from gnss_icd.systems.gps.cnav.broadcast import CnavBroadcast
from gnss_icd.systems.gps.lnav.parity import decode_subframe
from support import of_type, shared, with_effects

# An hour before the end of a week.
START = int(parse_time("2026-01-03T23:00:00"))
GPS, NAVIC = load_constellation(None, "gps"), load_constellation(None, "navic")


def broadcast_of(message, constellation, prn):
    signal = next(each for each in SIGNALS.values() if each.message == message)
    return MESSAGES[message].broadcast(constellation, prn, signal)


def received(message, seconds, constellation=GPS, start=START, prn=5, **options):
    form = MESSAGES.find(message)
    step = options.get("message_s", 6 if message in ("lnav", "cnav") else 18)
    if message == "cnav":
        stream = CnavBroadcast(constellation, prn, **options).bits
    else:
        stream = form.encoded(broadcast_of(message, constellation, prn))
    reader, records = MessageReader(form, "2026-01-01"), []
    for number in range(start // step, (start + seconds) // step):
        fields = form.parse_frame(to_soft(stream(number * form.length, form.length)))
        new = reader.read({"prn": prn, "t": (number + 1) * step - start}, fields)
        assert new[0]["valid"]
        assert new[0]["tow"] == (number + 1) * step % 604800
        records += new
    return records


def longest_waits(records, topics):
    times = collections.defaultdict(lambda: [0])
    for record in of_type(records, "message"):
        for topic in topics(record["fields"].get("subframe3", record["fields"])):
            times[topic].append(record["t"])
    return {topic: max(np.diff([*each, records[-1]["t"]])) for topic, each in times.items()}


def cnav_topics(fields):
    yield fields.get("message_type", fields.get("page"))
    yield from (("reduced", each["prn"]) for each in fields.get("almanacs", ()))
    yield from [("almanac", fields["prn_a"])] if "prn_a" in fields else []
    yield from ["clock"] if "t_oc" in fields else []
    yield from [("grid", fields["region_id"])] if "region_id" in fields else []


def assert_within(waits, limits):
    assert {topic: waits[topic] for topic in limits if waits[topic] > limits[topic]} == {}


def for_each(topic, numbers, seconds):
    return {(topic, number): seconds for number in numbers}


def assert_true_orbits(records, constellation, count, start=START, prn=5):
    sets = of_type(records, "ephemeris")
    assert len(sets) >= count
    assert len({(each["week"], each["t_oe"]) for each in sets}) == len(sets)
    for record in sets:
        time = GpsTime.from_seconds(start + record["t"])
        assert ephemeris_in(record).covers(time)
        ours, truth = (
            e.state(time) for e in (ephemeris_in(record), constellation.data_set(prn, time))
        )
        assert np.linalg.norm(ours.position_m - truth.position_m) < 0.05
        assert ours.clock_s == pytest.approx(truth.clock_s, abs=1e-10)


def test_cnav_sends_every_type_within_its_interval_and_the_true_orbit():
    records = received("cnav", 7200)
    waits = longest_waits(records, cnav_topics)
    assert {*range(10, 16), *range(30, 38), 0, 40} <= waits.keys()
    limits = {10: 24, 11: 24, "clock": 24, 30: 144, 33: 144, 35: 144, 40: 144}
    limits |= {32: 900, 34: 900, 13: 900, 14: 900}
    limits |= for_each("reduced", GPS.prns, 600) | for_each("almanac", GPS.prns, 3600)
    assert_within(waits, limits)
    assert_true_orbits(records, GPS, 2)


def test_l2c_keeps_its_own_intervals_and_sends_the_group_delays_with_each_clock():
    records = received("cnav", 2 * 7200, message_s=12)
    limits = {10: 48, 11: 48, 30: 48, 33: 288, 35: 288, 40: 288, 32: 1800}
    limits |= for_each("reduced", GPS.prns, 1200) | for_each("almanac", GPS.prns, 7200)
    assert_within(longest_waits(records, cnav_topics), limits)
    assert_true_orbits(records, GPS, 2)


def test_the_2003_issue_keeps_its_own_intervals():
    waits = longest_waits(received("cnav", 1200, issue="2003"), cnav_topics)
    assert_within(waits, {1: 24, 2: 24, 3: 96, 4: 48, 5: 96} | for_each("almanac", GPS.prns, 576))


def test_cnav2_sends_every_page_and_the_true_orbit():
    records = received("cnav2", 7200)
    limits = dict.fromkeys(range(2, 9), 720) | {1: 36}
    limits |= for_each("reduced", GPS.prns, 720) | for_each("almanac", GPS.prns, 3600)
    assert_within(longest_waits(records, cnav_topics), limits)
    assert_true_orbits(records, GPS, 2)


def test_navic_sends_every_type_within_its_interval_and_the_true_orbit():
    records = received("navic-l1", 7200, NAVIC)
    limits = {10: 600, 17: 1200, 0: 576}
    limits |= for_each("grid", range(6), 300) | for_each("almanac", NAVIC.prns, 3600)
    assert_within(longest_waits(records, cnav_topics), limits)
    assert_true_orbits(records, NAVIC, 2)
    assert records[0]["fields"]["subframe2"]["week"] == START // 604800 - 1024


def test_real_orbits_go_out_as_cnav2_with_a_new_t_oe_for_each_upload():
    constellation = load_constellation(shared("data/rinex/brdc0010.22n"), "gps")
    start = int(parse_time("2022-01-01T08:00:00"))
    assert_true_orbits(received("cnav2", 18000, constellation, start), constellation, 3, start)


def test_the_almanacs_place_their_satellites():
    time = GpsTime.from_seconds(START)
    pages = [each["fields"] for each in of_type(received("cnav", 144), "message")]
    midi, reduced = (next(e for e in pages if e["message_type"] == kind) for kind in (37, 12))
    packet = reduced["almanacs"][0]
    cases = [
        (midi["prn_a"], midi | {"i0": 0.3 * math.pi + midi["delta_i"]}, 2e4),
        (
            packet["prn"],
            reduced | packet | {
                "sqrt_a": math.sqrt(26_559_710 + packet["delta_a"]),
                "e": 0, "omega": 0, "m0": packet["phi0"], "i0": math.radians(55),
                "omega_dot": -2.6e-9 * math.pi,
            },
            2e6,
        ),
    ]  # fmt: skip
    for prn, fields, limit_m in cases:
        truth = GPS.data_set(prn, time)
        names = ("sqrt_a", "e", "m0", "omega0", "i0", "omega", "omega_dot")
        terms = {name: fields[name] for name in names} | {"delta_n": 0, "i_dot": 0}
        orbit = dataclasses.replace(truth, week=fields["wn_a"], t_oe=fields["t_oa"], **terms)
        assert np.linalg.norm(orbit.state(time).position_m - truth.state(time).position_m) < limit_m


@pytest.mark.parametrize("date", ["2000-01-01", "2026-06-01", "2090-01-01"])
def test_navic_stays_over_india(date):
    delhi = Place(28.6, 77.2, 200)
    for hour in range(0, 24, 3):
        time = GpsTime.from_seconds(parse_time(date) + 3600 * hour)
        positions = [NAVIC.data_set(prn, time).state(time).position_m for prn in NAVIC.prns]
        assert min(delhi.look_angles(each - delhi.ecef_m)[1] for each in positions) > 0.2
        assert Place.from_ecef(positions[2]).lon_deg == pytest.approx(83, abs=0.5)


@pytest.mark.parametrize(("message", "seconds"), [("lnav", 750), ("cnav", 576), ("cnav2", 720)])
def test_qzss_sends_its_own_orbits_and_almanacs(message, seconds):
    qzss = load_constellation(None, "qzss")
    start = START + 3600 - seconds // 36 * 18
    records = received(message, seconds, qzss, start, prn=195)
    assert_true_orbits(records, qzss, 2, start, prn=195)
    almanacs = {
        (each["kind"], each["prn"]): each
        for record in of_type(records, "message")
        for fields in [record["fields"].get("subframe3", record["fields"])]
        for each in algorithms.almanacs(message, fields, 2399 + (record["tow"] < 1e5), 195)
    }
    kinds = {"full": 10e3} if message == "lnav" else {"midi": 100e3, "reduced": 6000e3}
    assert almanacs.keys() == {(kind, prn) for kind in kinds for prn in qzss.prns}
    time = GpsTime.from_seconds(start)
    for (kind, prn), each in almanacs.items():
        coarse_m = algorithms.satellite_state(each, time.week, time.tow)["ecef_m"]
        assert math.dist(coarse_m, qzss.data_set(prn, time).state(time).position_m) < kinds[kind]


def default_data(message, system="gps"):
    """The first message of a satellite that cannot make its own."""
    effects = Effects(fault=[Fault(kind="default-data")])
    start, plain = GpsTime.from_seconds(START), load_constellation(None, system)
    broadcast = broadcast_of(message, with_effects(plain, start, effects), 5)
    if message in ("lnav", "cnav"):
        return broadcast(START // 6 * 300, 300)
    return MESSAGES[message].encoded(broadcast)(START // 18 * 1800, 1800)


def test_default_data_is_what_each_document_prescribes():
    lnav = default_data("lnav")
    assert list(lnav[60:]) == [1, 0] * 119 + [0, 0]
    assert decode_subframe(to_int(lnav))[1] == [True] * 2 + [False] * 8
    cnav = default_data("cnav")
    assert gnss_icd.parse_message("cnav", cnav)["message_type"] == 0
    assert list(cnav[38:276]) == [1, 0] * 119
    default = {"default": True}
    cnav2 = gnss_icd.parse_message("cnav2", default_data("cnav2"))
    assert cnav2 == {"toi": 0b111111111, "subframe2": default, "subframe3": default}
    navic = gnss_icd.parse_message("navic-l1", default_data("navic-l1", "navic"))
    assert navic["subframe2"]["idle"] and navic["subframe2"]["alert"]
    assert navic["subframe3"]["invalid"]
