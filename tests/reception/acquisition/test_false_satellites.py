# SPDX-License-Identifier: GPL-3.0-or-later
"""Cross-correlation and intermodulation, on rectangular chips that differ from our replicas."""

import numpy as np
import pytest

from gnss_icd._kernels import PHASE_LOCKED
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, ca_signs, noise, random_bits, textbook_ca

RATE = 2.6e6
BAND = Band(RATE, GPS_L1CA.carrier_hz)
CHIP_S = 1 / 1.023e6


def unfiltered_sky(seed):
    """Ten satellites of unequal power and no noise, as gps-sdr-sim makes them."""
    draw = np.random.default_rng(seed)
    return sum(
        np.float32(0.9**prn)
        * textbook_ca(
            prn, RATE, RATE / 10, draw.uniform(-4e3, 4e3), draw.uniform(0, 0.02),
            bits=random_bits(7, 100 * seed + prn),
        )
        for prn in range(1, 11)
    )  # fmt: skip


def found_in(samples):
    acquirer = Acquirer(GPS_L1CA, BAND, SearchSettings(max_doppler_hz=5000))
    return {
        e.prn for e in acquirer.find(samples, [*map(acquirer.everywhere, GPS_L1CA.default_prns)])
    }


@pytest.mark.parametrize("seed", range(3))
def test_what_subtraction_leaves_of_other_chip_shapes_is_no_satellite(seed):
    assert found_in(unfiltered_sky(seed)) == set(range(1, 11))


def test_a_hard_limiters_product_of_three_satellites_is_no_satellite():
    spectra = np.fft.fft([ca_signs(prn) for prn in range(11, 33)]).conj()

    def is_a_code(lag):
        product = ca_signs(1) * np.roll(ca_signs(2), 100) * np.roll(ca_signs(3), lag)
        return np.abs(np.fft.ifft(np.fft.fft(product) * spectra)).max() > 1000

    three = (1, 600, 0), (2, -310, 100), (3, 40, next(filter(is_a_code, range(1023))))
    samples = 0.6 * unfiltered_sky(0) * np.exp(2j * np.pi * 0.1 * np.arange(RATE / 10)) + sum(
        textbook_ca(prn, RATE, RATE / 10, hz, lag * CHIP_S) for prn, hz, lag in three
    )
    limited = np.sign(samples.astype(np.complex64).view(np.float32)).view(np.complex64)
    assert found_in(limited) == {1, 2, 3}


def highest_cross_correlation(lines):
    """The delay of PRN 20's replica, in chips behind PRN 1."""
    turned = ca_signs(1) * np.exp(-2j * np.pi * lines * np.arange(1023) / 1023)
    return np.abs(np.fft.ifft(np.fft.fft(turned) * np.fft.fft(ca_signs(20)).conj())).argmax()


def tracked_beside_a_strong_satellite(lines, real_until_s, seconds=4, real_dbhz=37):
    """PRN 20 is handed over where PRN 1's cross-correlation is highest."""
    count, weak_hz = RATE * seconds, 1234 + 1000 * lines
    delay_s = (3e-4 + highest_cross_correlation(lines) * CHIP_S) % 1e-3
    strong = textbook_ca(1, RATE, count, 1234, 3e-4, bits=random_bits(300, 1))
    weak = textbook_ca(20, RATE, count, weak_hz, delay_s, bits=random_bits(300, 2))
    weak[round(real_until_s * RATE) :] = 0
    samples = amplitude_for(55, RATE) * strong + amplitude_for(real_dbhz, RATE) * weak
    samples += noise(count)
    channels = Channels(GPS_L1CA, BAND)
    channels.start({"prn": 1, "doppler_hz": 1234, "code_delay_s": 3e-4, "cn0_dbhz": 55})
    channels.start({"prn": 20, "doppler_hz": weak_hz, "code_delay_s": delay_s, "cn0_dbhz": 33})
    measured, locked_periods = [], 0
    for piece in np.split(samples, 10 * seconds):
        records = channels.process(piece)
        locked_periods += np.count_nonzero(records["flags"][records["prn"] == 20] & PHASE_LOCKED)
        measured.append(next((e for e in channels.measure()["satellites"] if e["prn"] == 20), None))
    return measured, [e for e in channels.take_events() if e["prn"] == 20], locked_periods


@pytest.mark.parametrize("lines", [0, 1, -2])
def test_a_track_on_a_cross_correlation_is_dropped_before_it_is_ever_measured(lines):
    measured, events, locked_periods = tracked_beside_a_strong_satellite(lines, real_until_s=0)
    assert not any(measured)
    assert not locked_periods
    assert [(e["kind"], e["cross_correlation_of"]) for e in events] == [("lock_lost", 1)]


@pytest.mark.parametrize("lines", [0, 1, -2])
def test_a_real_satellite_at_the_same_doppler_and_delay_is_kept(lines):
    measured, events, _ = tracked_beside_a_strong_satellite(lines, real_until_s=4)
    assert all(each["phase_locked"] for each in measured[15:])
    assert [each["kind"] for each in events] == ["lock_gained"]


def test_a_track_that_stays_on_a_cross_correlation_when_its_satellite_goes_is_dropped():
    measured, events, _ = tracked_beside_a_strong_satellite(
        0, real_until_s=2, seconds=5, real_dbhz=48
    )
    assert measured[19]["phase_locked"]
    assert not any(each and each["phase_locked"] for each in measured[21:])
    assert events[-1]["cross_correlation_of"] == 1
    assert measured[-1] is None
