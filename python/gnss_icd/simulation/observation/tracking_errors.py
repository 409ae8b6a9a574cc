# SPDX-License-Identifier: GPL-3.0-or-later
"""What noise and reflections do to a typical receiver's measurements.

Kaplan and Hegarty, Understanding GPS/GNSS, third edition, 8.9 and 9.5.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.channel.surroundings import Paths
from gnss_icd.simulation.channel.truth import RATE_STEPS_S

_DLL_HZ, _PLL_HZ = 0.5, 15.0
_DOPPLER_MEAN_S = 0.2
# A narrow correlator, as far as a front end of 20 MHz allows one.
_SPACING_M, _WIDEST_SPACING_CHIPS = 30.0, 0.5
_LEAST_DBHZ, _LEAST_FOR_PHASE_DBHZ = 20.0, 28.0
_CN0_SIGMA_DB = 0.3


class Errors(NamedTuple):
    """By epoch. They are NaN while the signal, or its phase, cannot be tracked."""

    range_m: Vector
    phase_cycles: Vector
    doppler_hz: Vector
    cn0_dbhz: Vector
    ray: Vector
    """The number of the path that is followed. The direct one is 0."""


def tracking_errors(
    signal: Signal, paths: Paths, cn0_dbhz: Vector, random: np.random.Generator | None
) -> Errors:
    """The strongest path is followed, and the others pull at the discriminators."""
    chip_m = SPEED_OF_LIGHT / signal.components[0].modulation.chip_rate_hz
    spacing_m = min(_SPACING_M, _WIDEST_SPACING_CHIPS * chip_m)
    range_m, cycles, doppler_hz = np.zeros((3, len(cn0_dbhz)))
    ray, amplitudes = np.zeros(len(cn0_dbhz)), paths.is_direct.astype(float)
    if paths.reflections:
        range_m, cycles, doppler_hz, amplitudes, ray = _reflected(signal, paths, chip_m, spacing_m)
    cn0_dbhz = cn0_dbhz + 20 * np.log10(amplitudes.clip(1e-9))
    if random:
        per_hz = 10 ** (-cn0_dbhz / 10)
        noises = random.standard_normal((4, len(cn0_dbhz)))
        phase_sigma = np.sqrt(_PLL_HZ * per_hz) / math.tau
        range_m += noises[0] * np.sqrt(_DLL_HZ * per_hz * spacing_m * chip_m / 2)
        cycles += noises[1] * phase_sigma
        doppler_hz += noises[2] * phase_sigma * math.sqrt(2) / _DOPPLER_MEAN_S
        cn0_dbhz += noises[3] * _CN0_SIGMA_DB
    range_m[cn0_dbhz < _LEAST_DBHZ] = np.nan
    cycles[cn0_dbhz < _LEAST_FOR_PHASE_DBHZ] = np.nan
    return Errors(range_m, cycles, doppler_hz, cn0_dbhz, ray)


def _reflected(signal: Signal, paths: Paths, chip_m: float, spacing_m: float) -> Sequence[Any]:
    none = np.zeros_like(paths.reflections[0].code_s)
    gains = np.array([paths.is_direct, *(each.gains for each in paths.reflections)], complex)
    late_m = SPEED_OF_LIGHT * np.array([none, *(e.code_s for e in paths.reflections)])[..., 1]
    cycles = signal.carrier_hz * np.array([none, *(each.carrier_s for each in paths.reflections)])
    dopplers_hz = (cycles[..., 0] - cycles[..., 2]) / (2 * RATE_STEPS_S[-1])
    cycles = cycles[..., 1] - np.angle(gains) / math.tau
    main = np.abs(gains).argmax(axis=0), np.arange(len(none))
    behind_m = late_m - late_m[main]
    turned = np.abs(gains) * np.exp(2j * np.pi * (cycles - cycles[main]))

    def peak(offset_m: Vector) -> Vector:
        heights: Vector = (1 - np.abs(offset_m) / chip_m).clip(0)
        return heights

    # A loop averages out what turns faster than its bandwidth.
    beats_hz = np.abs(dopplers_hz - dopplers_hz[main])
    prompt = (turned * peak(behind_m) / np.hypot(1, beats_hz / _PLL_HZ)).sum(axis=0)
    shares = (turned * np.exp(-1j * np.angle(prompt))).real / np.hypot(1, beats_hz / _DLL_HZ)
    low_m, high_m = np.full(len(none), -spacing_m), np.full(len(none), spacing_m)
    for _ in range(20):
        pull_m = (low_m + high_m) / 2
        slopes = peak(behind_m - pull_m - spacing_m / 2) - peak(behind_m - pull_m + spacing_m / 2)
        is_later = (shares * slopes).sum(axis=0) > 0
        low_m, high_m = np.where(is_later, pull_m, low_m), np.where(is_later, high_m, pull_m)
    phases = cycles[main] + np.angle(prompt) / math.tau
    return late_m[main] + pull_m, phases, dopplers_hz[main], np.abs(prompt), main[0]
