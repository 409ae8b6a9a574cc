# SPDX-License-Identifier: GPL-3.0-or-later
"""The loops do what they are set to, by the textbook's formulas."""

import numpy as np
import pytest

import gnss_icd
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, ca_signs, command, json_records, noise, of_type, rms

CHIP_M = 293.05


def period(rate, delay_chips):
    """One of rectangular chips behind an ideal filter, from its Fourier series."""
    lines = np.fft.fftfreq(round(rate / 1000), 1000 / rate)
    spectrum = np.fft.fft(ca_signs(4))[lines.round().astype(int) % 1023] * np.sinc(lines / 1023)
    turned = spectrum * np.exp(-2j * np.pi * lines * (delay_chips + 0.5) / 1023)
    return (np.fft.ifft(turned) * len(lines) / 1023).astype("c8")


def states(rate, seconds, cn0_dbhz=None, echo=(0, 0), hz_per_s=0, **settings):
    """The signal has no data. The first second is left out."""
    channels = Channels(GPS_L1CA, Band(rate, 1575.42e6), 1, TrackingSettings(**settings))
    channels.keep_loop_states(True)
    channels.start({"prn": 4, "doppler_hz": 0, "code_delay_s": 0, "cn0_dbhz": cn0_dbhz or 50})
    # Forty periods of each sign, so that the symbols' edges are found.
    one = period(rate, 0) + echo[0] * period(rate, echo[1])
    run = np.concatenate([np.tile(one, 40), np.tile(-one, 40)]) * amplitude_for(
        cn0_dbhz or 70, rate
    )
    floor = noise(2 * len(run))
    for n in range(round(seconds / 0.08)):
        t = (n * len(run) + np.arange(len(run))) / rate
        swept = run * np.exp(1j * np.pi * hz_per_s * t**2).astype("c8") if hz_per_s else run
        channels.process(swept + floor[n * 7919 % len(run) :][: len(run)])
    (record,) = channels.take_loop_states(0)
    found = {key: value[record["states"]["t"] > 1] for key, value in record["states"].items()}
    return found | {"late_chips": found["t"] * 1.023e6 - found["code_phase_chips"]}


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("bandwidth_hz", [5, 30])
def test_the_phase_jitter_is_that_of_the_pll_bandwidth(bandwidth_hz, order):
    found = states(
        2.5e6, 12, 42, pll_bandwidth_hz=bandwidth_hz, pll_order=order, integration_s=0.002
    )
    expected = np.sqrt(bandwidth_hz / 10**4.16)
    assert 2 * np.pi * np.std(found["carrier_cycles"]) == pytest.approx(expected, rel=0.2)
    assert set(found["pll_bandwidth_hz"]) == {bandwidth_hz}
    assert not found["vector"].any()
    assert np.median(np.diff(found["t"])) == pytest.approx(0.002)


def test_only_a_second_order_pll_lags_behind_an_acceleration():
    lags = [
        np.mean(
            states(2.5e6, 3, 50, hz_per_s=10, pll_bandwidth_hz=10, pll_order=order)[
                "phase_error_cycles"
            ]
        )
        for order in (2, 3)
    ]
    # The natural frequency of a critically damped loop is 1.6 times its noise bandwidth.
    assert lags == pytest.approx([10 / 16**2, 0], abs=0.005)


@pytest.mark.parametrize(("bandwidth_hz", "spacing_chips"), [(1, 1.0), (4, 1.0), (4, 0.5)])
def test_the_code_jitter_is_that_of_the_dll_bandwidth_and_the_spacing(bandwidth_hz, spacing_chips):
    found = states(
        10.1e6,
        20 / bandwidth_hz + 1,
        42,
        dll_bandwidth_hz=bandwidth_hz,
        spacing_chips=spacing_chips,
    )
    expected = np.sqrt(bandwidth_hz * spacing_chips / (2 * 10**4.2))
    assert rms(found["late_chips"]) == pytest.approx(expected, rel=0.3)
    assert np.median(found["dll_bandwidth_hz"]) == pytest.approx(bandwidth_hz, rel=0.1)


@pytest.mark.parametrize("rate", [2.5e6, 8.3e6])
@pytest.mark.parametrize("spacing_chips", [0.07, 0.3, 1.1])
def test_the_taps_lie_where_they_are_set_whatever_the_samples(rate, spacing_chips):
    found = states(rate, 1.5, spacing_chips=spacing_chips)
    prompt, tap = (np.vdot(period(rate, e), period(rate, 0)).real for e in (0, spacing_chips / 2))
    drop = 1 - np.mean(((found["early"] + found["late"]) / found["prompt"]).real) / 2
    assert drop == pytest.approx(1 - tap / prompt, rel=0.12, abs=0.002)


