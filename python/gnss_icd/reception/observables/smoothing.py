# SPDX-License-Identifier: GPL-3.0-or-later
"""The code's noise, before and after it is smoothed with the carrier."""

import math
from typing import NamedTuple

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.records import Measured, RangeKeys
from gnss_icd.signals.description import Signal


def code_minus_carrier_m(signal: Signal, t: float, tracked: Measured) -> float:
    period_s = signal.float_period_s
    code_s = (t - tracked["period"] * period_s) - tracked["period_fraction"] * period_s
    carrier_s = tracked["carrier_cycles"] / signal.of(tracked["prn"]).carrier_hz
    return float(SPEED_OF_LIGHT * (code_s + carrier_s))


def code_sigma_m(signal: Signal, cn0_dbhz: float) -> float:
    """The thermal noise of a DLL of 0.5 Hz with taps one chip apart, which bounds ours."""
    chip_m = SPEED_OF_LIGHT / signal.components[0].modulation.chip_rate_hz
    return chip_m * math.sqrt(0.25 / math.pow(10, cn0_dbhz / 10))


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
