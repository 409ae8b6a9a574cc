# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulator sends by default, whichever systems are asked for."""

import math

import numpy as np
import pytest

from gnss_icd import arrays
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import SIGNALS
from gnss_icd.simulation.scenario.effects import Effects
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup
from support import MUNICH, shared

TOKYO, BANGALORE = (35.7, 139.7, 40), (13.0, 77.6, 900)
MARCH_2026 = "data/rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz"


def heard(signals, seconds=0.01, interval_s=1.0, **options):
    truth = []
    arrays.simulate(signals, 4e6, seconds, truth=truth, truth_interval_s=interval_s, **options)
    return [{each["satellite"]: each for each in own["satellites"]} for own in truth]


def constellation(name, position, start, nav=None, effects=None):
    setup = Setup(
        position=position, start=start, duration_s=60, nav=nav, effects=effects or Effects()
    )
    return setup.scenarios(share_prns([SIGNALS[name]], None))


def test_the_default_iodcs_equal_the_iodes_as_gnss_sdr_needs():
    gps = constellation("gps-l1ca", TOKYO, None)["gps"].constellation
    sets = [gps.data_set(prn, GpsTime(2399, 353000)) for prn in gps.prns]
    assert [each.iodc for each in sets] == [each.iode for each in sets]


def test_all_systems_pass_through_one_ionosphere():
    (sky,) = heard("all")
    vertical_m = {
        name: each["ionosphere_m"] / (1 + 16 * (0.53 - each["elevation_deg"] / 180) ** 3)
        for name, each in sky.items()
    }
    assert {name[0] for name in sky} >= set("GEC")
    assert list(vertical_m.values()) == pytest.approx([1.499] * len(sky), abs=0.001)
    assert heard("galileo-e1")[0]["E22"] == sky["E22"]


@pytest.mark.parametrize("name", ["galileo-e1", "beidou-b1c", "navic-l1"])
@pytest.mark.parametrize("hour", [2, 9, 16])
@pytest.mark.parametrize("position", [(48.1, 11.6, 520), BANGALORE, (-33.9, 151.2, 50)])
def test_each_systems_broadcast_model_fits_that_ionosphere(name, hour, position):
    start = f"2026-01-01T{hour:02}:00:00"
    (scenario,) = constellation(name, position, start).values()
    own, time = scenario.constellation, GpsTime.from_seconds(parse_time(start))
    directions = [(azimuth, math.radians(e)) for e in (17, 40, 70) for azimuth in range(6)]
    sent_m, true_m = (
        np.array([model.delay_m(Place(*position), *each, time, L1_HZ) for each in directions])
        for model in (own.ionosphere(time), own.true_ionosphere)
    )
    assert np.linalg.norm(sent_m - true_m) < 0.25 * np.linalg.norm(true_m)
    assert sent_m.mean() == pytest.approx(true_m.mean(), rel=0.15)


def test_the_truths_doppler_is_smooth_at_beidous_midnight():
    skies = heard("beidou-b1c", 0.4, 0.01, start="2026-01-02T00:00:13.8")
    dopplers_hz = np.array([[each["doppler_hz"] for each in sky.values()] for sky in skies])
    assert np.abs(np.diff(dopplers_hz, axis=0)).max() < 0.1


def test_the_true_ionosphere_has_no_step_at_dawn_or_dusk():
    model = constellation("gps-l1ca", TOKYO, None)["gps"].constellation.true_ionosphere
    day = [model.delay_m(MUNICH, 0, 1, GpsTime(2399, t), L1_HZ) for t in range(0, 86400, 10)]
    assert np.ptp(day) > 2
    assert np.abs(np.diff(day)).max() < 0.005


def test_qzss_is_sent_over_tokyo_unless_the_orbits_given_lack_it(caplog):
    assert sum(name[0] == "J" for name in heard("gps-l1ca", position=TOKYO)[0]) >= 3
    (sky,) = heard("gps-l1ca", position=TOKYO, nav=shared("data/rinex/brdc0010.22n"))
    assert {name[0] for name in sky} == {"G"}
    heard("gps-l1ca", position=(40, -70, 0))
    assert not caplog.records


