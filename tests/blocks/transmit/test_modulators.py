# SPDX-License-Identifier: GPL-3.0-or-later
"""The waveforms against the documents' own equations and tables."""

import numpy as np
import pytest
from gnuradio import blocks, gr

import gnss_icd
from gnss_icd import code_chips

CHIP_HZ = 1_023_000
SYMBOLS = np.array([0, 1, 1, 0, 1, 0, 0, 0], np.uint8)
PRN = 9


def modulated(modulator, *inputs):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    for port, values in enumerate(inputs):
        flowgraph.connect(blocks.vector_source_b(values), (modulator, port))
    flowgraph.connect(modulator, sink)
    gnss_icd.run(flowgraph)
    return np.array(sink.data())


def code(signal, component, length):
    return code_chips(signal, PRN, component, length=length)


def signs(count, *sequences):
    """The product of sequences that each span all `count` samples, with logic 0 as +1."""
    return np.prod([np.repeat(1 - 2.0 * each, count // len(each)) for each in sequences], axis=0)


def square_wave(count, samples_per_cycle):
    """sign(sin(2 pi f t)) in the middle of each sample."""
    return np.sign(np.sin(2 * np.pi * (np.arange(count) + 0.5) / samples_per_cycle))


def long_inputs(signal, periods=3):
    chips = 10230 * periods
    data, pilot = code(signal, "data", chips), code(signal, "pilot", chips)
    return data, SYMBOLS[:periods], pilot, code(signal, "overlay", periods)


def test_l5_has_equal_powers_the_neuman_hofman_codes_and_q5_behind():
    i5, q5 = code("gps-l5", "data", 409200), code("gps-l5", "pilot", 409200)
    nh10 = np.array([*map(int, "0000110101" * 4)], np.uint8)
    nh20 = np.array([*map(int, "00000100110101001110" * 2)], np.uint8)
    samples = modulated(gnss_icd.l5_modulator(20.46e6, False), i5, SYMBOLS[:4], nh10, q5, nh20)
    expected = signs(818400, i5, SYMBOLS[:4], nh10) - 1j * signs(818400, q5, nh20)
    np.testing.assert_allclose(samples, expected / np.sqrt(2), atol=1e-6)


def l1c(count, data, symbols, pilot, overlay):
    """Data and pilot by IS-GPS-800J, 3.3."""
    per_chip = count // len(data)
    slow, fast = square_wave(count, per_chip), square_wave(count, per_chip / 6)
    is_fast = np.isin(np.arange(count) // per_chip % 33, (0, 4, 6, 29))
    return (
        signs(count, data, symbols) * slow / 2,
        signs(count, pilot, overlay) * np.where(is_fast, fast, slow) * np.sqrt(3) / 2,
    )


def test_l1c_has_boc_6_1_in_four_chips_of_33_and_three_quarters_of_its_power_in_the_pilot():
    inputs = long_inputs("gps-l1c")
    data, pilot = l1c(12 * 30690, *inputs)
    ours = modulated(gnss_icd.boc_modulator(12 * CHIP_HZ, False), *inputs[:2])
    np.testing.assert_allclose(ours, data, atol=1e-6)
    ours = modulated(gnss_icd.tmboc_modulator(12 * CHIP_HZ, False), *inputs[2:])
    np.testing.assert_allclose(ours, pilot, atol=1e-6)


def test_sboc_is_equation_9_and_has_a_constant_envelope():
    data, symbols, pilot, overlay = inputs = long_inputs("navic-l1")
    samples = modulated(gnss_icd.sboc_modulator(12 * CHIP_HZ, False), *inputs)
    count = 12 * 30690
    slow, fast = square_wave(count, 12), square_wave(count, 2)
    alpha, beta, gamma, eta = np.sqrt([6 / 11, 4 / 110, 4 / 11, 6 / 110])
    expected = signs(count, pilot, overlay) * (alpha * slow - beta * fast)
    expected = expected + 1j * signs(count, data, symbols) * (gamma * slow + eta * fast)
    np.testing.assert_allclose(samples, expected, atol=1e-6)
    np.testing.assert_allclose(np.abs(samples), 1, atol=1e-6)


@pytest.mark.parametrize("with_l1c", [False, True])
def test_l1_has_p_and_l1c_in_phase_and_a_stronger_ca_behind(with_l1c):
    count, bits = 60 * 20460, SYMBOLS[1:2]
    ca, p = code("gps-l1ca", "data", 20460), code("gps-l1p", "data", 204600)
    extra = long_inputs("gps-l1c", 2) if with_l1c else ()
    samples = modulated(gnss_icd.l1_modulator(60 * CHIP_HZ, False, with_l1c), ca, bits, p, *extra)
    expected = -1j * signs(count, ca, bits) + 10 ** (-3 / 20) * signs(count, p, bits)
    total = 1 + 10 ** (-3 / 10)
    if with_l1c:
        expected += 10 ** (1.5 / 20) * sum(l1c(count, *extra))
        total += 10 ** (1.5 / 10)
    np.testing.assert_allclose(samples, expected / np.sqrt(total), atol=1e-6)


@pytest.mark.parametrize("mode", ["p-with-data", "p-without-data", "ca"])
def test_l2_has_three_modes(mode):
    chips = code("gps-l2ca", "data", 40920) if mode == "ca" else code("gps-l2p", "data", 409200)
    inputs = [chips] if mode == "p-without-data" else [chips, SYMBOLS[:2]]
    samples = modulated(gnss_icd.l2_modulator(mode, 10.23e6, False), *inputs)
    np.testing.assert_array_equal(samples, signs(409200, *inputs))


def boc_density(hz, m):
    """Of sine-phased BOC(m, 1) at unit power, per hertz."""
    x = np.pi * hz / CHIP_HZ
    return (np.sin(x) * np.tan(x / (2 * m)) / x) ** 2 / CHIP_HZ


def mboc_density(hz):
    return 10 / 11 * boc_density(hz, 1) + 1 / 11 * boc_density(hz, 6)


def assert_spectrum(samples, rate, density):
    """Within 0.5 dB in each of eight slices of the passband, which aliasing would raise."""
    hz = np.fft.fftfreq(len(samples), 1 / rate) + 1e-3
    powers = np.abs(np.fft.fft(samples) / len(samples)) ** 2
    for low in np.arange(8) / 20 * rate:
        own = (low <= np.abs(hz)) & (np.abs(hz) < low + rate / 20)
        expected = density(hz[own]).sum() * rate / len(samples)
        assert 10 * np.log10(powers[own].sum() / expected) == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize("rate", [4e6, 20e6])
def test_l1c_and_navic_both_have_the_spectrum_of_mboc_at_any_rate(rate):
    assert_spectrum(
        modulated(gnss_icd.sboc_modulator(rate), *long_inputs("navic-l1")), rate, mboc_density
    )
    inputs = long_inputs("gps-l1c")
    data = modulated(gnss_icd.boc_modulator(rate), *inputs[:2])
    pilot = modulated(gnss_icd.tmboc_modulator(rate), *inputs[2:])
    count = min(len(data), len(pilot))
    assert_spectrum(data[:count] + pilot[:count], rate, mboc_density)


def test_a_p_code_that_does_not_fit_is_band_limited_and_not_aliased():
    inputs = code("gps-l1ca", "data", 40920), SYMBOLS[:2], code("gps-l1p", "data", 409200)
    p = modulated(gnss_icd.l1_modulator(4e6, with_l1c=False), *inputs).real
    assert_spectrum(p, 4e6, lambda hz: np.sinc(hz / 10.23e6) ** 2 / 10.23e6 / (1 + 10**0.3))


def test_cboc_is_equation_11_at_unit_power():
    chips, count = 3 * 4092, 12 * 3 * 4092
    data, pilot = code("galileo-e1", "data", chips), code("galileo-e1", "pilot", chips)
    overlay = code("galileo-e1", "overlay", 3)
    samples = modulated(
        gnss_icd.cboc_modulator(12 * CHIP_HZ, False), data, SYMBOLS[:3], pilot, overlay
    )
    slow, fast = np.sqrt(10 / 11) * square_wave(count, 12), np.sqrt(1 / 11) * square_wave(count, 2)
    e1b, e1c = signs(count, data, SYMBOLS[:3]), signs(count, pilot, overlay)
    expected = (e1b * (slow + fast) - e1c * (slow - fast)) / np.sqrt(2)
    np.testing.assert_allclose(samples, expected, atol=1e-6)
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(1, abs=0.02)


def test_e5a_has_equal_powers_both_secondary_codes_and_q_ahead():
    chips = 40 * 10230
    data, pilot = code("galileo-e5a", "data", chips), code("galileo-e5a", "pilot", chips)
    cs20, cs100 = code("galileo-e5a", "data-overlay", 40), code("galileo-e5a", "overlay", 40)
    samples = modulated(
        gnss_icd.e5a_modulator(20.46e6, False), data, SYMBOLS[:2], cs20, pilot, cs100
    )
    expected = signs(2 * chips, data, SYMBOLS[:2], cs20) + 1j * signs(2 * chips, pilot, cs100)
    np.testing.assert_allclose(samples, expected / np.sqrt(2), atol=1e-6)


def test_e5b_has_equal_powers_both_secondary_codes_and_q_ahead():
    chips = 8 * 10230
    data, pilot = code("galileo-e5b", "data", chips), code("galileo-e5b", "pilot", chips)
    cs4, cs100 = code("galileo-e5b", "data-overlay", 8), code("galileo-e5b", "overlay", 8)
    samples = modulated(
        gnss_icd.e5b_modulator(20.46e6, False), data, SYMBOLS[:2], cs4, pilot, cs100
    )
    expected = signs(2 * chips, data, SYMBOLS[:2], cs4) + 1j * signs(2 * chips, pilot, cs100)
    np.testing.assert_allclose(samples, expected / np.sqrt(2), atol=1e-6)


def test_d1_has_the_neuman_hofman_code_and_d2_ten_times_the_symbols():
    chips, overlay = code("beidou-b1i", "data", 40 * 2046), code("beidou-b1i", "data-overlay", 40)
    rate = {"sample_rate": 4 * CHIP_HZ, "band_limited": False}
    samples = modulated(gnss_icd.d1_modulator(**rate), chips, SYMBOLS[:2], overlay)
    np.testing.assert_allclose(samples, signs(2 * len(chips), chips, SYMBOLS[:2], overlay))
    samples = modulated(gnss_icd.d2_modulator(**rate), chips[: 16 * 2046], SYMBOLS)
    np.testing.assert_allclose(samples, signs(32 * 2046, chips[: 16 * 2046], SYMBOLS))


def test_glonass_lies_on_its_frequency_channel():
    chips, rate = code("glonass-l2", "data", 80 * 511), 16 * 511_000
    samples = modulated(gnss_icd.glonass_modulator("glonass-l2", -7, rate, False), chips, SYMBOLS)
    carrier = np.exp(-2j * np.pi * 3.0625e6 / rate * np.arange(16 * len(chips)))
    np.testing.assert_allclose(samples, signs(len(carrier), chips, SYMBOLS) * carrier, atol=1e-5)
    with pytest.raises(gnss_icd.InputError, match="does not fit"):
        gnss_icd.glonass_modulator("glonass-l1", 6, 4e6)


def test_qmboc_has_boc_6_1_in_phase_with_the_data_and_boc_1_1_ahead():
    chips, count = 10230, 12 * 10230
    data, pilot = code("beidou-b1c", "data", chips), code("beidou-b1c", "pilot", chips)
    overlay = code("beidou-b1c", "overlay", 1)
    samples = modulated(
        gnss_icd.qmboc_modulator(12 * CHIP_HZ, False), data, SYMBOLS[:1], pilot, overlay
    )
    slow, fast = square_wave(count, 12), square_wave(count, 2)
    qmboc = np.sqrt(29 / 33) * slow - 1j * np.sqrt(4 / 33) * fast
    expected = (
        signs(count, data, SYMBOLS[:1]) * slow + 3**0.5 * 1j * signs(count, pilot, overlay) * qmboc
    )
    np.testing.assert_allclose(samples, expected / 2, atol=1e-6)


def test_b2a_has_equal_powers_both_secondary_codes_and_the_pilot_ahead():
    chips = 10 * 10230
    data, pilot = code("beidou-b2a", "data", chips), code("beidou-b2a", "pilot", chips)
    short, long = code("beidou-b2a", "data-overlay", 10), code("beidou-b2a", "overlay", 10)
    samples = modulated(
        gnss_icd.b2a_modulator(20.46e6, False), data, SYMBOLS[:2], short, pilot, long
    )
    expected = signs(2 * chips, data, SYMBOLS[:2], short) + 1j * signs(2 * chips, pilot, long)
    np.testing.assert_allclose(samples, expected / np.sqrt(2), atol=1e-6)


def test_l2c_sends_a_chip_of_cm_and_then_one_of_cl():
    chips = 3 * 10230
    cm, cl = code("gps-l2c", "data", chips), code("gps-l2c", "pilot", chips)
    samples = modulated(gnss_icd.l2c_modulator(2 * CHIP_HZ, False), cm, SYMBOLS[:3], cl)
    expected = np.column_stack((signs(chips, cm, SYMBOLS[:3]), signs(chips, cl))).ravel()
    np.testing.assert_allclose(samples, -1j * np.repeat(expected, 2), atol=1e-6)
