"""Smooths code measurements with the carrier (a Hatch filter)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.signals.description import Signal

# Longer, and the ionosphere would draw code and carrier apart by more than the noise removed.
_MEMORY_S = 100.0
# The DLL's error is nearly independent from one such time to the next, and has settled after it.
_DLL_MEMORY_S = 2.0
# A jump of this many standard deviations is a slip, not noise.
_SLIP_SIGMAS = 6.0


@dataclass
class _History:
    track: int
    t: float
    seconds: float
    mean_m: float
    """Of the code's range less the carrier's."""


class CarrierSmoother:
    """Code and carrier drift apart alike on all satellites when the tuner is off frequency.

    That common drift is passed on at once, so it ends up in the receiver's clock.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._histories: dict[int, _History] = {}

    def update(self, t: float, tracked: Sequence[Record]) -> list[tuple[Record, float, float]]:
        """Each measurement with the estimated noise of its range, and what is left of it."""
        offsets_m = {each["prn"]: self._code_less_carrier_m(t, each) for each in tracked}
        unbroken = {
            each["prn"]: history
            for each in tracked
            if (history := self._histories.get(each["prn"]))
            and history.track == each["track"]
            and each["lock_time_s"] >= t - history.t + _DLL_MEMORY_S
        }
        changes_m = {prn: offsets_m[prn] - history.mean_m for prn, history in unbroken.items()}
        common_m = statistics.median(changes_m.values()) if changes_m else 0.0

        self._histories = {}
        results = []
        for each in tracked:
            prn, sigma_m = each["prn"], self._code_sigma_m(each["cn0_dbhz"])
            history = _History(each["track"], t, 0.0, offsets_m[prn])
            if prn in unbroken and abs(changes_m[prn] - common_m) < _SLIP_SIGMAS * sigma_m + 10:
                step_s = t - unbroken[prn].t
                history.seconds = min(unbroken[prn].seconds + step_s, _MEMORY_S)
                gain = step_s / (history.seconds + step_s)
                history.mean_m -= (1 - gain) * (changes_m[prn] - common_m)
            self._histories[prn] = history
            sigma_m /= math.sqrt(1 + history.seconds / _DLL_MEMORY_S)
            results.append((each, offsets_m[prn] - history.mean_m, sigma_m))
        return results

    def _code_less_carrier_m(self, t: float, each: Record) -> float:
        period_s = float(self._signal.period_s)
        code_s = (t - each["period"] * period_s) - each["period_fraction"] * period_s
        return float(SPEED_OF_LIGHT * (code_s + each["carrier_cycles"] / self._signal.carrier_hz))

    def _code_sigma_m(self, cn0_dbhz: float) -> float:
        """The thermal noise of a DLL of 0.5 Hz with taps one chip apart, which bounds ours."""
        chip_m = SPEED_OF_LIGHT / self._signal.components[0].modulation.chip_rate_hz
        return chip_m * math.sqrt(0.25 / math.pow(10, cn0_dbhz / 10))
