# SPDX-License-Identifier: GPL-3.0-or-later
"""What radios do to a stream: each fault is reported, gives no wrong fix, and is got over."""

import os
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from support import (
    HANG_S,
    RECORDINGS,
    command,
    errors_m,
    events,
    noise,
    of_type,
    run_to_records,
    shared,
)

RATE = 2.048e6
FAULT_S = 10.3
FAULT = round(FAULT_S * RATE)
NAV_START = "2022-01-01T10:00:28"
SECONDS = 26


@pytest.fixture(scope="module")
def nav():
    """With the orbits given, the first fix comes at 9 s."""
    return shared("data/rinex/brdc0010.22n")


@pytest.fixture(scope="module")
def clean(nav):
    flags = (
        f"--signals gps-l1ca --format ci8 --rate {RATE} --start {NAV_START} --duration {SECONDS}"
    )
    data = command("simulate", "-o", "-", "--nav", nav, *flags.split()).stdout
    return (np.frombuffer(data, np.int8) / np.float32(128)).view(np.complex64)


class Pieces(gr.sync_block):
    """Arrays one after another, with tags at given samples."""

    def __init__(self, *pieces, tags=()):
        super().__init__("pieces", None, [np.complex64])
        self.pieces, self.tags = [*pieces], [*tags]
        self.set_min_output_buffer(0, 1 << 19)

    def work(self, _, outputs):
        if not self.pieces:
            return -1
        while self.tags:
            offset, key, value = self.tags.pop()
            self.add_item_tag(0, offset, pmt.intern(key), value)
        run = self.pieces[0][: len(outputs[0])]
        outputs[0][: len(run)] = run
        self.pieces[0] = self.pieces[0][len(run) :]
        self.pieces = [each for each in self.pieces if len(each)]
        return len(run)


def received(nav, *pieces, middle=(), tags=(), **options):
    options = {"interval_s": 0.5, "epochs": "samples"} | options
    receiver = gnss_icd.receiver("gps-l1ca", RATE, nav=nav, **options)
    return run_to_records(source := Pieces(*pieces, tags=tags), *middle, receiver), source


def assert_recovers(records, by_s, dropped_s=0.0):
    fixes = of_type(records, "fix")
    times = [fix["t"] for fix in fixes]
    assert times[0] < FAULT_S
    assert set(np.arange(np.ceil(2 * by_s) / 2, times[-1], 0.5)) <= set(times)
    assert times[-1] > by_s + 5
    assert errors_m(fixes).max() < 10
    start = GpsTime.from_seconds(parse_time(NAV_START))
    for fix in fixes:
        true_s = fix["t"] + dropped_s * (fix["t"] > FAULT_S)
        tolerance_s = 0.02 if fix.get("time_is_rough") else 1e-6
        assert GpsTime(fix["week"], fix["tow"]) - start == pytest.approx(true_s, abs=tolerance_s)
    assert not fixes[-1].get("time_is_rough")
    assert not events(records, "spoofing")


def test_after_a_drop_the_fixes_return_to_whole_intervals_of_gps_time(nav, clean):
    pieces = clean[:FAULT], clean[FAULT + 70_001 :]
    fixes = of_type(received(nav, *pieces, epochs="aligned")[0], "fix")
    later = np.array([each["tow"] for each in fixes if each["t"] > FAULT_S + 1.7])
    assert np.diff(later).max() < 0.76
    assert later[-3:] == pytest.approx(round(2 * later[-1]) / 2 + np.array([-1, -0.5, 0]), abs=1e-6)
    assert errors_m(fixes).max() < 10


@pytest.mark.parametrize(
    ("count", "solver"),
    [
        (777, "least-squares"),
        (-70001, "least-squares"),
        (2_345_678, "kalman"),
        (64 * 2048, "static"),
    ],
    ids=["a few", "repeated", "over a second", "whole periods"],
)
def test_dropped_and_repeated_samples(nav, clean, count, solver):
    records, _ = received(nav, clean[:FAULT], clean[FAULT + count :], solver=solver)
    assert_recovers(records, FAULT_S + 1.7, count / RATE)
    jumps_s = [each["jump_s"] for each in events(records, "dropped_samples")]
    assert sum(jumps_s) == pytest.approx(count / RATE, abs=1e-5)


