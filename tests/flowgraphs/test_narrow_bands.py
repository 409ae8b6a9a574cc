# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals in bands that are narrower than their main lobes."""

import dataclasses

import numpy as np
import pytest
from scipy.signal import resample_poly

import gnss_icd.testing
from gnss_icd import arrays
from gnss_icd.navigation.geodesy import Place
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import SIGNALS
from support import command, errors_m, shared

INDIA = (12.97, 77.59, 900)


@pytest.mark.parametrize(
    ("signal", "losses_db"),
    [("gps-l1c", (1.9, 1.2, 0.7, 0.7, 0.3)), ("gps-l5", (7.0, 6.4, 4.3, 3.4, 1.8))],
)
def test_the_loss_is_that_of_the_spectrum(signal, losses_db):
    own = dataclasses.replace(SIGNALS[signal], pilot=None)
    bands = (Band(rate, own.carrier_hz) for rate in (2.048e6, 2.4e6, 4e6, 5e6, 8e6))
    assert [each.loss_db(own) for each in bands] == pytest.approx(losses_db, abs=0.06)


@pytest.mark.parametrize(
    ("signal", "rate", "count"), [("gps-l5", 5e6, 1), ("galileo-e1", 2.4e6, 0)]
)
@pytest.mark.slow
def test_a_loss_above_2_db_is_stated_once(tmp_path, signal, rate, count):
    flags = ["--signals", signal, "--rate", rate, "--format", "ci8"]
    command("simulate", "-o", tmp_path / "samples", "--duration", 0.3, *flags)
    printed = command("receive", tmp_path / "samples", *flags, text=True).stderr
    assert printed.count(f"dB off {signal}") == count


def test_the_real_sky_is_held_at_an_rtl_sdrs_rate():
    values = np.fromfile(shared("data/sky/L1_20211202_084700_4MHz_IQ.bin"), np.int8)
    samples = resample_poly(values.astype("f4").view("c8").conj(), 3, 5)
    tracks = arrays.receive(samples, "all", 2.4e6).tracks
    assert sum(each.phase_locked[-1] for each in tracks) >= 38


@pytest.mark.slow
def test_another_simulators_three_systems_fix_at_an_rtl_sdrs_rate():
    bits = np.unpackbits(np.fromfile(shared("data/peer/signalsim-hamburg.ci1"), np.uint8))
    samples = resample_poly((2 * bits.astype("f4") - 1).view("c8"), 4, 7)
    fixes = arrays.receive(samples, "all", 2.4e6, date="2020-06-25").fixes
    assert fixes[-1]["satellites"] == 22
    assert errors_m(fixes, Place(53.55, 9.99, 60)).max() < 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("signal", "rate", "seed"),
    [
        ("gps-l1c", 2.4e6, 1),
        ("gps-l1c", 2.048e6, 2),
        ("navic-l1", 2.4e6, 3),
        ("galileo-e1", 2.4e6, 4),
        ("gps-l5", 5e6, 5),
    ],
)
def test_a_weak_sky_fixes_through_a_crystal_on_the_main_peaks(signal, rate, seed):
    result = gnss_icd.testing.loopback(
        signals=signal,
        sample_rate=rate,
        duration_s=60,
        position=INDIA,
        cn0_dbhz=36,
        seed=seed,
        scenario={"oscillator": {"kind": "crystal", "ppm": 2}},
    )
    # A side peak lies 150 m off.
    result.assert_fix(within_m=15)
    assert np.linalg.norm(result.errors()[-1]) < 4
