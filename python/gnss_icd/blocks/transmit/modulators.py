# SPDX-License-Identifier: GPL-3.0-or-later
"""The BPSK modulator, and how any modulator gets its inputs from a signal's description."""

from fractions import Fraction

from gnss_icd.blocks.transmit.modulator_base import ComponentPath, Modulator
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Component, Signal


class ModulatorInputs:
    """Numbers the inputs in the order in which components ask for them."""

    def __init__(self) -> None:
        self.rates_hz: list[Fraction | int] = []
        self.paths: list[ComponentPath] = []

    def add(self, rate_hz: Fraction | int) -> int:
        self.rates_hz.append(rate_hz)
        return len(self.rates_hz) - 1

    def add_component(self, signal: Signal, component: Component, amplitude: complex) -> None:
        """Its chips, then its symbols and its overlay if it has them."""
        inputs = [self.add(component.modulation.code_rate_hz)]
        if component is signal.data:
            inputs.append(self.add(1 / signal.symbol_s))
        if component.overlay:
            inputs.append(self.add(1 / signal.period_s))
        self.paths.append(ComponentPath(inputs, component.modulation, amplitude))

    def add_signal(self, signal: Signal, gain: float = 1.0) -> None:
        for component in reversed(signal.components):
            self.add_component(signal, component, gain * component.amplitude)
        if wide := signal.wide_pilot:
            pilot = self.paths[-1].inputs
            self.paths.append(ComponentPath(pilot, wide.modulation, gain * wide.amplitude))


class SignalModulator(Modulator):
    def __init__(
        self, narrowest: Signal, inputs: ModulatorInputs, sample_rate: float, band_limited: bool
    ) -> None:
        band = Band.holding(narrowest, sample_rate, None)
        super().__init__(inputs.rates_hz, inputs.paths, band.sample_rate, band_limited)


def all_components(signal: Signal) -> ModulatorInputs:
    inputs = ModulatorInputs()
    inputs.add_signal(signal)
    return inputs


def one_component(signal: Signal, component: Component, amplitude: complex) -> ModulatorInputs:
    inputs = ModulatorInputs()
    inputs.add_component(signal, component, amplitude)
    return inputs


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
