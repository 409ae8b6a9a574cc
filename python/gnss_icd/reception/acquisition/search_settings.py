"""What a user may set of the search."""

import math
from dataclasses import dataclass

from gnss_icd.errors import InputError
from gnss_icd.reception.acquisition.thresholds import FALSE_ALARMS_PER_SEARCH
from gnss_icd.reception.settings import AUTO, Setting, checked_setting
from gnss_icd.signals.description import Signal

LONGEST_SEARCH_S = 1.0
"""Beyond this a satellite's Doppler drifts out of its bin, and the spectra fill the memory."""

# Half a symbol: longer would lose more to sign changes than it gains.
_LONGEST_AUTO_COHERENT_S = 0.010
# Narrower bins would gain under 0.02 dB.
_MOST_BINS_PER_LOBE = 8


@dataclass(frozen=True)
class SearchSettings:
    """The names are those of the acquisition block's arguments."""

    coherent_s: Setting = AUTO
    sums: int | str | None = AUTO
    bin_hz: Setting = AUTO
    false_alarm_rate: Setting = AUTO


class Integration:
    """How one signal's search sums its code periods. A setting of zero is auto."""

    def __init__(self, signal: Signal, settings: SearchSettings) -> None:
        self._period_s = period_s = float(signal.period_s)
        self.bin_hz = checked_setting(settings.bin_hz, "the bin width", 1, 1 / period_s, "Hz")
        self.false_alarm_rate = (
            checked_setting(settings.false_alarm_rate, "the false-alarm rate", 1e-15, 0.5)
            or FALSE_ALARMS_PER_SEARCH
        )
        sums = checked_setting(settings.sums, "the number of sums", 1, LONGEST_SEARCH_S / period_s)
        if sums % 1:
            raise InputError(f"the number of sums must be a whole number, not {sums:g}")
        self.sums = int(sums)

        has_overlay = any(component.overlay for component in signal.components)
        most = 1 if has_overlay else signal.periods_per_symbol
        periods = checked_setting(settings.coherent_s, "the coherent time", 0, 1, "s") / period_s
        self.is_set = bool(periods or sums)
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
        """For a search of so many. Of two or more blocks, at least one is free of a sign change."""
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
