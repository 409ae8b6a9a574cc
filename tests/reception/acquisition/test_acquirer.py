# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest

from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, noise, render, sky, textbook_ca

RATE = 2.6e6
BITS = np.array([0, 1, 1, 0, 1, 0, 0])


def find(samples, prns=range(1, 33), band=None):
    acquirer = Acquirer(
        GPS_L1CA, band or Band(RATE, 1575.42e6), SearchSettings(max_doppler_hz=6000)
    )
    return {each.prn: each for each in acquirer.find(samples, [*map(acquirer.everywhere, prns)])}


def satellite(prn, cn0_dbhz, doppler_hz, delay_s, seconds=0.1):
    signal = textbook_ca(prn, RATE, RATE * seconds, doppler_hz, delay_s, bits=BITS)
    return amplitude_for(cn0_dbhz, RATE) * signal


@pytest.mark.parametrize(
    ("rate", "offset_hz"), [(2e6, 0), (2.048e6, 5e4), (3.333333e6, -3e5), (16.3676e6, 4.1304e6)]
)
@pytest.mark.parametrize("delay_s", [1e-7, 0.0054321])
def test_doppler_delay_and_cn0_are_measured_at_any_rate(rate, offset_hz, delay_s):
    signal = textbook_ca(9, rate, rate * 0.04, -3456, delay_s, offset_hz, BITS)
    samples = amplitude_for(47, rate) * signal + noise(len(signal))
    (found,) = find(samples, [8, 9], Band(rate, 1575.42e6 - offset_hz)).values()
    assert found.prn == 9
    assert found.doppler_hz == pytest.approx(-3456, abs=4)
    assert found.code_delay_s == pytest.approx(delay_s % 1e-3, abs=7e-8)
    assert found.cn0_dbhz == pytest.approx(46.3, abs=1)


@pytest.mark.parametrize("seconds", [0.002, 0.007, 0.02, 0.1])
def test_pure_noise_holds_no_satellite(seconds):
    for seed in range(3):
        assert not find(noise(RATE * seconds, seed))


def test_zeros_a_constant_and_tones_hold_no_satellite():
    n = np.arange(260000)
    tones = sum(np.exp(2j * np.pi * hertz * n / RATE) for hertz in (0, 580e3, -37e3, 211e3))
    assert not find(np.zeros(260000, np.complex64))
    assert not find(np.ones(260000, np.complex64))
    assert not find((0.3 * tones + noise(260000)).astype(np.complex64))


@pytest.mark.parametrize("cn0_dbhz", [50, 53, 56, 65, 100])
@pytest.mark.parametrize("seconds", [0.02, 0.1])
def test_a_strong_satellite_raises_no_false_ones(cn0_dbhz, seconds):
    samples = satellite(1, cn0_dbhz, 1234, 3e-4, seconds) + noise(RATE * seconds, cn0_dbhz)
    assert set(find(samples)) == {1}
    assert not find(samples, range(2, 33))


def test_a_strong_satellite_of_another_system_raises_no_false_ones():
    assert not find(satellite(194, 56, 20, 3e-4) + noise(260000))


@pytest.mark.parametrize("prns", [range(1, 33), [20]])
def test_a_weak_satellite_is_found_under_the_cross_correlation_of_a_strong_one(prns):
    samples = satellite(1, 56, 1234, 3e-4) + satellite(20, 33, -1766, 7e-4) + noise(260000)
    found = find(samples, prns)
    assert set(found) == {1, 20} & set(prns)
    assert found[20].code_delay_s == pytest.approx(7e-4, abs=2e-7)


@pytest.mark.parametrize("cn0_dbhz", [31, 55, None])
def test_a_whole_sky_is_found_and_nothing_else(cn0_dbhz):
    source = sky(range(1, 33), cn0_dbhz)
    visible = {prn for _, prn in source.visible_satellites()}
    assert set(find(render(source, 260000))) == visible
