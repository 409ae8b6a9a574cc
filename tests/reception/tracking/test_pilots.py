# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses

import numpy as np
import pytest

from gnss_icd._kernels import OVERLAY_ENDS, RECORD, OverlayWiper
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.navigation.geodesy import Place
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from support import noise, render, shared, sky

DELHI = Place(28.6, 77.2, 200)


def wiper(signal):
    return OverlayWiper(
        lambda prn: signal.symbol_pattern(signal.pilot, prn), signal.symbol_pattern(signal.data, 1)
    )


def scene(name, rate, cn0_dbhz, seconds):
    signal = find_signal(name)
    band = Band(rate, signal.carrier_hz)
    options = {"place": DELHI} if signal.system == "navic" else {}
    samples = render(sky([7], cn0_dbhz, band, signal=signal, **options), rate * seconds)
    acquirer = Acquirer(signal, band, SearchSettings(max_doppler_hz=4000))
    (found,) = acquirer.find(samples[: round(0.04 * rate)], [acquirer.everywhere(7)])
    return signal, band, samples, found


def tracked(signal, band, samples, found, **changes):
    channels = Channels(signal, band)
    channels.start(dataclasses.asdict(found) | changes)
    return channels, channels.process(samples)


def code_phase_m(channels, signal):
    (each,) = channels.measure()["satellites"]
    return 299792458 * float(signal.period_s) * (each["period"] + each["period_fraction"])


@pytest.mark.parametrize(
    ("name", "rate", "cn0_dbhz"),
    [("gps-l1c", 4e6, 45), ("gps-l1c", 4.092e6, 36), ("gps-l1c", 20e6, 45), ("navic-l1", 15e6, 45)],
)
def test_tracking_leaves_either_side_peak_within_two_seconds(name, rate, cn0_dbhz):
    signal, band, samples, found = scene(name, rate, cn0_dbhz, 2)
    main, _ = tracked(signal, band, samples, found)
    assert "side_peak" not in [event["kind"] for event in main.take_events()]
    for chips in (-0.5, 0.5):
        delay_s = found.code_delay_s + chips / 1.023e6
        channels, records = tracked(signal, band, samples, found, code_delay_s=delay_s)
        assert [event["kind"] for event in channels.take_events()].count("side_peak") == 1
        assert code_phase_m(channels, signal) == pytest.approx(code_phase_m(main, signal), abs=5)
        assert np.sum(wiper(signal).process(records)["pilot"][-50:].real > 0) == 50


@pytest.mark.parametrize("name", ["gps-l1c", "navic-l1", "gps-l5"])
@pytest.mark.slow
def test_the_pure_pll_holds_the_pilot_upright_as_it_fades_to_24_dbhz(name):
    rate = 10e6 if name == "gps-l5" else 4e6
    signal, band, clean, found = scene(name, rate, None, 5)
    pilot_power = np.mean(np.abs(clean) ** 2) * signal.pilot.power
    cn0_dbhz = np.float32(np.interp(np.arange(len(clean)) / rate, [1, 2.5], [42, 24]))
    samples = clean * np.sqrt(10 ** (cn0_dbhz / 10) / np.float32(rate * pilot_power))
    for sign in (1, -1):
        channels, records = tracked(
            signal, band, sign * samples + noise(len(samples)), found, cn0_dbhz=42
        )
        assert sorted(e["kind"] for e in channels.take_events()) == ["lock_gained", "overlay_found"]
        # The wiper tells where the overlay is, and the loop's own output must agree with its signs.
        symbols = wiper(signal).process(records)
        overlay = np.array(signal.symbol_pattern(signal.pilot, 7))
        tail = records["pilot"][-round(2 / signal.period_s) :].real
        best = max(np.correlate(np.tile(overlay, 2 + len(tail) // len(overlay)), tail), key=abs)
        assert best > 0.7 * len(tail) * np.sqrt(10**2.4 * float(signal.period_s))
        assert len(symbols) >= 497


@pytest.mark.parametrize("name", ["gps-l1c", "navic-l1", "gps-l5"])
@pytest.mark.parametrize(("cn0_dbhz", "within_s"), [(45, 0.7), (30, 2)])
def test_the_overlay_is_found_from_any_phase_and_gives_the_data_their_sign(
    name, cn0_dbhz, within_s
):
    signal, generator = find_signal(name), np.random.default_rng(1)
    overlay = np.array(signal.symbol_pattern(signal.pilot, 7))
    step, count = signal.periods_per_symbol, round(20 / signal.period_s)
    amplitude = np.sqrt(10 ** (cn0_dbhz / 10) * float(signal.period_s) / 2)
    for first in generator.integers(0, len(overlay), 8):
        periods = first + np.arange(count)
        sent = generator.choice([-1, 1], periods[-1] // step + 1)
        data = (
            sent[periods // step] * np.array(signal.symbol_pattern(signal.data, 7))[periods % step]
        )
        carrier = amplitude * np.exp(2j * np.pi * generator.random())
        records = np.zeros(count, RECORD)
        records["prn"], records["period"] = 7, periods
        records["t"] = np.arange(count) * float(signal.period_s)
        records["pilot"] = carrier * overlay[periods % len(overlay)] + noise(count, first)
        records["data"] = carrier * data + noise(count, first + 1)

        symbols = wiper(signal).process(records)
        assert symbols["t"][0] < within_s
        assert symbols["period"][0] < first + 2 * step
        assert np.mean(np.sign(symbols["data"].real) != sent[symbols["period"] // step]) < 0.01
        marked = (symbols["flags"] & OVERLAY_ENDS) != 0
        np.testing.assert_array_equal(marked, (symbols["period"] + 1) % len(overlay) == 0)


@pytest.mark.parametrize("name", ["gps-l1c", "gps-l5"])
def test_noise_and_a_tone_show_no_overlay(name):
    for pilot in (noise(30000), np.full(30000, 9) + noise(30000)):
        records = np.zeros(30000, RECORD)
        records["prn"], records["period"], records["pilot"] = 7, np.arange(30000), pilot
        assert not len(wiper(find_signal(name)).process(records))


def test_real_l5_pulls_in_with_both_neuman_hofman_codes_in_step():
    signal, band = find_signal("gps-l5"), Band(30e6, 1176328125)
    samples = np.empty(2_400_000, np.complex64)
    SampleReader(Recording(shared("data/sky/hanoi-l5.ci8"), find_format("ci8"))).read_into(samples)
    acquirer = Acquirer(signal, band, SearchSettings(max_doppler_hz=2000))
    detections = acquirer.find(samples[:600000], [*map(acquirer.everywhere, (1, 3, 9, 30))])
    assert len(detections) == 4
    excess_db = []
    for found in detections:
        channels, records = tracked(signal, band, samples, found)
        assert {each["kind"] for each in channels.take_events()} == {"overlay_found", "lock_gained"}
        # The wiper takes NH10 off at the phase that it found for NH20.
        symbols = wiper(signal).process(records)[-6:]
        assert len(symbols) == 6
        assert np.abs(symbols["data"].real) == pytest.approx(symbols["pilot"].real, rel=0.4)
        assert abs(np.angle(np.sum(symbols["data"] ** 2)) / 2) < 0.15
        excess_db.append(records["cn0_dbhz"][-1] - found.cn0_dbhz)
        assert abs(np.sin(np.angle(np.sum(records["pilot"][-15:] ** 2)) / 2)) < 0.3
    # One reading has only some forty noise samples behind it, so the four are judged together.
    assert abs(np.mean(excess_db)) < 1
