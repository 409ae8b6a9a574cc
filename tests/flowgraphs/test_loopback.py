# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellation source into the receiver."""

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from support import errors_m, events, of_type, rms, run_to_records, shared

RATE = 2.2e6


def loopback(seconds, *middle, rate=RATE, start=DEFAULT_START, receive=(), **scene):
    source = gnss_icd.constellation_source(
        "gps-l1ca", rate, start=start, duration_s=seconds, **scene
    )
    receiver = gnss_icd.receiver("gps-l1ca", rate, date=start, **dict(receive))
    return run_to_records(source, *middle, receiver)


@pytest.mark.parametrize("rate", [2e6, 2.046e6, 4.092e6, 3141592.6])
def test_position_velocity_and_time_are_right_at_any_rate(rate):
    fixes = of_type(loopback(33, rate=rate), "fix")
    assert [round(fix["t"]) for fix in fixes][:8] == list(range(25, 33))
    assert rms(errors_m(fixes)) < 1.5
    assert rms([fix["velocity_ecef_mps"] for fix in fixes]) < 0.1
    start = GpsTime.from_seconds(parse_time(DEFAULT_START))
    for fix in fixes:
        assert GpsTime(fix["week"], fix["tow"]) - start == pytest.approx(fix["t"], abs=1e-8)
    assert [fix["ionosphere"] for fix in fixes[5:7]] == ["typical", "broadcast"]


def test_a_cold_start_works_at_31_dbhz():
    records = loopback(45, cn0_dbhz=31)
    assert np.max(errors_m(of_type(records, "fix"))) < 25
    assert not events(records, "lock_lost")


def test_a_signal_without_noise_gives_a_fix():
    assert np.max(errors_m(of_type(loopback(26, cn0_dbhz=None), "fix"))) < 1.5


def test_a_tuner_that_is_off_frequency_does_no_harm():
    fixes = of_type(loopback(30, center_hz=1575.42e6 + 1500), "fix")
    assert np.max(errors_m(fixes)) < 2


def test_the_fix_runs_on_through_a_cutover_and_a_week_number_rollover():
    sydney = (-33.9, 151.2, 50)
    off = {"ionosphere": False}
    records = loopback(58, start="2019-04-06T23:59:27", position=sydney, receive=off, **off)
    fixes = of_type(records, "fix")
    assert [fix["t"] for fix in fixes] == list(range(22, 59))
    assert np.max(errors_m(fixes, Place(*sydney))) < 2
    assert (fixes[0]["week"], fixes[-1]["week"]) == (2047, 2048)
    assert fixes[-1]["utc"] == "2019-04-07T00:00:07.000000Z"
    sets = [(e["week"], e["t_oe"]) for e in of_type(records, "ephemeris") if e["prn"] <= 32]
    assert sets == [(2048, 0)] * (len(sets) // 2) + [(2048, 7200)] * (len(sets) // 2)


def test_a_navigation_file_gives_a_fix_from_the_first_subframe():
    nav = shared("data/rinex/brdc0010.22n")
    fixes = of_type(loopback(8, start="2022-01-01T10:00:11", nav=nav, receive={"nav": nav}), "fix")
    assert [fix["t"] for fix in fixes] == [8]
    assert errors_m(fixes)[0] < 3


class Gate(gr.sync_block):
    """Passes samples except between two times."""

    def __init__(self, closes_s, opens_s):
        super().__init__("gate", [np.complex64], [np.complex64])
        self.closed = round(closes_s * RATE), round(opens_s * RATE)
        self.set_min_output_buffer(0, 1 << 19)

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        first, last = (max(0, edge - self.nitems_read(0)) for edge in self.closed)
        outputs[0][first:last] = 0
        return len(outputs[0])


def test_lost_satellites_are_found_again_and_the_fix_returns():
    gate = Gate(26.5, 29.5)
    records = loopback(44, gate)
    prns = {each["prn"] for each in of_type(records, "ephemeris")}
    assert {event["prn"] for event in events(records, "lock_lost")} == prns
    again = [each for each in of_type(records, "acquisition") if 29 < each["t"] < 31]
    assert {each["prn"] for each in again} == prns
    fixes = of_type(records, "fix")
    assert [fix["t"] for fix in fixes] == [25, 26, *range(31, 45)]
    assert not any("time_is_rough" in fix for fix in fixes)
    assert np.max(errors_m(fixes)) < 4
    assert len(events(records, "fix_lost")) == 1


@pytest.mark.slow
def test_a_satellite_that_appears_later_is_picked_up():
    others = gnss_icd.constellation_source("gps-l1ca", RATE, prns="8-32", duration_s=20)
    late = gnss_icd.constellation_source("gps-l1ca", RATE, prns="7", cn0_dbhz=None)
    level, gate, add = blocks.multiply_const_cc(0.1), Gate(0, 4), blocks.add_cc()
    receiver, records = gnss_icd.receiver("gps-l1ca", RATE, date=DEFAULT_START), []
    flowgraph = gr.top_block()
    flowgraph.connect(others, add, receiver)
    flowgraph.connect(late, level, gate, (add, 1))
    flowgraph.msg_connect(receiver, "records", gnss_icd.record_callback(records.append), "records")
    gnss_icd.run(flowgraph)
    (locked,) = (event for event in events(records, "lock_gained") if event["prn"] == 7)
    assert 4 < locked["t"] < 16


def test_too_few_satellites_give_no_fix_and_the_reason():
    summary = loopback(26, prns="7,14,21")[-1]
    assert (summary["type"], summary["fixes"]) == ("summary", 0)
    assert "3 held in phase lock" in summary["diagnosis"]
