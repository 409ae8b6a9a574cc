# SPDX-License-Identifier: GPL-3.0-or-later
import pytest

from gnss_icd import parse_message
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.systems.gps.lnav.ephemeris import lnav_fit_interval_s
from gnss_icd.systems.gps.system import SYSTEM as GPS
from support import logged_frames


def real(message, prn, key, kinds):
    frames = logged_frames(f"gps-{message}-2025-046.txt", 300)
    own = [parse_message(message, bits) for _, _, sender, bits in frames if sender == prn]
    return [next(each for each in own if each[key] == kind) for kind in kinds]


def sets_from(message, prn, messages, weeks=None):
    reader = MessageReader(MESSAGES.find(message))
    return [
        record
        for fields, week in zip(messages, weeks or [2353] * len(messages), strict=True)
        for record in reader.read({"prn": prn, "week": week}, fields)[1:]
    ]


def test_lnav_needs_one_issue_of_data_within_six_hours():
    first, second, third = real("lnav", 13, "subframe", (1, 2, 3))
    assert len(sets_from("lnav", 13, [first, second, third] * 2)) == 1
    for change in ({"iode": third["iode"] + 1}, {"tow": third["tow"] - 7 * 3600}):
        assert not sets_from("lnav", 13, [first, second, third | change])
    assert not sets_from("lnav", 13, [first | {"iodc": first["iodc"] + 1}, second, third])
    assert not sets_from("lnav", 13, [first, second, third], weeks=[2352, 2353, 2353])


@pytest.fixture(scope="module")
def cnav():
    return real("cnav", 24, "message_type", (10, 11, 33, 30))


@pytest.mark.parametrize(("which", "name"), [(0, "t_oe"), (1, "t_oe"), (2, "t_oc"), (2, "t_op")])
def test_cnav_needs_the_same_reference_times(cnav, which, name):
    messages = cnav[:3]
    assert len(sets_from("cnav", 24, messages)) == 1
    messages[which] = messages[which] | {name: messages[which][name] + 300}
    assert not sets_from("cnav", 24, messages)


def test_cnav_takes_group_delays_from_its_own_set_only_and_reports_a_set_once(cnav):
    first, second, other_clock, delays = cnav
    assert [each["t_gd"] for each in sets_from("cnav", 24, cnav * 2)] == [None]
    assert sets_from("cnav", 24, [delays, *cnav])[0]["t_gd"] == delays["t_gd"]
    older = delays | {"t_oc": delays["t_oc"] - 7200}
    assert sets_from("cnav", 24, [older, first, second, other_clock])[0]["t_gd"] is None


def test_another_satellites_messages_make_no_data_set(cnav):
    assert not sets_from("cnav", 23, cnav)


@pytest.mark.parametrize(
    ("iodc", "hours"), [(5, 6), (240, 8), (496, 14), (503, 26), (511, 74), (763, 98), (1020, 146)]
)
def test_a_long_fit_interval_follows_the_iodc(iodc, hours):
    assert lnav_fit_interval_s(GPS, True, iodc) == 3600 * hours
    assert lnav_fit_interval_s(GPS, False, iodc) == 3600 * 4
