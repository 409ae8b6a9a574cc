# SPDX-License-Identifier: GPL-3.0-or-later
"""The BPSK modulator, and the base of each system's own."""

from gnss_icd.blocks.transmit.modulator_base import Modulator
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.synthesis.modulation import ModulatorInputs, one_component


class SignalModulator(Modulator):
    def __init__(
        self, narrowest: Signal, inputs: ModulatorInputs, sample_rate: float, band_limited: bool
    ) -> None:
        band = Band.holding(narrowest, sample_rate, None)
        super().__init__(inputs, band.sample_rate, band_limited)


class bpsk_modulator(SignalModulator):
    def __init__(
        self, signal: str | Signal = "gps-l1ca", sample_rate: float = 4e6, band_limited: bool = True
    ) -> None:
        """Spreads symbols with the code of a signal without a pilot, and samples them at any rate.

        In: chips and symbols, one byte each, 0 or 1. Out: complex baseband with logic 0 as +1. With
        `band_limited` off, the chips are rectangles, whose spectrum aliases.
        """
        found = find_signal(signal)
        if found.pilot or found.data.overlay:
            kind = "a pilot" if found.pilot else "an overlay code"
            raise InputError(f"{found.name} has {kind}; use its own modulator, not the BPSK one")
        super().__init__(found, one_component(found, found.data, 1), sample_rate, band_limited)
