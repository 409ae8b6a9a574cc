# SPDX-License-Identifier: GPL-3.0-or-later
"""The conditioner against interferers that numpy makes."""

import numpy as np
import pytest

from gnss_icd.reception.frontend.conditioning import Conditioning
from support import amplitude_for, noise, textbook_ca

RATE = 4e6
COUNT = round(0.8 * RATE)
T = np.arange(COUNT) / RATE


def sweep(span_hz, period_s, over_noise_db=25):
    hertz = span_hz * (T / period_s % 1 - 0.5)
    return 10 ** (over_noise_db / 20) * np.exp(2j * np.pi * np.cumsum(hertz) / RATE)


def pulses(period_s, width_s, hertz=430e3):
    return 30 * (T % period_s < width_s) * np.exp(2j * np.pi * hertz * T)


def narrow_noise():
    spectrum = np.fft.fft(noise(COUNT, 7))
    return 6 * np.fft.ifft(spectrum * (np.abs(np.fft.fftfreq(COUNT, 1 / RATE) - 8e5) < 3e5))


def conditioned(samples, cuts=()):
    conditioning, out = Conditioning(RATE), np.empty(COUNT, np.complex64)
    for piece, to in zip(np.split(samples.astype("c8"), cuts), np.split(out, cuts), strict=True):
        conditioning.process(piece, to)
    return out, [each.get("interferer", each["kind"]) for each in conditioning.take_events()]


def snr_db(samples, signal):
    """Of the last 0.3 s, by the correlation at the true place against the power of all."""
    own, wanted = samples[-1_200_000:], signal[-1_200_000:]
    return 10 * np.log10(abs(np.vdot(wanted, own)) ** 2 / np.vdot(own, own).real)


@pytest.mark.parametrize(
    ("kind", "interferer", "most_loss_db"),
    [
        ("swept", lambda: sweep(2e6, 1e-3), 3),
        ("swept", lambda: sweep(3e6, 1.1e-5), 5),
        ("swept", lambda: sweep(1e6, 2), 1),
        ("pulsed", lambda: pulses(1e-3, 1e-4), 1),
        ("pulsed", lambda: pulses(1 / 2700, 3.5e-6), 0.3),
        ("pulsed", lambda: pulses(0.01, 0.001, hertz=0), 1),
    ],
)
def test_an_interferer_is_named_and_taken_out(kind, interferer, most_loss_db):
    signal = textbook_ca(4, RATE, COUNT, 1500)
    clean = amplitude_for(50, RATE) * signal + noise(COUNT)
    spoilt = clean + interferer() * (T > 0.15)
    mended, kinds = conditioned(spoilt)
    assert kinds[-1] == kind
    assert snr_db(clean, signal) - snr_db(spoilt, signal) > 9
    assert snr_db(clean, signal) - snr_db(mended, signal) < most_loss_db
    assert conditioned(spoilt, [9000, 400_001, 800_100, 2_222_222])[0].tobytes() == mended.tobytes()


def test_noise_over_part_of_the_band_is_called_wideband():
    assert conditioned(noise(COUNT) + narrow_noise() * (T > 0.15))[1] == ["wideband"]


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        (lambda: noise(COUNT).real, []),
        (lambda: narrow_noise(), []),
        (lambda: np.sign(narrow_noise().view(float)).view(complex), []),
        (lambda: textbook_ca(4, RATE, COUNT, 1500) + 0.01 * noise(COUNT), []),
        (lambda: noise(COUNT) * np.where(T > 0.28, 10, 1), ["gain_step"]),
        (lambda: noise(COUNT) * np.where(T > 0.301, 10, 1), ["gain_step"]),
    ],
)
def test_what_is_no_interferer_passes_unchanged(samples, expected):
    samples = samples().astype("c8")
    out, kinds = conditioned(samples)
    assert kinds == expected
    assert np.abs(out - samples).max() < 0.2 * np.abs(samples).mean()
