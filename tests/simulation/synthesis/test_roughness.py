# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator's oscillator, antenna, front end and interferers, judged from the samples."""

import numpy as np
import pytest
from scipy import signal

from gnss_icd.signals.band import Band
from gnss_icd.simulation.scenario.oscillator import Oscillator
from gnss_icd.systems.gps.signals.l5 import GPS_L5
from support import command, read_lines, render, sky

RATE = 2.6e6


def allan_deviation(errors_s, step_s, tau_s):
    lag = round(tau_s / step_s)
    differences = errors_s[2 * lag :] - 2 * errors_s[lag:-lag] + errors_s[: -2 * lag]
    return np.sqrt(np.mean(differences**2) / 2) / tau_s


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"kind": "tcxo"}, [2.56e-10, 1.79e-10, 3.82e-10]),
        ({"kind": "crystal"}, [2.56e-9, 1.79e-9, 3.82e-9]),
        ({"kind": "ocxo"}, [7.25e-12, 1.41e-11, 4.11e-11]),
        ({"allan_deviation": 1e-9}, [6.7e-10, 4.7e-10, 1e-9]),
    ],
)
def test_the_allan_deviation_is_that_of_the_preset(settings, expected):
    """At 0.01, 0.1 and 1 s."""
    errors_s = Oscillator(seed=1, **settings).random_bias_s(np.arange(0, 400, 0.005))
    found = [allan_deviation(errors_s, 0.005, tau_s) for tau_s in (0.01, 0.1, 1)]
    assert found == pytest.approx(expected, rel=0.1, abs=0)


def test_the_noise_does_not_depend_on_the_order_of_the_questions():
    first, second, other = (Oscillator(kind="tcxo", seed=seed) for seed in (1, 1, 2))
    times = [0.3, 9.99, 30.0, 2.0]
    expected = [first.bias_s(t) for t in sorted(times)]
    assert sorted(zip(times, map(second.bias_s, times), strict=True)) == list(
        zip(sorted(times), expected, strict=True)
    )
    assert other.bias_s(2.0) != first.bias_s(2.0)


@pytest.mark.parametrize(("carrier_hz", "rate"), [(1575.42e6, 2.6e6), (1176.45e6, 10.5e6)])
def test_each_band_carries_the_same_noise_and_steps_in_its_phase(carrier_hz, rate):
    settings = {"kind": "crystal", "step_hz": 30, "step_s": 0.7}
    own = {"band": Band(rate, carrier_hz)} | ({"signal": GPS_L5} if rate > 1e7 else {})
    rough, smooth = (
        render(sky([7], None, scene={"oscillator": each}, **own), 2 * rate)
        for each in (settings, {})
    )
    turns = (rough * smooth.conj()).reshape(4000, -1).sum(axis=1)
    errors_s = -np.unwrap(np.angle(turns)) / (2 * np.pi * carrier_hz)
    t = (np.arange(4000) + 0.5) / 2000
    steps_s = np.clip(t - 0.7, 0, 0.7) * 30 / 1575.42e6
    expected = Oscillator(kind="crystal").random_bias_s(t) + steps_s
    assert np.abs(errors_s - expected).max() * carrier_hz < 0.03


def test_power_follows_the_path_and_the_antenna(tmp_path):
    (tmp_path / "scene").write_text("[antenna]\nelevations = [0, 90]\ngains_db = [-9, 0]")
    flags = "-o out --signals gps-l1ca --format cf32 --rate 2.6e6 --duration 0.1 --no-noise"
    powers = {}
    for prn in (14, 19):
        more = ["--prns", prn, "--scenario", "scene", "--truth", "truth"]
        assert not command("simulate", *flags.split(), *more, cwd=tmp_path).returncode
        (each,) = read_lines(tmp_path / "truth")[0]["satellites"]
        loss_db = 20 * np.log10(each["range_m"] / 20.19e6)
        assert each["cn0_dbhz"] == pytest.approx(36 + each["elevation_deg"] / 10 - loss_db, abs=0.2)
        power_db = 10 * np.log10(np.var(np.fromfile(tmp_path / "out", "c8")))
        powers[prn] = each["cn0_dbhz"], power_db
    truth_db, power_db = np.subtract(powers[14], powers[19])
    assert truth_db > 8
    assert power_db == pytest.approx(truth_db, abs=0.1)


