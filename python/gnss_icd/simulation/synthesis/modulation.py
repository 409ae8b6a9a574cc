# SPDX-License-Identifier: GPL-3.0-or-later
"""From streams of chips and symbols to complex baseband, for the blocks and for `arrays`."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gnss_icd.datatypes import Bits, Samples
from gnss_icd.errors import InputError
from gnss_icd.signals.description import BASE_CHIP_RATE_HZ, Component, Modulation, Signal
from gnss_icd.simulation.synthesis.chip_sampler import ChipSampler

_LONGEST_STEP_S = 0.25


@dataclass(frozen=True)
class ComponentPath:
    """One component: the modulo-2 sum of some inputs, the chips first, on a subcarrier."""

    inputs: Sequence[int]
    modulation: Modulation
    amplitude: complex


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


def all_components(signal: Signal) -> ModulatorInputs:
    inputs = ModulatorInputs()
    inputs.add_signal(signal)
    return inputs


def one_component(signal: Signal, component: Component, amplitude: complex) -> ModulatorInputs:
    inputs = ModulatorInputs()
    inputs.add_component(signal, component, amplitude)
    return inputs


class Baseband:
    """All inputs advance together, in ticks of whole chips, and begin at the first sample."""

    def __init__(
        self,
        inputs: ModulatorInputs,
        sample_rate: float,
        band_limited: bool,
        offset_hz: float = 0.0,
    ) -> None:
        self._paths = paths = inputs.paths
        self._tick_hz = math.gcd(BASE_CHIP_RATE_HZ, *(e.modulation.chip_rate_hz for e in paths))
        self._cycles_per_sample = offset_hz / sample_rate
        self._carrier = np.empty(0, np.complex64)
        self.items_per_tick = [Fraction(rate) / self._tick_hz for rate in inputs.rates_hz]
        self._samplers = [ChipSampler(e.modulation, sample_rate, band_limited) for e in paths]
        self._tick = self._sample = 0

    @property
    def available(self) -> int:
        return min(sampler.available for sampler in self._samplers)

    def fill(self, out: Samples) -> None:
        """With at most the samples that are `available`."""
        out.view(np.uint8).fill(0)
        turn = cmath.rect(1, math.tau * (self._cycles_per_sample * self._sample % 1))
        for path, sampler in zip(self._paths, self._samplers, strict=True):
            sampler.add_to(out, path.amplitude * turn)
        if self._cycles_per_sample:
            if len(self._carrier) < len(out):
                cycles = self._cycles_per_sample * np.arange(len(out))
                self._carrier = np.exp(2j * np.pi * cycles).astype(np.complex64)
            out *= self._carrier[: len(out)]
        self._sample += len(out)

    def push(self, inputs: Sequence[Bits]) -> list[int]:
        """Returns how many items of each input it has used up."""
        firsts = [math.floor(self._tick * rate) for rate in self.items_per_tick]
        end = min(
            self._tick + round(_LONGEST_STEP_S * self._tick_hz),
            *(
                math.floor((first + len(items)) / rate)
                for first, items, rate in zip(firsts, inputs, self.items_per_tick, strict=True)
            ),
        )
        for path, sampler in zip(self._paths, self._samplers, strict=True):
            chips_per_tick = path.modulation.chip_rate_hz // self._tick_hz
            first, count = self._tick * chips_per_tick, (end - self._tick) * chips_per_tick
            bits: Bits = np.zeros(count, np.uint8)
            for n in path.inputs:
                bits ^= _spread(
                    inputs[n], int(chips_per_tick / self.items_per_tick[n]), first, count
                )
            sampler.push(bits)
        self._tick = end
        rates = self.items_per_tick
        return [math.floor(end * rate) - first for rate, first in zip(rates, firsts, strict=True)]


def _spread(items: Bits, chips_per_item: int, first: int, count: int) -> Bits:
    """For each of `count` chips from chip `first` on, which lies in the first item."""
    skipped = first % chips_per_item
    items = items[: -(-(skipped + count) // chips_per_item)]
    if items.max(initial=0) > 1:
        raise InputError("a modulator takes one chip or symbol a byte, 0 or 1; unpack them")
    return np.broadcast_to(items[:, None], (len(items), chips_per_item)).ravel()[skipped:][:count]