@pytest.mark.parametrize(
    ("settings", "expected_chips"),
    [
        ({"spacing_chips": 1.0}, 1 / 6),
        ({"spacing_chips": 0.2}, 0.05),
        ({"spacing_chips": 0.2, "discriminator": "double-delta"}, 0),
    ],
)
def test_an_echo_half_as_strong_and_half_a_chip_late_pulls_as_theory_says(settings, expected_chips):
    found = states(20e6, 2.5, echo=(0.5, 0.5), dll_bandwidth_hz=4, **settings)
    assert found["late_chips"][-1] == pytest.approx(expected_chips, abs=0.012)


@pytest.mark.parametrize("tracking", ["scalar", "vector"])
def test_an_echo_out_of_phase_does_not_make_the_dll_oscillate(tracking):
    found = states(8e6, 2.5, echo=(-0.5, 0.4), spacing_chips=1.0, tracking=tracking)
    assert np.ptp(found["late_chips"]) < 0.02


def test_the_taps_of_a_long_code_can_be_set_too():
    signal, band = find_signal("gps-l1p"), Band(25e6, 1575.42e6)
    chips = np.floor((np.arange(7_500_000) + 0.01) * 10.23 / 25).astype(int)
    samples = 1 - 2.0 * signal.data.code(4).chips(0, chips[-1] + 1)[chips]
    channels = Channels(signal, band, 1, TrackingSettings(spacing_chips=0.5))
    channels.keep_loop_states(True)
    channels.start({"prn": 4, "doppler_hz": 0, "code_delay_s": 1e-8, "cn0_dbhz": 60})
    channels.process((0.2 * samples + noise(7.5e6)).astype("c8"))
    found = channels.take_loop_states(0)[0]["states"]
    assert found["t"][-1] * 10.23e6 == pytest.approx(found["code_phase_chips"][-1], abs=0.01)
    assert abs(found["early"][-1] / found["prompt"][-1]) == pytest.approx(0.85, abs=0.05)


@pytest.mark.parametrize(
    ("signal", "settings", "cause"),
    [
        ("gps-l1ca", {"tracking": "joint"}, "one of auto, scalar, vector"),
        ("gps-l1ca", {"pll_bandwidth_hz": -3}, "PLL bandwidth must be 0.1 to 250 Hz, or auto"),
        ("gps-l1ca", {"pll_order": 2.5}, "PLL order must be one of 2, 3"),
        ("gps-l1ca", {"spacing_chips": "narrow"}, "spacing must be 0.01 to 1.5 chips"),
        ("gps-l1ca", {"integration_s": 0.003}, "that divides a symbol of 0.02 s"),
        ("gps-l1c", {"integration_s": 0.005}, "multiple of the code period of 0.01 s"),
        ("gps-l1ca", {"integration_s": 0.02, "pll_bandwidth_hz": 30}, "up to 12.5 Hz wide"),
        ("gps-l1c", {"spacing_chips": 1.3}, "gps-l1c needs another spacing"),
        ("gps-l1ca", {"spacing_chips": 0.1, "discriminator": "double-delta"}, "needs two samples"),
        ("gps-l1c", {"coherent_s": 0.02}, "must be one code period"),
        ("gps-l1ca", {"sums": 2.5}, "whole number"),
        ("gps-l1ca", {"sums": 500}, "more than the 1 s"),
        ("gps-l1ca", {"coherent_s": 0.01, "bin_hz": 250}, "12.5 to 100 Hz wide"),
        ("gps-l1ca", {"false_alarm_rate": 2}, "false-alarm rate must be"),
    ],
)
def test_a_setting_that_cannot_work_is_refused_with_its_cause(signal, settings, cause):
    with pytest.raises(gnss_icd.InputError, match=cause):
        gnss_icd.receiver(signal, 5e6, **settings)


def test_the_flags_reach_the_loops_and_the_dump_shows_them(tmp_path):
    band = ["--signals", "gps-l1ca,gps-l1c", "--format", "ci8", "--rate", "4.2e6", "--prns", "5,7"]
    sky, dump = tmp_path / "sky", tmp_path / "loops.npz"
    assert not command("simulate", "-o", sky, *band, "--duration", 2.6, "--cn0", 48).returncode
    flags = ["--pll-bandwidth", 7, "--dll-bandwidth", 2, "--integration", 0.02, "--spacing", "auto"]
    found = of_type(json_records("receive", sky, *band, *flags, "--dump", dump), "acquisition")
    loops = dict(np.load(dump))
    assert loops.pop("version") == 1
    assert len(found) == 4
    for each in found:
        rows = (
            (loops["signal"] == each["signal"]) & (loops["prn"] == each["prn"]) & (loops["t"] > 2)
        )
        own = {key: value[rows] for key, value in loops.items()}
        assert own["t"][-1] > 2.579
        assert own["phase_locked"].all()
        assert (own["pll_bandwidth_hz"][-1], own["integration_s"][-1]) == pytest.approx((7, 0.02))
        assert own["doppler_hz"][-1] == pytest.approx(each["doppler_hz"], abs=10)
        snr_db = 10 * np.log10(np.mean(np.abs(own["prompt"]) ** 2) / 0.02)
        assert snr_db == pytest.approx(own["cn0_dbhz"][-1], abs=1)
