# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracking loops, on signals that no kernel of ours made."""

import numpy as np
import pytest

from gnss_icd._kernels import PHASE_LOCKED, SymbolCombiner
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, noise, textbook_ca

RATE = 2.5e6
DOPPLER_HZ = 2500.0
DELAY_S = 0.0073003
BITS = np.random.default_rng(5).integers(0, 2, 1000)


def signal(seconds, cn0_dbhz, offset_hz=0.0):
    clean = textbook_ca(4, RATE, RATE * seconds, DOPPLER_HZ, DELAY_S, offset_hz, BITS)
    return amplitude_for(cn0_dbhz, RATE) * clean


def started(cn0_dbhz, error_hz=0.0, error_s=0.0):
    channels = Channels(GPS_L1CA, Band(RATE, 1575.42e6))
    delay_s, doppler_hz = DELAY_S % 1e-3 + error_s, DOPPLER_HZ + error_hz
    channels.start(
        {"prn": 4, "doppler_hz": doppler_hz, "code_delay_s": delay_s, "cn0_dbhz": cn0_dbhz}
    )
    return channels


def code_error_m(channels):
    (measured,) = channels.measure()["satellites"]
    true_periods = 7 + 1000 * (channels.t - DELAY_S) * (1 + DOPPLER_HZ / 1575.42e6)
    return 299792.458 * (measured["period"] + measured["period_fraction"] - true_periods)


def kinds(channels):
    return [event["kind"] for event in channels.take_events()]


@pytest.mark.parametrize(
    ("cn0_dbhz", "error_hz", "error_s", "within_m"),
    [(45, 0, 0, 4), (45, 240, 4e-7, 4), (45, -100, -4e-7, 4), (31, 20, 2e-7, 15)],
)
def test_the_loops_pull_in_from_a_rough_handover(cn0_dbhz, error_hz, error_s, within_m):
    channels = started(cn0_dbhz, error_hz, error_s)
    channels.process(signal(4, cn0_dbhz) + noise(RATE * 4))
    (measured,) = channels.measure()["satellites"]
    assert measured["phase_locked"]
    assert measured["doppler_hz"] == pytest.approx(DOPPLER_HZ, abs=3)
    assert measured["cn0_dbhz"] == pytest.approx(cn0_dbhz - 0.7, abs=1)
    assert abs(code_error_m(channels)) < within_m
    assert (measured["carrier_cycles"] - DOPPLER_HZ * 4 + 0.25) % 0.5 == pytest.approx(
        0.25, abs=0.06
    )


def test_the_code_loop_follows_a_tuner_that_is_off_frequency():
    channels = started(45, error_hz=2000)
    channels.process(signal(4, 45, offset_hz=2000) + noise(RATE * 4))
    assert abs(code_error_m(channels)) < 4


def test_phase_lock_holds_through_two_g_of_acceleration():
    seconds = np.maximum(np.arange(round(RATE * 3)) / RATE - 1, 0)
    sweep = np.exp(1j * np.pi * 2 * 9.81 / 0.1903 * seconds**2).astype(np.complex64)
    channels = started(42)
    channels.process(signal(3, 42) * sweep + noise(RATE * 3))
    assert kinds(channels) == ["lock_gained"]
    assert channels.measure()["satellites"][0]["doppler_hz"] == pytest.approx(2706.2, abs=3)


def test_phase_lock_holds_as_the_signal_fades_to_25_dbhz():
    fade_db = np.clip(20 * (np.arange(round(RATE * 6)) / RATE - 1) / 2, 0, 20)
    channels = started(45)
    channels.process(signal(6, 45) * (10 ** (-fade_db / 20)).astype("f4") + noise(RATE * 6))
    assert kinds(channels) == ["lock_gained"]
    assert channels.measure()["satellites"][0]["cn0_dbhz"] < 28


@pytest.mark.parametrize("rest", [noise(RATE * 2, 1), np.zeros(round(RATE * 2), np.complex64)])
def test_a_satellite_that_vanishes_is_reported_and_dropped(rest):
    channels = started(45)
    channels.process(np.concatenate((signal(1, 45) + noise(RATE), rest)))
    assert kinds(channels) == ["lock_gained", "phase_lock_lost", "lock_lost"]
    assert not channels.measure()["satellites"]


def test_noise_alone_never_locks():
    channels = started(40)
    records = channels.process(noise(RATE * 3))
    assert kinds(channels) == ["lock_lost"]
    assert not np.any(records["flags"] & PHASE_LOCKED)


def test_the_records_do_not_depend_on_the_size_of_the_calls():
    samples = signal(0.5, 45) + noise(RATE * 0.5)
    channels = started(45)
    pieces = [channels.process(piece) for piece in np.split(samples, [1, 700, 40001, 999999])]
    assert b"".join(each.tobytes() for each in pieces) == started(45).process(samples).tobytes()


def test_bit_sync_delivers_every_bit_from_the_first_whole_one():
    periods = started(40).process(signal(2, 40) + noise(RATE * 2))
    symbols = SymbolCombiner(lambda prn: [1] * 20).process(periods)
    assert symbols["period"].tolist() == list(range(26, 2000, 20))
    assert abs(np.sum(np.sign(symbols["data"].real[1:]) * (1 - 2 * BITS[1:99]))) == 98


@pytest.mark.parametrize("edge", [0, 1, 10, 19])
def test_bit_sync_holds_a_weak_signals_edge_wherever_it_lies(edge):
    first = started(40).process(signal(0.01, 40))[:1]
    periods = np.repeat(first, 20 * len(BITS))
    periods["period"] = np.arange(len(periods))
    # The amplitude of one period at 30 dB-Hz equals that of the noise.
    white = np.random.default_rng(1).normal(0, 0.5**0.5, (len(periods), 2)) @ [1, 1j]
    periods["data"] = np.roll(np.repeat(1 - 2.0 * BITS, 20), edge) + white
    ends = SymbolCombiner(lambda prn: [1] * 20).process(periods)["period"]
    assert ends.tolist() == list(range(edge + 19, len(periods), 20))


def test_bit_sync_waits_while_no_bit_changes():
    clean = textbook_ca(4, RATE, RATE * 2, DOPPLER_HZ, DELAY_S)
    periods = started(55).process(amplitude_for(55, RATE) * clean + noise(RATE * 2))
    assert len(SymbolCombiner(lambda prn: [1] * 20).process(periods)) == 0
