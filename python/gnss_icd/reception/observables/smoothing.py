# SPDX-License-Identifier: GPL-3.0-or-later
"""Smooths code measurements with the carrier (a Hatch filter)."""

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.records import Measured, RangeKeys
from gnss_icd.signals.description import Signal

# With a longer filter, ionospheric divergence would exceed the noise that is removed.
_MEMORY_S = 100.0
DLL_MEMORY_S = 2.0
"""The DLL's settling time, after which its errors are nearly independent."""
# A jump beyond this many standard deviations plus this much multipath is a cycle slip.
_SLIP_SIGMAS = 5.0
_SLIP_M = 3.0


def code_minus_carrier_m(signal: Signal, t: float, tracked: Measured) -> float:
    period_s = float(signal.period_s)
    code_s = (t - tracked["period"] * period_s) - tracked["period_fraction"] * period_s
    carrier_s = tracked["carrier_cycles"] / signal.of(tracked["prn"]).carrier_hz
    return float(SPEED_OF_LIGHT * (code_s + carrier_s))


def code_sigma_m(signal: Signal, cn0_dbhz: float) -> float:
    """The thermal noise of a DLL of 0.5 Hz with taps one chip apart, which bounds ours."""
    chip_m = SPEED_OF_LIGHT / signal.components[0].modulation.chip_rate_hz
    return chip_m * math.sqrt(0.25 / math.pow(10, cn0_dbhz / 10))


class Reading(NamedTuple):
    code_minus_carrier_m: float
    cn0_dbhz: float
    is_unbroken: bool
    """Whether the carrier has kept its count since the last reading."""


class Smoothed(NamedTuple):
    noise_m: float
    sigma_m: float
    seconds: float

    def to_keys(self, pseudorange_m: float | None) -> RangeKeys:
        """The keys of a satellite in an observables record."""
        smoothed_m = None if pseudorange_m is None else pseudorange_m - self.noise_m
        return {
            "pseudorange_m": pseudorange_m,
            "smoothed_pseudorange_m": smoothed_m,
            "smoothed_sigma_m": self.sigma_m,
            "smoothing_s": self.seconds,
        }


@dataclass
class _History:
    seconds: float
    mean_m: float
    """The mean of the code range minus the carrier range."""


class CarrierSmoother:
    """Code and carrier drift apart alike on all satellites when the tuner is off frequency.

    That common drift is passed on at once, so it ends up in the receiver's clock.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._t = -math.inf
        self._histories: dict[int, _History] = {}

    def update(self, t: float, readings: Mapping[int, Reading]) -> dict[int, Smoothed]:
        step_s, self._t = t - self._t, t
        changes_m = {
            prn: each.code_minus_carrier_m - self._histories[prn].mean_m
            for prn, each in readings.items()
            if each.is_unbroken and prn in self._histories and 0 < step_s <= _MEMORY_S
        }
        common_m = statistics.median(changes_m.values()) if changes_m else 0.0

        histories, results = {}, {}
        for prn, each in readings.items():
            sigma_m = code_sigma_m(self._signal, each.cn0_dbhz)
            history = histories[prn] = _History(0.0, each.code_minus_carrier_m)
            change_m = changes_m.get(prn, math.inf) - common_m
            if abs(change_m) < _SLIP_SIGMAS * sigma_m + _SLIP_M:
                history.seconds = min(self._histories[prn].seconds + step_s, _MEMORY_S)
                history.mean_m -= change_m * history.seconds / (history.seconds + step_s)
                sigma_m /= math.sqrt(1 + history.seconds / max(step_s, DLL_MEMORY_S))
            noise_m = each.code_minus_carrier_m - history.mean_m
            results[prn] = Smoothed(noise_m, sigma_m, history.seconds)
        self._histories = histories
        return results
