# SPDX-License-Identifier: GPL-3.0-or-later
"""From tracking's code periods to symbols, by bit edges or by the pilot's overlay."""

from gnss_icd._kernels import OverlayWiper, SymbolCombiner
from gnss_icd.errors import InputError
from gnss_icd.signals.description import Signal


def symbol_combiner(signal: Signal) -> SymbolCombiner:
    return SymbolCombiner(lambda prn: signal.of(prn).symbol_pattern(signal.of(prn).data, prn))


def overlay_wiper(signal: Signal) -> OverlayWiper:
    if (pilot := signal.pilot) is None:
        raise InputError(f"{signal.name} has no pilot and no overlay; use bit sync for it")
    return OverlayWiper(
        lambda prn: signal.symbol_pattern(pilot, signal.check_prn(prn)),
        signal.symbol_pattern(signal.data, signal.prns[0]),
    )
