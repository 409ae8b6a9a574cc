# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from support import command, errors_m, json_records, of_type, rms, run_to_records

POSITION = (12.97, 77.59, 900)
# Six of the satellites that are in view then, to keep the tests quick.
PRNS = "11,18,19,26,30,31"
# Subframe 1 of LNAV begins six seconds in, and the ionosphere has been sent by 30 s.
START = "2026-01-01T02:03:24"


def source(signals, rate, seconds, start=START, **options):
    options = {"prns": PRNS, "position": POSITION, "duration_s": seconds} | options
    return gnss_icd.constellation_source(signals, rate, start=start, **options)


def loopback(signals, rate, seconds, *middle, start=START, prns=PRNS, **options):
    receiver = gnss_icd.receiver(signals, rate, prns=prns, date=start, max_doppler_hz=5000)
    return run_to_records(
        source(signals, rate, seconds, start, prns=prns, **options), *middle, receiver
    )


def assert_good_fixes(records, signals, first_by_s, start=START):
    fixes = of_type(records, "fix")
    assert fixes[0]["t"] <= first_by_s
    assert fixes[-1]["signals"] == sorted(signals.split(","))
    settled = [fix for fix in fixes if fix["ionosphere"] == "broadcast"]
    assert rms(errors_m(settled, Place(*POSITION))) < 2
    assert rms([fix["velocity_ecef_mps"] for fix in fixes]) < 0.2
    elapsed_s = GpsTime(fixes[-1]["week"], fixes[-1]["tow"]) - GpsTime.from_seconds(
        parse_time(start)
    )
    assert elapsed_s == pytest.approx(fixes[-1]["t"], abs=5e-8)
    assert all(each["valid"] for each in of_type(records, "message"))
    for event in of_type(records, "event"):
        if event["kind"] not in ("lock_gained", "overlay_found"):
            assert event["signal"] == "navic-l1"
            assert event["text"].endswith("is left out: it has not given its time yet")


@pytest.mark.parametrize(
    ("signal", "rate", "start", "prns", "first_by_s"),
    [
        # Each begins just too late for a message that the fix needs.
        ("gps-l5", 12e6, "2026-01-01T02:04:00.1", PRNS, 32),
        ("gps-l1c", 4e6, "2026-01-01T02:03:18.07", PRNS, 40),
        ("navic-l1", 4e6, "2026-01-01T02:03:18.12", "1-7", 40),
    ],
)
def test_each_signal_alone_fixes_from_the_worst_start(signal, rate, start, prns, first_by_s):
    records = loopback(signal, rate, first_by_s + 12 * (signal == "gps-l5"), start=start, prns=prns)
    assert_good_fixes(records, signal, first_by_s, start)


@pytest.mark.slow
def test_ca_hands_over_to_p_once_it_has_the_time():
    records = loopback("gps-l1ca,gps-l1p", 10e6, 32)
    assert_good_fixes(records, "gps-l1ca,gps-l1p", 25)
    handed = [each for each in of_type(records, "acquisition") if each["signal"] == "gps-l1p"]
    assert [each["t"] < 13 for each in handed] == [True] * 6
    assert any(each["signal"] == "gps-l1p" for each in of_type(records, "message"))


@pytest.mark.slow
def test_two_systems_and_three_signals_in_one_band_give_one_solution():
    signals = "gps-l1ca,gps-l1c,navic-l1"
    records = loopback(signals, 4e6, 33, prns=f"1-7,{PRNS}")
    assert_good_fixes(records, signals, 25)
    assert of_type(records, "fix")[-1]["prns"]["navic"] == [1, 2, 3, 4, 5, 6, 7]
    assert {e["t"] for e in of_type(records, "acquisition") if e["signal"] == "gps-l1c"} == {0.25}


@pytest.mark.parametrize("second", ["gps-l2p", "gps-l5"])
@pytest.mark.slow
def test_one_file_for_each_band_gives_one_solution(tmp_path, second):
    scene = ["--prns", PRNS, "--position", ",".join(map(str, POSITION)), "--duration", 32]
    for name, flags in (
        ("gps-l1ca", "ci8 --rate 2.5e6"),
        (second, "ci1 --rate 10000001.5 --cn0 48"),
    ):
        flags = ["-o", tmp_path / name, "--signals", name, "--format", *flags.split(), *scene]
        assert command("simulate", *flags).returncode == 0
    signals = f"gps-l1ca,{second}"
    flags = [
        "--signals",
        signals,
        "--format",
        "ci8,ci1",
        "--rate",
        "2.5e6,10000001.5",
        "--prns",
        PRNS,
    ]
    records = json_records("receive", tmp_path / "gps-l1ca", tmp_path / second, *flags)
    assert_good_fixes(records, signals, 25)


def test_a_handover_does_not_depend_on_the_size_of_the_calls():
    def records(limit):
        copy = blocks.copy(gr.sizeof_gr_complex)
        copy.set_max_noutput_items(limit)
        return loopback("gps-l1ca,gps-l1c", 4e6, 2.3, copy)

    assert len(of_type(records(1 << 20), "acquisition")) == 12
    assert records(3001) == records(1 << 20)


def test_a_signal_is_searched_for_when_the_one_that_should_aid_it_is_absent():
    receiver = gnss_icd.receiver("gps-l1ca,gps-l1c", 4e6, prns=PRNS, max_doppler_hz=5000)
    found = of_type(run_to_records(source("gps-l1c", 4e6, 0.5), receiver), "acquisition")
    assert [each["signal"] for each in found] == ["gps-l1c"] * 6


def test_a_signal_that_a_satellite_does_not_send_is_not_handed_over():
    receiver = gnss_icd.receiver("gps-l1ca,gps-l1c", 4e6, prns=PRNS)
    found = of_type(
        run_to_records(source("gps-l1ca", 4e6, 5, cn0_dbhz=50), receiver), "acquisition"
    )
    assert [each["signal"] for each in found] == ["gps-l1ca"] * 6


def test_signal_receivers_can_be_wired_by_hand():
    records, flowgraph = [], gr.top_block()
    sky, sink = source("gps-l1ca,gps-l1c", 4e6, 1.5), gnss_icd.record_callback(records.append)
    ca, l1c = (gnss_icd.signal_receiver(name, 4e6, prns=PRNS) for name in ("gps-l1ca", "gps-l1c"))
    ranges = gnss_icd.observables()
    for each in (ca, l1c):
        flowgraph.connect(sky, each)
        flowgraph.msg_connect(each, "measurements", ranges, "measurements")
        flowgraph.msg_connect(each, "messages", ranges, "messages")
    flowgraph.msg_connect(ca, "handovers", l1c, "aiding")
    flowgraph.msg_connect(l1c, "records", sink, "records")
    flowgraph.msg_connect(ranges, "observables", sink, "records")
    gnss_icd.run(flowgraph)
    assert [each["t"] for each in of_type(records, "acquisition")] == [0.25] * 6
    assert [len(each["satellites"]) for each in of_type(records, "observables")] == [6, 6]


def test_the_p_code_alone_is_refused_with_what_would_do():
    with pytest.raises(gnss_icd.InputError, match="together with gps-l1ca"):
        gnss_icd.receiver("gps-l1p", 20e6)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.null_source(8), gnss_icd.acquisition("gps-l1p", 20e6))
    with pytest.raises(gnss_icd.InputError, match="too long to search"):
        gnss_icd.run(flowgraph)
