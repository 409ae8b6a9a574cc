# SPDX-License-Identifier: GPL-3.0-or-later
"""What other systems and the fix tell a search."""

import itertools

import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.search_schedule import SearchSchedule
from gnss_icd.reception.acquisition.visibility import FixPrediction
from gnss_icd.signals.description import SIGNALS

E1 = SIGNALS["galileo-e1"]


def span_hz(request):
    return request.highest_hz - request.lowest_hz


def test_other_systems_satellites_move_the_search_to_the_oscillators_error():
    plan = DopplerPlan(E1, 10e3, 100, None)
    assert plan.note_doppler("G05", -63e3)
    assert not plan.note_doppler("G07", -57e3)
    request = plan.request(11, 0)
    assert request.lowest_hz < -63e3 < -57e3 < request.highest_hz
    assert span_hz(request) < 15e3


def test_a_fix_narrows_the_search_to_where_each_satellite_truly_is(monkeypatch):
    told, predicted = [], SearchSchedule.predicted
    monkeypatch.setattr(
        SearchSchedule, "predicted", lambda self, news: (told.append(news), predicted(self, news))
    )
    result = gnss_icd.testing.loopback(
        signals="gps-l1ca,galileo-e1",
        sample_rate=4e6,
        duration_s=23,
        start="2026-01-01T02:03:29",
        scenario={"oscillator": {"ppm": 3}},
    )
    assert sorted(each._signal.name for each in told) == ["galileo-e1", "gps-l1ca"]
    record = told[0]._record
    truth = next(each for each in result.truths if each["t"] == round(record["t"]))
    known = {each["satellite"] for each in record["satellites"]}
    assert len(known) >= 6
    assert known < {each["satellite"] for each in truth["satellites"]}
    for each in truth["satellites"]:
        plan = DopplerPlan(SIGNALS[each["signal"]], 10e3, 100, None)
        plan.fix_prediction = FixPrediction(SIGNALS[each["signal"]], record)
        request = plan.request(each["prn"], record["t"] + 5)
        assert request.lowest_hz < each["doppler_hz"] < request.highest_hz
        # Without an orbit, it must allow for the 1300 m/s of the eccentric E14 and E18.
        assert span_hz(request) < (700 if each["satellite"] in known else 14.4e3)
        assert span_hz(plan.request(each["prn"], record["t"] + 60)) == pytest.approx(20e3)


@pytest.mark.parametrize(("height_m", "is_searched"), [(0, False), (500e3, True)])
def test_a_satellite_below_the_horizon_is_spared_unless_seen_from_orbit(height_m, is_searched):
    low = {"satellite": "E11", "elevation_deg": -10, "range_rate_mps": 0}
    record = {"t": 0, "height_m": height_m, "speed_mps": 0, "clock_drift": 0, "satellites": [low]}
    assert (FixPrediction(E1, record).dopplers_hz(11) is not None) == is_searched


def test_other_systems_narrow_the_search_for_geostationary_satellites_most():
    plan = DopplerPlan(SIGNALS["sbas-l1"], 10e3, 100, None)
    assert not any(plan.note_doppler(*each) for each in (("G01", 5e3), ("G02", -2e3), ("E01", 0)))
    assert span_hz(plan.request(131, 0)) < 6e3
    plan.found(136, 0, 1500)
    request = plan.request(131, 0)
    assert request.lowest_hz < 1000 < 2000 < request.highest_hz


def test_a_geostationary_satellite_bounds_the_oscillators_error_for_other_systems():
    plan = DopplerPlan(E1, 10e3, 100, None)
    plan.note_doppler("S36", 4000)
    request = plan.request(11, 0)
    # Galileo's range rates reach 700 m/s, or 3.7 kHz.
    assert request.lowest_hz < 4000 - 3700 < 4000 + 3700 < request.highest_hz
    assert span_hz(request) < 13e3


def test_gps_narrows_the_very_first_search_for_galileo_and_no_satellite_is_missed(monkeypatch):
    asked, find = [], Acquirer.find

    def spy(self, samples, requests):
        asked.extend(requests if self._signal is E1 else ())
        return find(self, samples, requests)

    monkeypatch.setattr(Acquirer, "find", spy)
    result = gnss_icd.testing.loopback(
        signals="gps-l1ca,galileo-e1",
        sample_rate=4e6,
        duration_s=0.2,
        scenario={"oscillator": {"ppm": 3}},
    )
    assert len(asked) >= 36
    assert max(map(span_hz, asked)) < 16e3
    found = {each["satellite"] for each in result.records if each["type"] == "acquisition"}
    assert found == {each["satellite"] for each in result.truths[0]["satellites"]}


def test_two_searches_that_narrow_each_other_do_not_wait_for_each_other():
    top, sink = gr.top_block(), blocks.message_debug()
    sky = gnss_icd.constellation_source("gps-l1ca,galileo-e1", 4e6, duration_s=0.1)
    searches = [gnss_icd.acquisition(each, 4e6) for each in ("gps-l1ca", "galileo-e1")]
    for one, other in (searches, searches[::-1]):
        top.connect(sky, one)
        top.msg_connect(one, "handovers", other, "handovers")
        top.msg_connect(one, "acquisitions", sink, "store")
    top.run()
    assert sink.num_messages() >= 10


@pytest.mark.parametrize(("is_costly", "others", "within_s"), [(0, 0, 18), (1, 0, 26), (1, 12, 50)])
def test_a_satellite_that_rises_soon_gets_a_search(is_costly, others, within_s):
    schedule = SearchSchedule(
        DopplerPlan(E1, 10e3, 0, None), range(1, 64), is_costly, lambda *_: 1e7
    )
    for prn in range(1, 9):
        schedule.found(prn, 0, 0)
    for number in range(others):
        schedule.found_other(f"G{number + 1:02}", 0)
    last_t, longest_s = dict.fromkeys(range(9, 64), 0), 0
    for t in (n / 4 for n in range(1200)):
        wanted = schedule.next_round(t, set())
        for each in itertools.chain(*wanted.values()):
            last_t[each.prn] = t
        longest_s = max(longest_s, t - min(last_t.values()))
    assert longest_s <= within_s
