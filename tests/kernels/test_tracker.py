# SPDX-License-Identifier: GPL-3.0-or-later
"""The integer path of tracking, against plain numpy and against itself."""

import numpy as np
import pytest

from gnss_icd import _kernels as kernels
from gnss_icd.reception.frontend.conditioning import Conditioning
from support import amplitude_for, ca_signs, noise

CARRIER_HZ = 1575.42e6
START = 100


def replica(prn, rate):
    chips = kernels.ChipTable((ca_signs(prn) < 0).astype(np.uint8))
    return kernels.Replica(chips, 1023, 1.023e6, np.ones((1, 1), "f4"), rate, rate / 2, False)


def code(prn, rate, count):
    return np.resize(np.roll(replica(prn, rate).period(), START), count)


def carrier(hz, rate, count):
    return np.exp(2j * np.pi * hz / rate * np.arange(count))


def tracker(rate, channels, offset_hz=0.0, threads=1):
    kernel = kernels.Tracker(rate, threads)
    for prns in channels:
        replicas = [replica(prn, rate) for prn in prns]
        place = CARRIER_HZ, offset_hz, 0, (START - 1e-9) / rate, 0.0, 45.0
        kernel.start(kernels.ChannelSetup(len(prns), prns[0], replicas, [1] * 20, 0.0, *place))
    return kernel


@pytest.mark.usefixtures("simd_target")
@pytest.mark.parametrize("prns", [(5,), (5, 6)])
@pytest.mark.parametrize("offset_hz", [150.0, 412e3])
@pytest.mark.parametrize(("rate", "spacing"), [(2.5e6, 1), (17.001e6, 2)])
def test_the_taps_are_the_sums_of_products(rate, spacing, offset_hz, prns):
    period = round(rate / 1000)
    count = START + period
    samples = noise(count) + 0.05j * code(5, rate, count) * carrier(offset_hz, rate, count)
    (record,) = tracker(rate, [prns], offset_hz).process(samples.astype("c8"))

    wiped = (samples * carrier(-offset_hz, rate, count))[START:]
    own, other = (replica(prn, rate).period() for prn in (5, 6))
    early, prompt, late = (wiped @ np.roll(own, n) for n in (-spacing, 0, spacing))
    found = record["pilot" if len(prns) > 1 else "data"]
    scale = abs(prompt / found)
    expected = [prompt, abs(early), abs(late), wiped @ other if len(prns) > 1 else prompt]
    taps = scale * np.array([found, record["early"], record["late"], record["data"]])
    np.testing.assert_allclose(taps, expected, atol=0.015 * period**0.5)


def test_threads_calls_and_sample_types_change_nothing():
    rate, prns = 20e6, range(1, 8)
    count = round(0.05 * rate)
    floats = noise(count) + 0.04 * sum(code(prn, rate, count) for prn in prns)
    # The gain must step in the middle of a period, both ways.
    floats[333_333:666_666] *= 20
    small = np.rint(floats.view("f4").reshape(-1, 2)).astype(np.int8)
    channels = [(prn,) for prn in prns] + [(1, 2)]
    expected = tracker(rate, channels).process(small)
    assert len(expected) == 49 * len(channels)
    assert np.all(np.diff(expected["sample"]) >= 0)
    cuts = np.sort(np.random.default_rng(0).integers(0, count, 50))
    for samples in (small, 64 * small.astype(np.int16), (small / np.float32(128)).view("c8")[:, 0]):
        kernel = tracker(rate, channels, threads=3)
        records = np.concatenate([kernel.process(run) for run in np.split(samples, cuts)])
        assert records.tobytes() == expected.tobytes()


def snr_db(prompts):
    return 10 * np.log10(np.mean(prompts.real) ** 2 / np.var(prompts.real))


def ideal_prompts(samples, rate, offset_hz):
    wiped = samples * carrier(-offset_hz, rate, len(samples)) * code(5, rate, len(samples))
    return wiped[START:][: 1000 * round(rate / 1000)].reshape(1000, -1).sum(axis=1)


def loss_db(records, ideal):
    """Of the last half second, when the loops and the estimate of the noise have settled."""
    found = np.abs(records["data"][500:1000])
    # The records are scaled by a running mean of the noise, which this takes out.
    found *= np.convolve(np.abs(ideal[500:]) / found, np.ones(25) / 25, "same")
    return snr_db(np.abs(ideal[515:985])) - snr_db(found[15:485])


@pytest.mark.parametrize("offset_hz", [0.0, 3900.0, 300e3])
@pytest.mark.parametrize(("level", "tone"), [(1e-9, 0), (1e9, 0), (1.0, 31.6)])
def test_quantizing_costs_under_a_fifth_of_a_decibel(level, tone, offset_hz):
    rate, count = 2.5e6, 2_510_000
    signal = amplitude_for(50, rate) * code(5, rate, count) * carrier(offset_hz, rate, count)
    samples = (level * (signal + noise(count) + tone * carrier(0.27, 1, count))).astype("c8")
    own = samples
    if tone:
        integers = np.rint(100 * samples.view("f4").reshape(-1, 2)).astype(np.int16)
        Conditioning(rate).process(integers, own := np.empty_like(integers))
        Conditioning(rate).process(samples, samples)
    records = tracker(rate, [(5,)], offset_hz).process(own)
    assert abs(loss_db(records, ideal_prompts(samples, rate, offset_hz))) < 0.2


@pytest.mark.parametrize("level", [1e-6, 1.0])
def test_a_weak_signal_survives_beside_a_strong_one_without_noise(level):
    """Without noise to dither it, a coarse quantizer would swallow it."""
    rate, count = 2.5e6, 2500 + START
    strong, weak = code(5, rate, count), 0.01j * code(6, rate, count)
    alone, both = (
        tracker(rate, [(5, 6)]).process((level * each).astype("c8"))[0]
        for each in (strong, strong + weak)
    )
    share = both["data"] / both["pilot"] - alone["data"] / alone["pilot"]
    assert abs(20 * np.log10(abs(share) / 0.01)) < 0.2


@pytest.mark.usefixtures("simd_target")
@pytest.mark.parametrize("tone", [0, 31.6])
@pytest.mark.parametrize(("integer", "rms"), [(np.int8, 2), (np.int16, 1), (np.int16, 500)])
def test_conditioned_integers_are_the_conditioned_floats(integer, rms, tone):
    count, limit = 300_001, -np.iinfo(integer).min
    analog = rms * (noise(count) + (3.3 - 2.1j) + tone * carrier(0.21, 1, count))
    integers = np.rint(analog.view("f8").reshape(-1, 2)).astype(integer)
    floats = (integers / np.float32(limit)).view("c8")[:, 0]
    expected, shorts = np.empty_like(floats), np.empty((count, 2), np.int16)
    Conditioning(2.5e6).process(floats, expected)
    Conditioning(2.5e6).process(integers, shorts)
    found, expected = shorts[20_000:] @ [1, 1j], expected[20_000:]
    gain = np.vdot(expected, found).real / np.vdot(expected, expected).real
    assert np.var(expected) < 1.3 * (rms / limit) ** 2
    assert np.mean(np.abs(found / gain - expected) ** 2) < 0.002 * np.var(expected)
