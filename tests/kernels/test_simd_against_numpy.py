# SPDX-License-Identifier: GPL-3.0-or-later
"""Every kernel, on every instruction set that this machine has, against plain numpy."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from gnss_icd import _kernels as kernels
from support import ca_signs, noise

pytestmark = pytest.mark.usefixtures("simd_target")

CHIP_RATE = 1.023e6


def replica(prn, rate, isolated=False):
    chips = kernels.ChipTable((ca_signs(prn) < 0).astype(np.uint8))
    return kernels.Replica(chips, 1023, CHIP_RATE, np.ones((1, 1), "f4"), rate, rate / 2, isolated)


def filtered(levels_at, chips, rate):
    """The staircase through the documented filter, at times given in chips."""
    edge = rate / 2 / CHIP_RATE
    half = 8 / edge
    grid = np.linspace(-half, half, 20001)
    impulse = np.sinc(2 * 0.92 * edge * grid) * special.i0(5 * np.sqrt(1 - (grid / half) ** 2))
    step = integrate.cumulative_trapezoid(impulse, grid, initial=0)
    step /= step[-1]
    near = np.floor(chips).astype(int)[:, None] + np.arange(-int(half) - 1, int(half) + 2)
    since = chips[:, None] - near
    pulses = np.interp(since, grid, step) - np.interp(since - 1, grid, step)
    return np.sum(levels_at(near) * pulses, axis=1)


def periodic(prn):
    return lambda chips: ca_signs(prn)[chips % 1023]


def test_the_machine_offers_a_target_that_every_processor_can_run():
    # Every x86-64 has SSE2, so later releases of Highway build nothing below it there.
    assert {"SCALAR", "EMU128", "SSE2"} & set(kernels.simd_targets())


@pytest.mark.parametrize("rate", [2.046e6, 2.6e6, 5.7143e6])
def test_synthesis_is_the_sum_of_filtered_codes_on_their_carriers(rate):
    count = 8 * kernels.PIECE
    u = np.arange(count) / count
    span = count / rate * 1000
    expected = np.zeros(count, complex)
    emitters = []
    for prn, start, cycles, amplitude in ((3, 2.37, 7.3, 1.0), (9, 2.81, -903.2, 0.5j)):
        signs = np.array([1, -1, 1, 1, -1, 1, -1, -1, 1, 1], np.int8)
        periods = [start, span * (1 + 2e-6), 1e-6, 0]
        phase = [0.2, cycles, 0.01, -0.003]
        component = kernels.EmittedComponent(replica(prn, rate, True), amplitude, signs)
        emitters.append(kernels.Emitter([component], 0, periods, phase))
        chips = 1023 * np.polyval(periods[::-1], u)
        levels = filtered(lambda k, p=prn, s=signs: periodic(p)(k) * s[k // 1023], chips, rate)
        expected += amplitude * levels * np.exp(2j * np.pi * np.polyval(phase[::-1], u))

    synthesizer = kernels.Synthesizer(0.0, 0)
    synthesizer.begin_segment(emitters, count)
    samples = np.empty(count, np.complex64)
    assert synthesizer.render(samples[:1001]) + synthesizer.render(samples[1001:]) == count
    assert np.max(np.abs(samples - expected)) < 0.03
    assert np.std(samples - expected) < 0.008


def noise_from(seed, count=1 << 18):
    synthesizer = kernels.Synthesizer(2.0, seed)
    synthesizer.begin_segment([], count)
    samples = np.empty(count, np.complex64)
    synthesizer.render(samples)
    return samples


@pytest.mark.parametrize("kind", [np.int8, np.int16])
@pytest.mark.parametrize("sigma", [0.5, 1e6])
def test_synthesized_integers_are_the_floats_rounded_and_saturated(kind, sigma):
    count, limits = 3 * kernels.PIECE, np.iinfo(kind)
    floats, integers = np.empty(count, np.complex64), np.empty((count, 2), kind)
    for parts in ([floats], [integers[:1001], integers[1001:]]):
        synthesizer = kernels.Synthesizer(sigma, 1)
        synthesizer.begin_segment([], count)
        assert sum(map(synthesizer.render, parts)) == count
    expected = np.rint(floats.view(np.float32) * -limits.min).clip(limits.min, limits.max)
    np.testing.assert_array_equal(integers.ravel(), expected)


def test_noise_is_white_gaussian_and_circular():
    samples = noise_from(1)
    assert stats.kstest(samples.view("f4") / 2, "norm").pvalue > 1e-3
    assert abs(np.mean(samples**2)) < 0.06
    spectrum = np.abs(np.fft.fft(samples)) ** 2 / len(samples) / 8
    assert stats.kstest(spectrum, "expon").pvalue > 1e-3
    assert spectrum.max() < 20
    assert abs(np.vdot(samples, noise_from(2))) / len(samples) < 0.06


def test_noise_does_not_depend_on_the_vector_width():
    samples = noise_from(1, 4096)
    kernels.use_simd_target(kernels.simd_targets()[-1])
    np.testing.assert_allclose(samples, noise_from(1, 4096), atol=2e-3)


@pytest.mark.parametrize("prns", [(5,), (5, 6)])
def test_correlation_is_the_sum_of_products(prns):
    rate, start, doppler_hz = 2.6e6, 100.25, 3210.0
    snapshot = kernels.Snapshot(noise(8003), rate, 0, rate)
    correlator = kernels.Correlator([replica(prn, rate) for prn in prns])
    sums = snapshot.correlate(correlator, kernels.Arrival(start, doppler_hz, 1.0))

    n = np.arange(8003)
    wiped = snapshot.samples() * np.exp(-2j * np.pi * doppler_hz * n / rate)
    taps = {"early": (5, 1), "prompt": (5, 0), "late": (5, -1), "second_prompt": (6, 0)}
    assert len(sums) == 3
    for name, (prn, lead) in taps.items():
        code = filtered(periodic(prn), (n - start + lead) * CHIP_RATE / rate, rate)
        products = (wiped * code)[101:7901].reshape(3, 2600) * (prn in prns)
        np.testing.assert_allclose(sums[name], products.sum(axis=1), atol=0.1)
        if name == "prompt":
            first_half = products[:, :1300].sum(axis=1)
            np.testing.assert_allclose(sums["prompt_first_half"], first_half, atol=0.1)


def test_correlations_at_many_lags_are_the_sums_of_products():
    rate, start, doppler_hz, n = 2.6e6, -100.25, 3210.0, np.arange(5003)
    snapshot = kernels.Snapshot(noise(len(n)), rate, 0, rate)
    arrival = kernels.Arrival(start, doppler_hz, 1.0)
    sums, counts = snapshot.correlate_lags(replica(5, rate), arrival, 2, 8)
    wiped = snapshot.samples() * np.exp(-2j * np.pi * doppler_hz * n / rate)
    assert counts.tolist() == [1200, 1300, 1300, 1203]
    for column, lag in enumerate(range(-4, 4)):
        code = filtered(periodic(5), (n - start - lag) * CHIP_RATE / rate, rate)
        expected = np.add.reduceat(wiped * code, [0, 1200, 2500, 3800])
        np.testing.assert_allclose(sums[:, column], expected, atol=0.1)


def test_local_peaks_lie_between_the_cells_and_include_the_lesser_ones():
    rate, n = 2.048e6, np.arange(4 * 2048)
    paths = [(0.4, 777.3, -1440), (0.25, 1500.5, 690)]
    samples = noise(len(n)) + sum(
        amplitude
        * filtered(periodic(7), (n - lag) * CHIP_RATE / rate, rate)
        * np.exp(2j * np.pi * hz * n / rate)
        for amplitude, lag, hz in paths
    )
    search = kernels.Search(2048, 4, 1575.42e6)
    search.load(kernels.Snapshot(samples.astype("c8"), rate, 0, rate), 1)
    peaks = np.sort(search.local_peaks([replica(7, rate)], -2000, 1000, 100), order="lag")
    np.testing.assert_allclose(peaks["lag"], [777.3, 1500.5], atol=0.15)
    np.testing.assert_allclose(peaks["doppler_hz"], [-1440, 690], atol=20)


@pytest.mark.parametrize("rate", [2e6, 4.1e6, 16.368e6])
def test_a_snapshot_keeps_the_time_and_frequency_of_a_tone(rate):
    offset_hz, tone_hz = rate / 5, 301e3
    tone = np.exp(2j * np.pi * (offset_hz + tone_hz) * np.arange(round(rate / 500)) / rate)
    samples = kernels.Snapshot(tone.astype("c8"), rate, offset_hz, 2.048e6).samples()
    expected = np.exp(2j * np.pi * tone_hz * np.arange(4096) / 2.048e6)
    np.testing.assert_allclose(samples[20:-20], expected[20:-20], atol=0.015)


def test_samples_that_are_not_finite_count_as_zero():
    spoiled, clean = noise(1003), noise(1003)
    spoiled[[5, 500, 1002]] = complex(np.nan, np.inf)
    clean[[5, 500, 1002]] = 0
    a, b = (kernels.Snapshot(each, 2e6, 0, 2e6).samples() for each in (spoiled, clean))
    np.testing.assert_array_equal(a, b)


@pytest.mark.parametrize("coherent", [1, 4])
def test_the_search_finds_the_highest_cell_of_a_direct_search(coherent):
    rate, size = 2.048e6, 2048
    n = np.arange(8 * size)
    signal = filtered(periodic(7), (n - 777) * CHIP_RATE / rate, rate)
    samples = 0.2 * signal * np.exp(2j * np.pi * -1500 * n / rate) + noise(len(n))
    snapshot = kernels.Snapshot(samples.astype("c8"), rate, 0, rate)
    search = kernels.Search(size, coherent, 1575.42e6)
    search.load(snapshot, 2)
    peak = search.find([replica(7, rate)], -2000, 1000, kernels.Thresholds(15, 25))

    code = filtered(periodic(7), n[: size * coherent] * CHIP_RATE / rate, rate)
    rows = []
    for doppler_hz in np.arange(-2000, 1001, 500 / coherent):
        wiped = snapshot.samples() * np.exp(-2j * np.pi * doppler_hz * n / rate)
        if coherent == 1:
            blocks = [np.correlate(wiped[k * size :][: 2 * size - 1], code) for k in (0, 1)]
        else:
            folded = wiped.reshape(2, coherent, size).sum(axis=1)
            blocks = [np.correlate(np.tile(block, 2)[:-1], code[:size]) for block in folded]
        rows.append(np.sum(np.abs(blocks) ** 2, axis=0))
    ratios = np.array(rows) / np.mean(rows, axis=1, keepdims=True)

    assert (peak.detected, peak.lag, peak.doppler_hz) == (True, 777, -1500)
    assert peak.ratio == pytest.approx(ratios.max(), rel=1e-3)
    assert peak.runner_up_ratio == pytest.approx(np.delete(ratios, range(773, 782), 1).max(), 1e-3)
    assert peak.noise_power == pytest.approx(np.mean(rows) / 2 / coherent, rel=1e-3)


@pytest.mark.parametrize("coherent", [1, 4])
def test_skipping_bins_loses_next_to_no_peak_at_the_threshold(coherent):
    """The signal lies in the middle of a skipped bin, which is the worst place."""
    rate, size, own = 2.048e6, 2048, replica(7, 2.048e6)
    search, n = kernels.Search(size, coherent, 1575.42e6), np.arange(8 * size)
    signal = np.tile(own.period(), 8) * np.exp(2j * np.pi * 500 / coherent * n / rate)
    thresholds = kernels.Thresholds(*[5.6 if coherent == 1 else 13] * 2)
    peaks = []
    for seed in range(60):
        samples = (0.05 if coherent == 1 else 0.04) * signal + noise(len(n), seed)
        search.load(kernels.Snapshot(samples.astype("c8"), rate, 0, rate), 8)
        peaks.append([search.find([own], -1e4, 1e4, thresholds, e).ratio for e in (False, True)])
    whole, skipping = np.array(peaks).T
    assert 15 < np.count_nonzero(whole) < 45
    assert np.sum(whole != skipping) <= 3


def test_screening_by_the_stronger_replica_keeps_the_sensitivity_of_both():
    rate, size = 2.048e6, 2048
    pilot, data = replica(7, rate), replica(8, rate)
    search, n = kernels.Search(size, 1, 1575.42e6), np.arange(2 * size)
    signal = np.tile(0.85 * pilot.period() + 0.53j * data.period(), 2)
    signal = 0.125 * signal * np.exp(2j * np.pi * 3200 * n / rate)
    both, one = kernels.Thresholds(13.3, 13.3), kernels.Thresholds(23.4, 23.4)
    found = []
    for seed in range(200):
        search.load(kernels.Snapshot((signal + noise(len(n), seed)).astype("c8"), rate, 0, rate), 1)
        whole, screened = (
            search.find([pilot, data], -3e4, 3e4, both, True, screen)
            for screen in (None, kernels.Depth(1, search.blocks))
        )
        found.append([e.detected for e in (whole, screened, search.find([pilot], -3e4, 3e4, one))])
        if whole.detected and screened.detected:
            assert (screened.lag, screened.ratio) == (whole.lag, whole.ratio)
            assert screened.noise_power == pytest.approx(whole.noise_power, rel=0.02)
    whole, screened, pilot_alone = np.sum(found, axis=0)
    assert 50 < whole < 150
    assert pilot_alone < 0.8 * whole < 0.95 * whole < screened


@pytest.mark.parametrize("integer", [np.int8, np.uint8, np.int16])
@pytest.mark.parametrize("count", [0, 1, 37, 1000])
def test_conversions_round_and_saturate(integer, count):
    limits = np.iinfo(integer)
    floats = noise(500).view("f4")[:count]
    integers = np.empty(count, integer)
    kernels.floats_to_integers(floats, limits.max + 1, 3, integers)
    expected = np.clip(floats.astype(float) * (limits.max + 1) + 3, limits.min, limits.max)
    assert np.all(np.abs(integers - expected) <= 0.502)
    back = np.empty(count, np.float32)
    kernels.integers_to_floats(integers, 3, 0.25, back)
    np.testing.assert_array_equal(back, (integers - 3.0) / 4)


@pytest.mark.parametrize("rate", [2e6, 2.5e6, 4e6, 20e6])
@pytest.mark.parametrize("slot", [0, 1])
def test_a_long_multiplexed_code_is_looked_up_as_a_short_one_is_filtered(rate, slot):
    chips = np.repeat(ca_signs(5) < 0, 2).astype(np.uint8)
    levels = np.sqrt(2, dtype="f4") * np.eye(2, dtype="f4")[:, [slot]]
    short, long = (
        kernels.Replica(
            kernels.ChipTable(e), 2046, CHIP_RATE, levels, rate, rate / 2, False
        ).period()
        for e in (chips, np.tile(chips, 3))
    )
    # The table is 1/256 of a chip off at most, and an edge rises by 1.4 in about a sample.
    assert long == pytest.approx(short, abs=0.002 + 1.5 * rate / CHIP_RATE / 256)
