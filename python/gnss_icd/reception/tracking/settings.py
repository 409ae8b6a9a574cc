# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user may set of the tracking loops."""

from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd import _kernels
from gnss_icd.errors import InputError
from gnss_icd.options import AUTO, Auto, AutoCount, Settings, number, option
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

# Beyond this product of bandwidth and integration time, a sampled loop is far noisier than its
# bandwidth says, and soon unstable.
_LARGEST_BANDWIDTH_TIME = 0.25


@dataclass(frozen=True, kw_only=True)
class TrackingSettings(Settings):
    tab = "Loops"

    interval_s: float = option(1.0, "Interval", "between measurements and fixes", span=(0.01, 60))
    epochs: str = option(
        "aligned",
        "Epochs",
        "on whole intervals of GPS time and UTC once there is a fix, or on those of the input",
        choices=("aligned", "samples"),
    )
    tracking: str = option(
        AUTO,
        "Tracking",
        "auto is vector, unless the PLL's bandwidth or order is set",
        choices=(AUTO, "scalar", "vector"),
    )
    pll_bandwidth_hz: Auto = option(
        AUTO, "PLL bandwidth", "the PLL's noise bandwidth", span=(0.1, 250)
    )
    fll_bandwidth_hz: Auto = option(
        AUTO,
        "FLL bandwidth",
        "the noise bandwidth of the FLL, which runs until phase lock",
        span=(0.01, 100),
    )
    dll_bandwidth_hz: Auto = option(
        AUTO, "DLL bandwidth", "the DLL's noise bandwidth", span=(0.001, 10)
    )
    pll_order: AutoCount = option(AUTO, "PLL order", "the order of the PLL", choices=(2, 3))
    spacing_chips: Auto = option(
        AUTO, "Spacing", "from the early to the late correlator", span=(0.01, 1.5)
    )
    discriminator: str = option(
        "early-late",
        "DLL discriminator",
        "the DLL's discriminator; double-delta resists multipath",
        choices=("early-late", "double-delta"),
    )
    integration_s: Auto = option(
        AUTO, "Integration", "the coherent time once symbols are in step", span=(0.001, 0.1)
    )

    def for_kernel(self, signals: Sequence[Signal], band: Band) -> _kernels.LoopSettings:
        """Raises if they do not suit one of the signals."""
        pll_hz, fll_hz, dll_hz, order, integration_s = map(
            number,
            (
                self.pll_bandwidth_hz,
                self.fll_bandwidth_hz,
                self.dll_bandwidth_hz,
                self.pll_order,
                self.integration_s,
            ),
        )
        is_double_delta = self.discriminator == "double-delta"
        if is_double_delta and (spacing := number(self.spacing_chips)) > 1:
            raise InputError(
                f"the spacing must be 0.01 to 1 chips for double-delta, not {spacing:g}"
            )
        settings = _kernels.LoopSettings(
            # Someone who sets the PLL expects that one loop to hold the carrier.
            is_vector=self.tracking == "vector" or (self.tracking == AUTO and not pll_hz + order),
            pll_bandwidth_hz=pll_hz,
            fll_bandwidth_hz=fll_hz,
            dll_bandwidth_hz=dll_hz,
            pll_order=int(order or 3),
            spacing_chips=number(self.spacing_chips),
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
