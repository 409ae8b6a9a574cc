# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator's samples, measured with plain numpy or against another simulator's."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import signal as scipy_signal

from gnss_icd import _kernels, code_chips
from gnss_icd.messages.broadcast.constellation import DEFAULT_START
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.simulation.channel.link import Link
from gnss_icd.simulation.scenario.scenario import Scenario
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import MUNICH, command, json_records, of_type, render, rms, shared, sky


@pytest.mark.parametrize("real", [False, True])
def test_the_noise_is_at_the_stated_cn0(real):
    band = Band(40e6, 1565.42e6 if real else 1575.42e6, real)
    first, second = (render(sky([7], 50, band, seed), 2e6) for seed in (1, 2))
    if real:
        first, second = first.real, second.real
    noise_power = np.var(first - second) / 2
    clean = render(sky([7], None, band), 2e6)
    clean = clean.real if real else clean
    signal_power = abs(np.vdot(clean, first + second) / 2) ** 2 / np.vdot(clean, clean).real / 2e6
    noise_density = noise_power / (20e6 if real else 40e6)
    assert 10 * np.log10(signal_power / noise_density) == pytest.approx(50, abs=0.2)


def test_the_signal_is_band_limited_and_not_aliased():
    samples = render(sky([7], None, Band(8e6, 1573.42e6)), 1e6)
    hertz, density = scipy_signal.welch(samples, 8e6, nperseg=256, return_onesided=False)
    assert density[np.abs(hertz - 2e6) > 2.2e6].max() < 1e-5 * density.max()
    side_lobe = density[np.argmin(np.abs(hertz - 2e6 - 1.46e6))]
    assert 10 * np.log10(side_lobe / density.max()) == pytest.approx(-13.3, abs=2)


def test_the_samples_do_not_depend_on_the_size_of_the_calls():
    pieces = sky(range(1, 33), 45)
    joined = np.concatenate([render(pieces, count) for count in (1, 1000, 2_600_000, 77)])
    np.testing.assert_array_equal(joined, render(sky(range(1, 33), 45), len(joined)))


def test_the_ionosphere_delays_the_code_and_advances_the_carrier():
    start = parse_time(DEFAULT_START)
    time = GpsTime.from_seconds(start)
    delays = []
    for ionosphere in (True, False):
        link = Link(Scenario(BuiltInGps(), start, MUNICH, ionosphere), 7)
        link.advance(time)
        delays.append(link.delay(time))
    code_s = delays[0].code_s(GPS_L1CA) - delays[1].code_s(GPS_L1CA)
    assert 5e-9 <= code_s < 15e-9
    on, off = (render(sky([7], None, ionosphere=each), 26000) for each in (True, False))
    turn = np.vdot(off, on) * np.exp(-2j * np.pi * 1575.42e6 * code_s)
    assert abs(np.angle(turn)) < 0.01


def test_delays_and_dopplers_equal_those_of_gps_sdr_sim(tmp_path):
    flags = ["--signals", "gps-l1ca", "--format", "ci1", "--rate", "2.6e6"]
    scene = ["--nav", shared("data/rinex/brdc0010.22n"), "--start", "2022-01-01T10:00:24"]
    result = command(
        "simulate", "-o", tmp_path / "ours", *flags, *scene, "--duration", 0.5, "--tropo", "off"
    )
    assert result.returncode == 0
    ours, theirs = (
        of_type(
            json_records("acquire", path, *flags, "--duration", 0.3, "--max-doppler", 4500),
            "acquisition",
        )
        for path in (tmp_path / "ours", shared("data/peer/gps-sdr-sim-munich.ci1"))
    )
    assert len(ours) == 14
    for a, b in zip(ours, theirs, strict=True):
        assert a["prn"] == b["prn"]
        assert a["doppler_hz"] == pytest.approx(b["doppler_hz"], abs=2)
        assert a["code_delay_s"] == pytest.approx(b["code_delay_s"], abs=4e-8)


@pytest.mark.parametrize("name", ["gps-l1ca", "gps-l5", "gps-l1c", "navic-l1"])
def test_the_signal_is_within_the_limits_on_loss_phase_noise_and_spurs(name):
    """Against the code's Fourier series in a 24 MHz band, by the strictest document's limits."""
    signal, rate, count = find_signal(name), 40e6, 800_000 - 2
    own, periods = signal.components[0], int(Fraction(1, 50) / signal.period_s)
    replica = Band(rate, signal.carrier_hz).replica(signal, own, 7, isolated=True)
    component = _kernels.EmittedComponent(replica, 1.0, np.ones(periods + 6, np.int8))
    length, cycles = 1024 * 1024, 78.9
    phases = [2.3, periods * length / count, 0, 0], [0, cycles * length / count, 0, 0]
    synthesizer, samples = _kernels.Synthesizer(0.0, 0), np.empty(count, np.complex64)
    synthesizer.begin_segment([_kernels.Emitter([component], 0, *phases)], length)
    synthesizer.render(samples)
    samples = samples * np.exp(-2j * np.pi * cycles * np.arange(count) / count)

    chips = 1 - 2.0 * code_chips(name, 7, "pilot" if signal.pilot else "data")
    shapes = np.array(own.modulation.subcarrier)
    levels = (chips[:, None] * shapes[np.arange(len(chips)) % len(shapes)]).ravel()
    lines = np.arange(-int(12e6 * signal.period_s), int(12e6 * signal.period_s))
    turns = lines / len(levels)
    ideal = np.zeros(count, complex)
    ideal[lines * periods] = np.fft.fft(levels)[lines % len(levels)] / len(levels) * np.sinc(turns)
    ideal[lines * periods] *= np.exp(2j * np.pi * (2.3 * lines - turns / 2))
    made = np.fft.fft(samples) / count * (np.abs(np.fft.fftfreq(count, 1 / rate)) < 12e6)

    likeness = abs(np.vdot(ideal, made)) / np.linalg.norm(ideal) / np.linalg.norm(made)
    assert -20 * np.log10(likeness) < 0.3
    assert 20 * np.log10(np.abs(made - ideal).max()) < -50
    products = (samples * np.fft.ifft(ideal).conj())[: count // 4000 * 4000].reshape(-1, 4000)
    assert rms(np.angle(products.sum(axis=1))) < 0.035
