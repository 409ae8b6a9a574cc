# SPDX-License-Identifier: GPL-3.0-or-later
"""Vector tracking, on textbook signals and an oscillator that the simulator did not make."""

import functools

import numpy as np
import pytest

from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.signals.band import Band
from gnss_icd.systems.gps.signals.ca import GPS_L1CA
from support import amplitude_for, noise, random_bits, textbook_ca

RATE = 2.1e6
SECONDS = 4
STEP = 210
"""Samples over which an extra phase is held."""
TIMES = (np.arange(round(RATE * SECONDS) // STEP) + 0.5) * STEP / RATE
# Doppler, azimuth and elevation.
SKY = {
    1: (-2650, 234, 17), 5: (3120, 40, 16), 7: (420, 215, 76), 12: (2310, 55, 15),
    14: (-230, 320, 77), 21: (1540, 288, 60), 26: (-3390, 160, 33),
}  # fmt: skip


@functools.cache
def clean(prn):
    bits = random_bits(500, prn)
    return textbook_ca(prn, RATE, RATE * SECONDS, SKY[prn][0], prn * 31e-6, bits=bits)


@pytest.fixture(scope="module", autouse=True)
def _free_the_signals():
    yield
    clean.cache_clear()


def received(cn0_dbhz, cycles):
    """Each is a function of the PRN, and gives a number or a value for each of the TIMES."""
    samples = noise(RATE * SECONDS).reshape(-1, STEP)
    for prn in SKY:
        gains = amplitude_for(cn0_dbhz(prn), RATE) * np.exp(2j * np.pi * cycles(prn) + 0 * TIMES)
        samples += clean(prn).reshape(-1, STEP) * gains.astype("c8")[:, None]
    return samples.ravel()


def started(tracking="vector", has_fix=False, threads=1):
    channels = Channels(
        GPS_L1CA, Band(RATE, 1575.42e6), threads, TrackingSettings(tracking=tracking)
    )
    for prn, (hz, _, _) in SKY.items():
        channels.start({"prn": prn, "doppler_hz": hz, "code_delay_s": prn * 31e-6, "cn0_dbhz": 40})
    if has_fix:
        keys = "doppler_hz", "azimuth_deg", "elevation_deg"
        sky = [dict(zip(keys, SKY[prn], strict=True), prn=prn, signal="gps-l1ca") for prn in SKY]
        channels.note_fix({"sky": sky})
    return channels


def follow(channels, samples, cycles, epochs=40):
    """Each epoch's measurements by PRN, with the error of the phase."""
    rows = []
    for piece in np.split(samples, epochs):
        channels.process(piece)
        rows.append({each["prn"]: each for each in channels.measure()["satellites"]})
        for prn, each in rows[-1].items():
            true = SKY[prn][0] * channels.t + np.interp(channels.t, TIMES, cycles(prn) + 0 * TIMES)
            each["error"] = each["carrier_cycles"] - true
    return rows


def losses(channels):
    return [(e["prn"], e["kind"]) for e in channels.take_events() if e["kind"] != "lock_gained"]


def driven_cycles(prn):
    """A car that sets off to the north-east after a second, and turns."""
    azimuth, elevation = np.radians(SKY[prn][1:])
    since = np.maximum(TIMES - 1, 0)
    east, north = 4 * (since - np.sin(since)), 0.3 * since**3
    return np.cos(elevation) * (east * np.sin(azimuth) + north * np.cos(azimuth)) / 0.1903


@pytest.mark.xdist_group("vector")
def test_the_satellites_together_hold_an_oscillator_that_none_holds_alone():
    # White frequency noise that spreads the phase by 0.63 cycles in a second, and a warming up.
    walk = (
        np.cumsum(np.random.default_rng(3).standard_normal(len(TIMES))) * (0.4 * STEP / RATE) ** 0.5
    )
    common = walk + 15 * TIMES**2
    samples = received(lambda _: 36, lambda _: common)
    slips = {}
    for tracking in ("vector", "scalar"):
        rows = follow(started(tracking), samples, lambda _: common)[15:]
        errors = np.array([[row[prn]["error"] for prn in SKY] for row in rows])
        slips[tracking] = np.count_nonzero(np.abs(np.diff(errors, axis=0)) > 0.25)
        assert (min(e["lock_time_s"] for e in rows[-1].values()) > 2.5) == (tracking == "vector")
    assert slips["vector"] == 0
    assert slips["scalar"] > 0


@pytest.mark.xdist_group("vector")
@pytest.mark.parametrize(("step_hz", "slips"), [(30, False), (70, None), (120, None), (150, True)])
def test_a_step_of_the_oscillator_is_followed_or_its_slips_are_flagged(step_hz, slips):
    common = step_hz * np.maximum(TIMES - 2.03, 0)
    rows = follow(started(), received(lambda _: 40, lambda _: common), lambda _: common)
    before, after = rows[18], rows[-1]
    slipped = {prn for prn in SKY if abs(after[prn]["error"] - before[prn]["error"]) > 0.2}
    flagged = {prn for prn in SKY if after[prn]["lock_time_s"] < 2.1}
    assert slipped <= flagged
    assert slips is None or bool(slipped) == bool(flagged) == slips
    assert all(each["phase_locked"] for each in after.values())


@pytest.mark.xdist_group("vector")
@pytest.mark.parametrize("has_fix", [False, True])
@pytest.mark.parametrize("fault_hz", [0.5, 5, 50])
def test_the_strongest_channel_goes_wrong_and_pulls_no_other(fault_hz, has_fix):
    def cycles(prn):
        return (prn == 7) * fault_hz * np.maximum(TIMES - 2, 0)

    channels = started(has_fix=has_fix)
    rows = follow(channels, received(lambda prn: 50 if prn == 7 else 40, cycles), cycles, 200)[50:]
    errors = np.array([[row[prn]["error"] for prn in SKY if prn != 7] for row in rows])
    assert np.abs(errors - errors[:40].mean(axis=0)).max() < 0.08
    assert min(each["lock_time_s"] for prn, each in rows[-1].items() if prn != 7) > 3.5
    assert rows[-1][7]["doppler_hz"] == pytest.approx(420 + fault_hz, abs=0.5)


@pytest.mark.xdist_group("vector")
def test_a_blocked_channel_follows_the_car_that_the_others_see():
    def cn0_dbhz(prn):
        return np.where((prn in (1, 12)) & (TIMES > 1.2) & (TIMES < 3.7), -50, 44)

    samples, channels = received(cn0_dbhz, driven_cycles), started(has_fix=True)
    rows = follow(channels, samples, driven_cycles)
    assert sorted(losses(channels)) == [
        (p, k) for p in (1, 12) for k in ("lock_lost", "phase_lock_lost")
    ]
    for prn in (1, 12):
        blocked, back = rows[35][prn], rows[37][prn]
        assert blocked["coasting"] and not blocked["code_locked"]
        assert abs(driven_cycles(prn)[-1]) > 50
        assert abs(blocked["error"] - rows[10][prn]["error"]) < 1.5
        assert back["code_locked"] and back["track"] == rows[0][prn]["track"]
        assert rows[38][prn]["phase_locked"] and rows[-1][prn]["lock_time_s"] < 0.3


@pytest.mark.xdist_group("vector")
def test_no_channel_coasts_once_all_are_gone():
    channels = started(has_fix=True)
    channels.process(received(lambda _: np.where(TIMES > 2, -50, 44), lambda _: 0))
    assert not channels.measure()["satellites"]


@pytest.mark.xdist_group("vector")
def test_a_handover_replaces_a_channel_only_if_it_is_elsewhere():
    channels = started()
    channels.process(received(lambda _: 44, lambda _: 0)[: round(RATE)])
    for error_s, track in ((5e-8, 0), (1e-6, len(SKY))):
        each = channels.measure()["satellites"][0]
        delay_s = (1 - each["period_fraction"]) % 1 * 1e-3 + error_s
        channels.start(each | {"code_delay_s": delay_s})
        assert channels.measure()["satellites"][0]["track"] == track


@pytest.mark.xdist_group("vector")
def test_the_records_do_not_depend_on_the_size_of_the_calls():
    samples = received(lambda _: 40, driven_cycles)
    cuts = np.sort(np.random.default_rng(0).integers(0, len(samples), 300))
    channels = started(has_fix=True, threads=3)
    pieces = [channels.process(piece) for piece in np.split(samples, cuts)]
    whole = started(has_fix=True).process(samples)
    assert b"".join(each.tobytes() for each in pieces) == whole.tobytes()