def time_errors_s(fixes, drop_s, dropped_s):
    """Of the fixes that claim to know the time, but for those within 20 ms after the drop."""
    start = GpsTime.from_seconds(parse_time(NAV_START))
    return [
        GpsTime(fix["week"], fix["tow"]) - start - fix["t"] - dropped_s * (fix["t"] > drop_s)
        for fix in fixes
        if not fix.get("time_is_rough") and not 0 <= fix["t"] - drop_s < 0.02
    ]


@pytest.mark.parametrize(
    ("drop_s", "periods", "interval_s"),
    [(10.43, 40, 0.1), (10.401, 22, 0.05), (10.307, 60, 0.01), (9.994, 40, 1.0)],
)
def test_a_drop_of_whole_periods_is_seen_wherever_it_falls_between_epochs(
    nav, clean, drop_s, periods, interval_s
):
    cut = round(drop_s * RATE)
    pieces = clean[:cut], clean[cut + periods * 2048 : round(12 * RATE)]
    fixes = of_type(received(nav, *pieces, interval_s=interval_s)[0], "fix")
    assert np.abs(time_errors_s(fixes, drop_s, periods / 1000)).max() < 1e-6
    assert fixes[-1]["time_is_rough"]
    assert errors_m(fixes).max() < 10


@pytest.mark.parametrize("seed", [0, 3, 7])
@pytest.mark.slow
def test_a_drop_of_whole_periods_that_weak_carriers_hide_shows_in_the_ranges(nav, clean, seed):
    weak = clean[: round(22 * RATE)] + 5 * clean[:9999].std() * noise(22 * RATE, seed)
    records, _ = received(nav, weak[: FAULT + 999_999], weak[FAULT + 999_999 + 200 * 2048 :])
    fixes = of_type(records, "fix")
    assert fixes[0]["t"] < FAULT_S
    assert np.abs(time_errors_s(fixes, FAULT_S + 0.49, 0.2)).max() < 1e-6
    assert not fixes[-1].get("time_is_rough")
    assert sum(e["jump_s"] for e in events(records, "dropped_samples")) == pytest.approx(0.2)


@pytest.mark.parametrize(("start_s", "seconds"), [(FAULT_S, 9), (9.993, 9), (FAULT_S, 0.1)])
def test_blocking_some_satellites_at_once_costs_no_fix(nav, start_s, seconds):
    def source(**more):
        return gnss_icd.constellation_source("gps-l1ca", RATE, nav=nav, start=NAV_START, **more)

    blocked = source().prns_at_start()[::2][:5]
    outage = {"prns": blocked, "start": start_s, "end": start_s + seconds}
    receiver = gnss_icd.receiver("gps-l1ca", RATE, nav=nav, interval_s=0.25)
    records = run_to_records(source(duration_s=12.1, scenario={"outage": outage}), receiver)
    fixes = of_type(records, "fix")
    assert [fix["t"] for fix in fixes][-12:] == list(np.arange(9.25, 12.1, 0.25))
    assert not any(fix.get("time_is_rough") for fix in fixes)
    assert errors_m(fixes).max() < 10


def tone(samples):
    turns = np.arange(len(samples)) * (201e3 / RATE) % 1
    return samples + 31.6 * samples[:9999].std() * np.exp(2j * np.pi * np.float32(turns))


