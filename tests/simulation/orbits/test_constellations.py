# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses
import itertools
import math

import numpy as np
import pytest

from gnss_icd import InputError, parse_message
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.simulation.channel.link import Link
from gnss_icd.simulation.orbits.orbit_sources import load_constellation
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from gnss_icd.systems.gps.lnav.broadcast import LnavBroadcast
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import MUNICH, shared

BUILT_IN = BuiltInGps()


def at(text):
    return GpsTime.from_seconds(parse_time(text))


@pytest.mark.parametrize("day", ["1980-01-06", "2026-03-01", "2099-07-04"])
def test_the_built_in_constellation_covers_the_earth_at_any_date(day):
    places = [Place(*each, 0) for each in itertools.product(range(-90, 91, 15), range(0, 360, 40))]
    for hour in range(0, 24, 1):
        time = at(day) + 3600 * hour
        orbits = np.array(
            [BUILT_IN.data_set(prn, time).state(time).position_m for prn in BUILT_IN.prns]
        )
        for place in places:
            lines = orbits - place.ecef_m
            lines /= np.linalg.norm(lines, axis=1, keepdims=True)
            lines = lines[lines @ place.east_north_up[2] > math.sin(math.radians(5))]
            design = np.column_stack((lines, np.ones(len(lines))))
            assert len(lines) >= 6
            assert np.trace(np.linalg.inv(design.T @ design)[:3, :3]) < 6**2


@pytest.mark.parametrize("cutover", ["2026-01-01T04:00", "2019-04-07T00:00", "2070-01-01T12:00"])
def test_built_in_data_sets_change_every_two_hours_and_agree(cutover):
    time = at(cutover)
    for prn in BUILT_IN.prns:
        old, new = BUILT_IN.data_set(prn, time + -1), BUILT_IN.data_set(prn, time)
        assert new == BUILT_IN.data_set(prn, time + 7199)
        assert new.reference_time - time == 7200
        assert old.iode != new.iode == new.iodc % 256
        assert np.linalg.norm(old.state(time).position_m - new.state(time).position_m) < 0.5
        assert abs(old.state(time).clock_s - new.state(time).clock_s) < 1.5e-9


def test_the_true_range_does_not_jump_when_real_data_sets_change():
    constellation = load_constellation(shared("data/rinex/brdc0010.22n"), "gps")
    start = parse_time("2022-01-01T11:58:00")
    first, last = GpsTime.from_seconds(start), GpsTime.from_seconds(start + 300)
    link = Link(Scenario(constellation, start, MUNICH), 13)
    assert constellation.data_set(13, first) != constellation.data_set(13, last)
    ranges_m = []
    for second in range(300):
        assert link.advance(first + second)
        ranges_m.append(299792458 * link.delay(first + second).carrier_s(GPS_L1CA))
    assert np.max(np.abs(np.diff(ranges_m, 3))) < 0.002


def test_a_time_outside_a_navigation_file_names_its_span():
    constellation = load_constellation(shared("data/rinex/brdc0010.22n"), "gps")
    with pytest.raises(InputError, match="spans 2021-12-31T22:00:00 to 2022-01-02T01:59"):
        constellation.check_span(at("2022-01-02T01:00"), at("2022-01-02T03:00"))


def subframes(constellation, prn, start, count):
    bits = LnavBroadcast(constellation, prn).bits(int(parse_time(start) * 50), 300 * count)
    return [parse_message("lnav", each) for each in bits.reshape(count, 300)]


def test_all_25_pages_go_out_and_the_almanac_matches_the_orbits():
    sent = subframes(BUILT_IN, 3, "2026-01-04T00:00", 125)
    assert [each["subframe"] for each in sent] == [1, 2, 3, 4, 5] * 25
    assert [each["tow"] for each in sent] == list(range(6, 751, 6))
    almanacs = {each["sv_id"]: each for each in sent if "delta_i" in each}
    assert sorted(almanacs) == list(range(1, 33))

    time = at("2026-01-04T00:05")
    for prn, page in almanacs.items():
        assert (page["t_oa"], time.week % 256) == (sent[-1]["t_oa"], sent[-1]["wn_a"])
        ephemeris = BUILT_IN.data_set(prn, time)
        almanac = dataclasses.replace(
            ephemeris,
            **dict.fromkeys(("delta_n", "i_dot", "cuc", "cus", "crc", "crs", "cic", "cis"), 0),
            **{key: page[key] for key in ("e", "sqrt_a", "omega0", "omega", "m0", "omega_dot")},
            t_oe=page["t_oa"],
            i0=0.3 * math.pi + page["delta_i"],
        )
        assert (
            np.linalg.norm(almanac.state(time).position_m - ephemeris.state(time).position_m) < 3e3
        )


def test_frames_and_pages_start_again_with_the_week():
    sent = subframes(BUILT_IN, 3, "2019-04-06T23:59:30", 10)
    assert [each["tow"] for each in sent[3:7]] == [604794, 0, 6, 12]
    assert (sent[0]["week"], sent[5]["week"]) == (1023, 0)
    assert (sent[4]["sv_id"], sent[9]["sv_id"]) == (10, 1)


@pytest.mark.parametrize("name", ["07590920.05n", "brdc1820.10n", "SEPT2650.21P", "sept046r.nav"])
def test_every_page_can_be_sent_from_a_real_file(name):
    constellation = load_constellation(shared(f"data/rinex/{name}"), "gps")
    start = str(GpsTime.from_seconds(constellation.default_start))
    sent = subframes(constellation, constellation.prns[1], start, 125)
    assert {each["sv_id"] for each in sent if "delta_i" in each} == set(constellation.prns)
