# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user may set of the search."""

import math
from dataclasses import dataclass

from gnss_icd.errors import InputError
from gnss_icd.options import AUTO, Auto, AutoCount, Settings, number, option
from gnss_icd.reception.acquisition.thresholds import FALSE_ALARMS_PER_SEARCH
from gnss_icd.signals.description import Signal

DEFAULT_MAX_DOPPLER_HZ = 10e3
MAX_DOPPLER_HZ = 200e3
LONGEST_SEARCH_S = 1.0
"""Beyond this a satellite's Doppler drifts out of its bin, and the spectra fill the memory."""

# Half a symbol: longer would lose more to sign changes than it gains.
_LONGEST_AUTO_COHERENT_S = 0.010
# Narrower bins would gain under 0.02 dB.
_MOST_BINS_PER_LOBE = 8


@dataclass(frozen=True, kw_only=True)
class SearchSettings(Settings):
    tab = "Search"

    max_doppler_hz: float = option(
        DEFAULT_MAX_DOPPLER_HZ,
        "Largest Doppler",
        "search this far on both sides of the carrier",
        span=(0, MAX_DOPPLER_HZ),
    )
    coherent_s: Auto = option(AUTO, "Coherent time", "the length of each correlation", span=(0, 1))
    sums: AutoCount = option(
        AUTO, "Number of sums", "how many correlations are added in power", span=(1, 1000)
    )
    bin_hz: Auto = option(
        AUTO,
        "Bin width",
        "the widest that the Doppler bins may be",
        span=(1, 1000),
        flag="bin-width",
    )
    false_alarm_rate: Auto = option(
        AUTO, "False-alarm rate", "for each search of one PRN; auto is 1e-5", span=(1e-15, 0.5)
    )


@dataclass(frozen=True, kw_only=True)
class AcquisitionSettings(SearchSettings):
    """Of a search that goes on as the samples stream past."""

    max_ppm: float = option(
        100.0,
        "Largest oscillator error",
        "if too little is found, allow for this error of the oscillator",
        span=(0, 120),
        unit="ppm",
    )


class Integration:
    """How one signal's search sums its code periods. A setting of zero is auto."""

    def __init__(self, signal: Signal, settings: SearchSettings) -> None:
        self._period_s = period_s = float(signal.period_s)
        self.bin_hz, self.sums = number(settings.bin_hz), int(number(settings.sums))
        self.false_alarm_rate = number(settings.false_alarm_rate) or FALSE_ALARMS_PER_SEARCH
        has_overlay = any(component.overlay for component in signal.components)
        most = 1 if has_overlay else signal.periods_per_symbol
        periods = number(settings.coherent_s) / period_s
        self.is_set = bool(periods or self.sums)
        if periods and (abs(periods - round(periods)) > 1e-6 or not 1 <= round(periods) <= most):
            choice = f"1 to {most} code periods" if most > 1 else "one code period"
            raise InputError(
                f"the coherent time for {signal.name} must be {choice} of {period_s:g} s, since "
                f"its sign may change after that; not {periods * period_s:g} s"
            )
        own = min(most // 2, _LONGEST_AUTO_COHERENT_S / period_s)
        if self.bin_hz:
            own = min(own, 1 / (2 * self.bin_hz * period_s))
        self._coherent = round(periods) or max(1, math.floor(own + 1e-6))
        self._check_products(signal)

    def seconds(self, usual_s: float) -> float:
        """How long a search is that would otherwise take `usual_s`."""
        if self.sums:
            # Each lag of a block of one period reaches into the next.
            return (self.sums * self._coherent + (self._coherent == 1)) * self._period_s
        return max(usual_s, self._coherent * self._period_s * self.is_set)

    def coherent_periods(self, periods: int) -> int:
        """For a search of this many periods. Of two blocks, at least one has no sign change."""
        return max(1, min(self._coherent, periods if self.is_set else periods // 2))

    def _check_products(self, signal: Signal) -> None:
        coherent_s = self._coherent * self._period_s
        if self.sums * coherent_s > LONGEST_SEARCH_S + 1e-9:
            raise InputError(
                f"{self.sums} sums of {coherent_s:g} s are more than the {LONGEST_SEARCH_S:g} s "
                "that a search may take"
            )
        narrowest_hz, widest_hz = 1 / (_MOST_BINS_PER_LOBE * coherent_s), 1 / coherent_s
        if self.bin_hz and not narrowest_hz - 1e-9 <= self.bin_hz <= widest_hz + 1e-9:
            raise InputError(
                f"with a coherent time of {coherent_s:g} s, the bins of {signal.name} must be "
                f"{narrowest_hz:g} to {widest_hz:g} Hz wide, not {self.bin_hz:g}"
            )