@pytest.mark.parametrize(
    ("kind", "seconds", "spoil"),
    [
        ("zeros", 0.7, np.zeros_like),
        ("not_finite", 0.02, lambda s: np.resize([np.nan, np.inf, -1e30j], len(s))),
        ("gain_step", 2, lambda s: 0.03 * s),
        ("clipping", 2, lambda s: s.view(np.float32).clip(-0.15, 0.15).view(np.complex64)),
        ("interference", 3, tone),
    ],
)
@pytest.mark.slow
def test_spoiled_samples(nav, clean, kind, seconds, spoil):
    end = FAULT + round(seconds * RATE)
    records, _ = received(nav, clean[:FAULT], spoil(clean[FAULT:end]), clean[end:])
    assert FAULT_S <= events(records, kind)[0]["t"] < FAULT_S + 1.1
    assert_recovers(records, FAULT_S + seconds + 1.7)
    assert not events(records, "dropped_samples")


def test_a_blockage_of_30_s(nav):
    scenario = {"outage": {"start": FAULT_S, "end": FAULT_S + 30}}
    source = gnss_icd.constellation_source(
        "gps-l1ca", RATE, nav=nav, start=NAV_START, duration_s=52, scenario=scenario
    )
    records = run_to_records(source, gnss_icd.receiver("gps-l1ca", RATE, nav=nav, interval_s=0.5))
    assert_recovers(records, FAULT_S + 31.7)
    assert not [fix for fix in of_type(records, "fix") if FAULT_S < fix["t"] < FAULT_S + 30]
    assert len(events(records, "fix_lost")) == 1


def rx_time(seconds):
    return pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))


def test_a_gap_that_rx_time_shows_is_filled_so_that_time_runs_on(nav, clean):
    tags = [(0, "rx_time", rx_time(100)), (FAULT, "rx_time", rx_time(100 + (FAULT + 5000) / RATE))]
    records, _ = received(nav, clean[:FAULT], clean[FAULT + 5000 :], tags=tags)
    assert_recovers(records, FAULT_S)
    assert not events(records, "lock_lost")
    assert "5000 samples are missing" in events(records, "dropped_samples")[0]["text"]


def test_an_rx_rate_that_contradicts_the_setting_is_an_error(nav):
    with pytest.raises(gnss_icd.InputError, match="its rate is 2400000"):
        received(nav, noise(RATE / 10), tags=[(0, "rx_rate", pmt.from_double(2.4e6))])


def test_recovery_does_not_depend_on_the_size_of_the_calls(nav, clean):
    def records(limit):
        copy = blocks.copy(gr.sizeof_gr_complex)
        copy.set_max_noutput_items(limit)
        pieces = clean[:FAULT], tone(clean[FAULT + 999 : FAULT + 5_000_000])
        return received(nav, *pieces, middle=[copy])[0]

    assert records(7001) == records(1 << 20)


@pytest.mark.slow
def test_the_output_does_not_depend_on_the_number_of_cores():
    flags = ["--signals", "gps-l5", *RECORDINGS["hanoi-l5.ci8"].split(), "--prns", "1-9", "--json"]
    receive = ["gnss-icd", "receive", shared("data/sky/hanoi-l5.ci8"), *flags]
    pinned = ["taskset", "-c", str(min(os.sched_getaffinity(0))), *receive]
    one, several = (subprocess.check_output(each, timeout=HANG_S) for each in (pinned, receive))
    assert one == several
    assert one.count(b"lock_gained") >= 3


def test_a_recording_keeps_the_zeros_that_fill_a_gap(tmp_path):
    times = (0, 100), (3000, 100 + 8000 / RATE), (70_000, 100 + 75_001 / RATE)
    tags = [
        gr.tag_utils.python_to_tag((n, pmt.intern("rx_time"), rx_time(t), pmt.PMT_F))
        for n, t in times
    ]
    samples, flowgraph = noise(100_000), gr.top_block()
    sink = gnss_icd.sample_sink(tmp_path / "kept", "cf32", RATE)
    flowgraph.connect(blocks.vector_source_c(samples, tags=tags), sink)
    gnss_icd.run(flowgraph)
    expected = np.insert(samples, [3000] * 5000 + [70_000], 0)
    np.testing.assert_array_equal(np.fromfile(tmp_path / "kept", np.complex64), expected)
