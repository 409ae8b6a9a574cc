# SPDX-License-Identifier: GPL-3.0-or-later
"""What the modulators share: streams of chips and symbols in, complex baseband out."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.signals.description import BASE_CHIP_RATE_HZ, Modulation
from gnss_icd.simulation.synthesis.chip_sampler import ChipSampler

_LONGEST_STEP_S = 0.25


@dataclass(frozen=True)
class ComponentPath:
    """One component: the modulo-2 sum of some inputs, the chips first, on a subcarrier."""

    inputs: Sequence[int]
    modulation: Modulation
    amplitude: complex


class Modulator(Block):
    """All inputs advance together, in ticks of whole chips, and begin at the first sample."""

    def __init__(
        self,
        input_rates_hz: Sequence[Fraction | int],
        paths: Sequence[ComponentPath],
        sample_rate: float,
        band_limited: bool,
        offset_hz: float = 0.0,
    ) -> None:
        super().__init__([np.uint8] * len(input_rates_hz), [np.complex64])
        self._tick_hz = math.gcd(BASE_CHIP_RATE_HZ, *(e.modulation.chip_rate_hz for e in paths))
        self._cycles_per_sample = offset_hz / sample_rate
        cycles = self._cycles_per_sample * np.arange(SAMPLES_PER_CALL if offset_hz else 0)
        self._carrier = np.exp(2j * np.pi * cycles).astype(np.complex64)
        self._items_per_tick = [Fraction(rate) / self._tick_hz for rate in input_rates_hz]
        self._paths = paths
        self._samplers = [ChipSampler(e.modulation, sample_rate, band_limited) for e in paths]
        self._tick = 0
        self.set_tag_propagation_policy(gr.TPP_DONT)
        # GNU Radio's own blocks take a few thousand samples at a time, and each time make room.
        self.set_output_multiple(SAMPLES_PER_CALL // 2)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    @property
    def _available(self) -> int:
        return min(sampler.available for sampler in self._samplers)

    def _needs(self) -> int | Sequence[int]:
        return 0 if self._available else [math.ceil(each) for each in self._items_per_tick]

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not self._available:
            self._modulate(inputs)
        out = outputs[0][: min(self._available, SAMPLES_PER_CALL)]
        out.view(np.uint8).fill(0)
        turn = cmath.rect(1, math.tau * (self._cycles_per_sample * self.nitems_written(0) % 1))
        for path, sampler in zip(self._paths, self._samplers, strict=True):
            sampler.add_to(out, path.amplitude * turn)
        if self._cycles_per_sample:
            out *= self._carrier[: len(out)]
        return len(out)

    def _modulate(self, inputs: Ports) -> None:
        firsts = [math.floor(self._tick * rate) for rate in self._items_per_tick]
        end = min(
            self._tick + round(_LONGEST_STEP_S * self._tick_hz),
            *(
                math.floor((first + len(items)) / rate)
                for first, items, rate in zip(firsts, inputs, self._items_per_tick, strict=True)
            ),
        )
        for path, sampler in zip(self._paths, self._samplers, strict=True):
            chips_per_tick = path.modulation.chip_rate_hz // self._tick_hz
            first, count = self._tick * chips_per_tick, (end - self._tick) * chips_per_tick
            bits: Bits = np.zeros(count, np.uint8)
            for n in path.inputs:
                bits ^= _spread(
                    inputs[n], int(chips_per_tick / self._items_per_tick[n]), first, count
                )
            sampler.push(bits)
        for n, rate in enumerate(self._items_per_tick):
            self.consume(n, math.floor(end * rate) - firsts[n])
        self._tick = end


def _spread(items: Bits, chips_per_item: int, first: int, count: int) -> Bits:
    """For each of `count` chips from chip `first` on, which lies in the first item."""
    skipped = first % chips_per_item
    items = items[: -(-(skipped + count) // chips_per_item)]
    if items.max(initial=0) > 1:
        raise InputError("a modulator takes one chip or symbol a byte, 0 or 1; unpack them")
    return np.broadcast_to(items[:, None], (len(items), chips_per_item)).ravel()[skipped:][:count]