def spectrum_db(samples):
    hertz, density = signal.welch(samples, RATE, nperseg=260, return_onesided=False, detrend=False)
    return dict(zip(np.rint(hertz / 1e3), 10 * np.log10(density), strict=True))


def test_the_filter_is_3_db_down_at_its_edges():
    levels = spectrum_db(render(sky([7], 10, scene={"front_end": {"bandwidth": 1.6e6}}), 2e6))
    assert [levels[khz] - levels[0] for khz in (-800, 400, 800)] == pytest.approx(
        [-3, 0, -3], abs=0.3
    )
    assert levels[1100] - levels[0] < -30


@pytest.mark.parametrize(("bits", "loss_db"), [(1, 1.96), (2, 0.55), (4, 0.05)])
def test_the_quantizer_loses_what_theory_says_also_after_a_rise_of_the_noise(bits, loss_db):
    scene = {"interference": {"kind": "wideband", "cn0": 84, "start": 0.1}}
    analog, coarse = (
        render(sky([7], 45, scene=scene | more), 0.5 * RATE)[round(0.25 * RATE) :]
        for more in ({}, {"front_end": {"bits": bits}})
    )
    assert len(np.unique(coarse.real)) == 2**bits
    kept = abs(np.vdot(analog, coarse)) ** 2 / np.var(analog) / np.var(coarse) / len(coarse) ** 2
    assert -10 * np.log10(kept) == pytest.approx(loss_db, abs=0.03)


def interferer(**settings):
    """In units of the noise."""
    scene = {"interference": {"cn0": 94.15, "start": 0.02} | settings}
    samples = render(sky([7], 30, scene=scene), 0.12 * RATE)
    return samples[round(0.02 * RATE) :] / np.std(samples[: round(0.02 * RATE)])


def test_each_interferer_has_its_power_and_its_place():
    noisy = interferer(kind="wideband", frequency=1575.92e6, bandwidth=4e5)
    levels = spectrum_db(noisy)
    assert np.var(noisy) == pytest.approx(1000, rel=0.05)
    assert [levels[khz] - levels[500] for khz in (300, 700)] == pytest.approx([-3, -3], abs=0.7)

    swept = interferer(kind="swept", bandwidth=2e6, period_s=0.01)
    hertz = (
        np.angle((swept[1:] * swept[:-1].conj())[:25740].reshape(99, -1).sum(1)) * RATE / 2 / np.pi
    )
    assert np.var(swept) == pytest.approx(1000, rel=0.05)
    assert hertz == pytest.approx(np.arange(99) * 2e4 - 99e4, abs=2e3)

    pulsed = np.abs(interferer(kind="pulsed", period_s=0.002, width_s=5e-4)).reshape(50, -1) ** 2
    assert (pulsed[:, 2:1298].mean(), pulsed[:, 1302:-2].mean()) == pytest.approx(
        (1000, 1), rel=0.05
    )


def test_the_samples_do_not_depend_on_the_size_of_the_calls():
    scene = {
        "oscillator": {"kind": "crystal"},
        "front_end": {"bandwidth": 2e6, "bits": 2},
        "interference": [{"kind": kind, "cn0": 60} for kind in ("wideband", "swept", "pulsed")],
    }
    source = sky([5, 7], 45, scene=scene)
    pieces = [render(source, count) for count in (1, 70_000, 999, 229_000)]
    assert np.array_equal(np.concatenate(pieces), render(sky([5, 7], 45, scene=scene), 300_000))


def test_flags_give_what_tables_give_and_overrule_them_key_by_key(tmp_path):
    flags = "simulate -o - --signals gps-l1ca --format ci8 --rate 2.6e6 --duration 0.05 --scenario"
    (tmp_path / "some").write_text("[Oscillator]\nppm = 3\nPPM-per-s = 0.5\n[front_end]\nbits = 1")
    (tmp_path / "all").write_text(
        'oscillator = {ppm = 3, ppm_per_s = 0.1, kind = "tcxo"}\nantenna = {pattern = "patch"}\n'
        'front_end = {bits = 4, bandwidth = 2e6}\ninterference = {kind = "swept", cn0 = 70}'
    )
    more = "--ppm-per-s 0.1 --oscillator TCXO --antenna patch --bits 4 --bandwidth 2M "
    more += "--interference swept,cn0=70"
    by_flags = command(*flags.split(), tmp_path / "some", *more.split()).stdout
    assert len(by_flags) == 260_000
    assert by_flags == command(*flags.split(), tmp_path / "all").stdout