@pytest.mark.slow
def test_a_qzss_satellite_that_sends_l1cb_is_healthy_on_its_other_signals():
    nav, start = shared(MARCH_2026), "2026-03-09T12:00:00"
    qzss = constellation("gps-l1c", TOKYO, start, nav)["qzss"].constellation
    time = GpsTime.from_seconds(parse_time(start))
    sets = {prn: own for prn in qzss.prns if (own := qzss.data_set(prn, time))}
    assert {each.health for each in sets.values()} >= {1, 16}
    l1ca, l1c = SIGNALS["gps-l1ca"], SIGNALS["gps-l1c"]
    for prn, ephemeris in sets.items():
        if ephemeris.health in (1, 16):
            assert ephemeris.is_healthy(l1c)
            assert (
                ephemeris.is_healthy(l1ca) == qzss.sends(l1ca, prn, time) == (ephemeris.health == 1)
            )
            frame = MESSAGES["cnav2"].broadcast(qzss, prn, l1c).frame(int(time.seconds) // 18)
            sent = MESSAGES["cnav2"].parse_sent(frame)
            assert not sent["subframe2"]["l1c_health"]


@pytest.mark.slow
def test_beidous_prns_but_the_geostationary_are_received_and_only_the_modern_ones_are_sent():
    assert {*SIGNALS["beidou-b1c"].default_prns} == {*range(6, 59)}
    assert {*SIGNALS["beidou-b2a"].default_prns} == {*range(6, 59)}
    nav, time = shared(MARCH_2026), GpsTime.from_seconds(parse_time("2026-03-09T12:00:00"))
    own = constellation("beidou-b1c", TOKYO, str(time), nav)["beidou"].constellation
    b1c, month_s = SIGNALS["beidou-b1c"], 30 * 86400
    assert [own.sends(b1c, prn, time) for prn in (1, 6, 19)] == [False, False, True]
    assert own.sends(b1c, 6, time + 2 * month_s)


def test_several_navigation_files_are_joined_in_any_order():
    days = [shared(f"data/rinex/{name}") for name in ("brdc0010.22n", "brdc1820.10n")]
    alone = [read_navigation(each) for each in days]
    for both in (read_navigation(days), read_navigation([*days[::-1], days[0]])):
        assert len(both.data_sets) == sum(len(each.data_sets) for each in alone)
        for each in alone:
            time = each.data_sets[200].ephemeris.reference_time
            assert both.ionosphere_at(time, "gps") == each.ionosphere_at(time, "gps")
    assert load_scenario({"nav": [*map(str, days)]}).settings["nav"] == [*map(str, days)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rate"),
    [
        *((each, 4e6) for each in ("gps-l1c", "galileo-e1", "beidou-b1c", "navic-l1")),
        *((each, 2.1e6) for each in ("gps-l1ca", "gps-l2c", "navic-l5")),
        *((each, 10e6) for each in ("gps-l5", "galileo-e5a", "beidou-b2a")),
    ],
)
def test_a_short_run_announces_its_leap_second(name, rate):
    scenario, truth = {"leap_second": {"date": "2031-06-30"}}, []
    sky = {"start": "2031-06-30T23:59:25Z", "position": BANGALORE, "sample_type": "ci8"}
    samples = arrays.simulate(name, rate, 70, scenario=scenario, truth=truth, **sky)
    fixes = arrays.receive(
        samples, name, rate, date="2031-06-30", max_ppm=0, max_doppler_hz=4500
    ).fixes
    known = [fix for fix in fixes if not fix["utc_is_assumed"]]
    assert known[-1]["t"] == 70
    assert known[0]["t"] <= max(fixes[0]["t"], 45)
    for fix in known:
        seconds = [float(each["utc"][17:-1]) for each in (fix, truth[round(fix["t"])])]
        assert round(seconds[0]) % 60 == round(seconds[1]) % 60


@pytest.mark.slow
@pytest.mark.parametrize(("year", "is_assumed"), [(2026, False), (2040, True)])
def test_utc_is_assumed_beyond_the_table_until_a_message_has_it(year, is_assumed):
    start = f"{year}-05-05T10:00:29"
    samples = arrays.simulate("gps-l1ca", 2.1e6, 22, start=start, sample_type="ci8")
    fixes = arrays.receive(samples, "gps-l1ca", 2.1e6, date=start).fixes
    assert {fix["utc_is_assumed"] for fix in fixes} == {is_assumed}
