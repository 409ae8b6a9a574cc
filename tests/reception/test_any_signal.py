# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels know no signal: a made-up description goes through all of them."""

import dataclasses
from fractions import Fraction

import numpy as np
import pytest

from gnss_icd._kernels import ChipTable
from gnss_icd.messages.broadcast.streams import UnitStream
from gnss_icd.messages.description import MESSAGES
from gnss_icd.reception.acquisition.acquirer import Acquirer
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.decoding.symbol_sync import symbol_combiner
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Component, boc, bpsk
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import render, sky

SYMBOLS = np.random.default_rng(0).integers(0, 2, 97).astype(np.uint8)
BAND = Band(6e6, GPS_L1CA.carrier_hz + 1e5)


def broadcast(constellation, prn, signal):
    return UnitStream(lambda number: SYMBOLS, len(SYMBOLS))


def random_code(length, seed):
    return lambda prn: ChipTable(
        np.random.default_rng([seed, prn]).integers(0, 2, length, np.uint8)
    )


def overlay(digits):
    return lambda prn: np.array([int(digit) for digit in digits], np.uint8)


DATA_AND_PILOT = dataclasses.replace(
    GPS_L1CA,
    name="made-up",
    message="made-up",
    period_s=Fraction(2, 1000),
    periods_per_symbol=5,
    data=Component(random_code(2046, 1), boc(1, 1), 0.4, 0, overlay("00010")),
    pilot=Component(random_code(2046, 2), boc(1, 1), 0.6, -90, overlay("0000110101")),
)
LONG_CODE = dataclasses.replace(
    GPS_L1CA, name="long", message="made-up", data=Component(random_code(2046 * 500, 3), bpsk(2))
)


@pytest.fixture(autouse=True)
def made_up_message(monkeypatch):
    message = dataclasses.replace(MESSAGES["lnav"], name="made-up", broadcast=broadcast)
    monkeypatch.setitem(MESSAGES._entries, "made-up", message)


def assert_carries_the_symbols(signal, periods):
    symbols = symbol_combiner(signal).process(periods)["data"][-40:]
    assert len(symbols) == 40
    assert np.max(np.abs(symbols.imag / symbols.real)) < 0.3
    sent = 1 - 2.0 * np.tile(SYMBOLS, 2)
    assert np.max(np.abs(np.correlate(sent, np.sign(symbols.real)))) == 40


def test_data_and_pilot_with_subcarriers_and_overlays_are_found_and_tracked():
    samples = render(sky([7], 48, BAND, signal=DATA_AND_PILOT), 6e6)
    acquirer = Acquirer(DATA_AND_PILOT, BAND, SearchSettings(max_doppler_hz=2000))
    (found,) = acquirer.find(samples[:120000], [*map(acquirer.everywhere, (6, 7))])
    assert (found.prn, found.cn0_dbhz) == (7, pytest.approx(47 + 10 * np.log10(0.6), abs=1))
    channels = Channels(DATA_AND_PILOT, BAND)
    channels.start(dataclasses.asdict(found))
    assert_carries_the_symbols(DATA_AND_PILOT, channels.process(samples))


def test_a_code_of_many_periods_is_tracked_after_a_handover_from_another_signal():
    acquirer = Acquirer(GPS_L1CA, BAND, SearchSettings(max_doppler_hz=2000))
    (found,) = acquirer.find(render(sky([7], 50, BAND), 120000), [acquirer.everywhere(7)])
    samples = render(sky([7], 48, BAND, signal=LONG_CODE), 7e6)
    locked = []
    # The start is on a whole second, and the signal left 60 to 90 ms before it.
    for period in range(-90, -60):
        channels = Channels(LONG_CODE, BAND)
        channels.start(dataclasses.asdict(found) | {"period": period})
        if np.mean(np.abs(channels.process(samples[:120000])["data"])) > 4:
            locked.append(channels)
    (channels,) = locked
    assert_carries_the_symbols(LONG_CODE, channels.process(samples[120000:]))
