# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses

import pytest

from gnss_icd import build_message, parse_message
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.health import HealthMonitor
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.pvt.selection import objection
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.signals.description import SIGNALS
from support import json_records, logged_frames, of_type, shared

SIGNAL_OF = {"lnav": SIGNALS["gps-l1ca"], "cnav": SIGNALS["gps-l5"]}
STRONG = {"prn": 1, "cn0_dbhz": 45, "lock_time_s": 1000}


def real(message, name=None):
    frames = list(logged_frames(name or f"gps-{message}-2025-046.txt", 300))
    return [parse_message(message, bits) for _, _, prn, bits in frames if prn == frames[0][2]]


def verdicts(message, series, tracked=STRONG, **failure):
    monitor, found, signal = HealthMonitor(), [], SIGNAL_OF[message]
    for n, fields in enumerate(series):
        monitor.add({"message": message, "prn": 1, "t": 6 * n, "fields": fields or {}, **failure})
        found.append(monitor.alarm(signal, tracked, 6 * n) or monitor.warning(signal, 1))
    return found


@pytest.mark.parametrize(
    "name",
    [
        "gps-lnav-2024-305",
        "gps-lnav-2025-046",
        "gps-cnav-2024-305",
        "gps-cnav-2025-046",
        "qzss-cnav-2024-305",
    ],
)
def test_an_hour_of_real_frames_with_its_cutovers_raises_nothing(name):
    message = name.split("-")[1]
    monitor, reader = HealthMonitor(), MessageReader(MESSAGES.find(message))
    for week, _, prn, bits in logged_frames(f"{name}.txt", 300):
        monitor.add(reader.read({"prn": prn, "week": week}, parse_message(message, bits))[0])
        assert monitor.alarm(SIGNAL_OF[message], STRONG | {"prn": prn}, 0) is None
        assert monitor.warning(SIGNAL_OF[message], prn) is None


def test_five_failed_crcs_are_an_alarm_until_five_messages_are_good():
    good = real("cnav")
    found = verdicts("cnav", [good[0], *[None] * 5, *good[6:12]])
    assert found == [None] * 5 + ["5 messages in a row have failed their CRC"] * 5 + [None] * 2


@pytest.mark.parametrize("tracked", [{"cn0_dbhz": 28}, {"lock_time_s": 3}])
def test_failed_checks_on_a_weak_or_broken_signal_are_not_the_satellites(tracked):
    assert verdicts("cnav", [None] * 6, STRONG | tracked) == [None] * 6


@pytest.mark.parametrize(("words", "cause"), [(0, "preamble"), (4, None), (5, "parity")])
def test_lnav_counts_words(words, cause):
    (found,) = verdicts("lnav", [None], failed_words=words)
    assert cause in found if cause else found is None


@pytest.mark.parametrize(
    ("message", "key", "kind", "term"),
    [
        ("lnav", "subframe", 2, "iode"),
        ("cnav", "message_type", 11, "t_oe"),
        ("cnav", "message_type", 10, "t_op"),
    ],
)
def test_parts_that_go_on_differing_are_an_alarm(message, key, kind, term):
    series = [e | {term: 0} if e[key] == kind else e for e in real(message)[:15]]
    assert "different issues" in verdicts(message, series)[-1]


def test_a_blank_ephemeris_is_an_alarm():
    head = {"prn": 1, "message_type": 11, "tow": 6}
    zeros = dict.fromkeys(next(e for e in real("cnav") if e["message_type"] == 11), 0)
    fields = parse_message("cnav", build_message("cnav", zeros | head | {"reserved": "0"}))
    assert "all zeros" in verdicts("cnav", [fields])[0]


def test_default_messages_are_marginal_only_in_place_of_the_ephemeris():
    default, good = {"message_type": 0, "alert": False}, real("cnav")
    kinds = [next(e for e in good if e["message_type"] == n) for n in (10, 11, 30)]
    assert verdicts("cnav", [*kinds, default] * 3) == [None] * 12
    assert "default messages" in verdicts("cnav", [*kinds, *[default] * 3])[-1]


def test_l2c_and_l5_have_their_own_alarms_and_health_bits():
    monitor, l2c, l5 = HealthMonitor(), SIGNALS["gps-l2c"], SIGNALS["gps-l5"]
    for n in range(5):
        monitor.add({"message": "cnav", "signal": "gps-l2c", "prn": 1, "t": 12 * n, "fields": {}})
    assert "failed their CRC" in monitor.alarm(l2c, STRONG, 48)
    assert monitor.alarm(l5, STRONG, 48) is None
    # Five messages of L2C take a minute, and a lock of 50 s does not vouch for the first.
    assert monitor.alarm(l2c, STRONG | {"lock_time_s": 50}, 48) is None

    reader = MessageReader(MESSAGES["cnav"])
    records = [e for each in real("cnav")[:12] for e in reader.read({"prn": each["prn"]}, each)]
    found = next(each for each in records if each["type"] == "ephemeris")
    ephemeris = MESSAGES["cnav"].ephemeris.from_fields(found)
    assert [ephemeris.is_healthy(each) for each in (l2c, l5)] == [True, False]


def test_real_l5_needs_only_its_own_permission():
    store, l5 = NavigationStore(Assistance()), SIGNALS["gps-l5"]
    records = json_records(
        "decode", shared("data/frames/gps-cnav-2025-046.txt"), "--message", "cnav"
    )
    for record in records:
        store.add(record)
    time, prns = GpsTime(2353, 584000), {each["prn"] for each in of_type(records, "ephemeris")}
    sets = [store.ephemeris(l5, prn, time) for prn in prns]
    assert len(sets) == 5
    allowed = PvtSettings(allow_pre_operational=True)
    for each in sets:
        assert "(--allow-pre-operational uses it)" in objection(
            l5, each, time, store, PvtSettings()
        )
        assert objection(l5, each, time, store, allowed) is None
        faulty = dataclasses.replace(each, health=0b111)
        assert "unhealthy" in objection(l5, faulty, time, store, allowed)
