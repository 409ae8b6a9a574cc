"""What a user may set of the tracking loops."""

from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd import _kernels
from gnss_icd.errors import InputError
from gnss_icd.reception.settings import AUTO, Setting, checked_choice, checked_setting
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

MODES = (AUTO, "scalar", "vector")
DISCRIMINATORS = ("early-late", "double-delta")
PLL_ORDERS = (2, 3)

# Beyond this product of bandwidth and integration time, a sampled loop is far noisier than its
# bandwidth says, and soon unstable.
_LARGEST_BANDWIDTH_TIME = 0.25


@dataclass(frozen=True)
class LoopSettings:
    """The names are those of the tracking block's arguments."""

    tracking: str = AUTO
    pll_bandwidth_hz: Setting = AUTO
    fll_bandwidth_hz: Setting = AUTO
    dll_bandwidth_hz: Setting = AUTO
    pll_order: int | str | None = AUTO
    spacing_chips: Setting = AUTO
    discriminator: str = DISCRIMINATORS[0]
    integration_s: Setting = AUTO

    def for_kernel(self, signals: Sequence[Signal], band: Band) -> _kernels.LoopSettings:
        """Raises if they do not suit one of the signals."""
        checked_choice(self.tracking, "the tracking", MODES)
        checked_choice(self.discriminator, "the discriminator", DISCRIMINATORS)
        order = checked_setting(self.pll_order, "the PLL's order", *PLL_ORDERS)
        checked_choice(order or PLL_ORDERS[-1], "the PLL's order", PLL_ORDERS)
        pll_hz = checked_setting(self.pll_bandwidth_hz, "the PLL's bandwidth", 0.1, 250, "Hz")
        fll_hz = checked_setting(self.fll_bandwidth_hz, "the FLL's bandwidth", 0.01, 100, "Hz")
        dll_hz = checked_setting(self.dll_bandwidth_hz, "the DLL's bandwidth", 0.001, 10, "Hz")
        integration_s = checked_setting(self.integration_s, "the integration", 0.001, 0.1, "s")
        is_double_delta = self.discriminator == "double-delta"
        widest = 1 if is_double_delta else 1.5
        settings = _kernels.LoopSettings(
            # Someone who sets the PLL expects that one loop to hold the carrier.
            is_vector=self.tracking == "vector" or (self.tracking == AUTO and not pll_hz + order),
            pll_bandwidth_hz=pll_hz,
            fll_bandwidth_hz=fll_hz,
            dll_bandwidth_hz=dll_hz,
            pll_order=int(order or PLL_ORDERS[-1]),
            spacing_chips=checked_setting(self.spacing_chips, "the spacing", 0.01, widest, "chips"),
            is_double_delta=is_double_delta,
            integration_s=integration_s,
        )
        for signal in signals:
            _check_integration(signal, integration_s, max(pll_hz, fll_hz, dll_hz))
            if settings.spacing_chips or is_double_delta:
                _check_taps(signal, band, settings)
        return settings


def _check_integration(signal: Signal, integration_s: float, widest_hz: float) -> None:
    period_s = float(signal.period_s)
    if integration_s:
        periods = round(integration_s / period_s)
        is_whole = periods and abs(integration_s / period_s - periods) < 1e-6
        if not is_whole or (not signal.pilot and signal.periods_per_symbol % periods):
            rule = "" if signal.pilot else f" that divides a symbol of {float(signal.symbol_s):g} s"
            raise InputError(
                f"{signal.name} cannot be integrated for {integration_s:g} s: it must be a "
                f"multiple of the code period of {period_s:g} s{rule}"
            )
    shortest_s = integration_s or period_s
    if widest_hz * shortest_s > _LARGEST_BANDWIDTH_TIME:
        raise InputError(
            f"a loop that integrates {signal.name} for {shortest_s:g} s can be up to "
            f"{_LARGEST_BANDWIDTH_TIME / shortest_s:g} Hz wide, not {widest_hz:g}"
        )


def _check_taps(signal: Signal, band: Band, settings: _kernels.LoopSettings) -> None:
    replica = band.replica(signal, signal.components[0], signal.default_prns[0])
    try:
        _kernels.check_taps(replica, settings)
    except ValueError as error:
        raise InputError(f"{signal.name} needs another spacing: {error}") from None
