# SPDX-License-Identifier: GPL-3.0-or-later
"""What the modulators share: streams of chips and symbols in, complex baseband out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.signals.description import BASE_CHIP_RATE_HZ, Modulation, to_signs
from gnss_icd.simulation.synthesis.chip_sampler import ChipSampler

_LONGEST_STEP_S = 0.032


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
        self._items_per_tick = [Fraction(rate) / self._tick_hz for rate in input_rates_hz]
        self._paths = paths
        self._samplers = [
            ChipSampler(
                path.modulation.chip_rate_hz * len(path.modulation.subcarrier[0]),
                sample_rate,
                band_limited,
            )
            for path in paths
        ]
        self._tick = 0
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    @property
    def _available(self) -> int:
        return min(sampler.available for sampler in self._samplers)

    def _needs(self) -> int | Sequence[int]:
        return 0 if self._available else [math.ceil(each) for each in self._items_per_tick]

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not self._available:
            self._modulate(inputs)
        count = min(self._available, len(outputs[0]))
        outputs[0][:count] = 0
        for path, sampler in zip(self._paths, self._samplers, strict=True):
            outputs[0][:count] += np.complex64(path.amplitude) * sampler.pull(count)
        if self._cycles_per_sample:
            samples = self.nitems_written(0) + np.arange(count)
            outputs[0][:count] *= np.exp(2j * np.pi * (self._cycles_per_sample * samples % 1))
        return count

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
            chips = np.arange(self._tick * chips_per_tick, end * chips_per_tick)
            bits: Bits = np.zeros(len(chips), np.uint8)
            for n in path.inputs:
                own = inputs[n][chips // int(chips_per_tick / self._items_per_tick[n]) - firsts[n]]
                if np.any(own > 1):
                    raise InputError(
                        "a modulator takes one chip or symbol a byte, 0 or 1; unpack them"
                    )
                bits ^= own
            shapes = np.array(path.modulation.subcarrier, np.float32)
            sampler.push((shapes[chips % len(shapes)] * to_signs(bits)[:, None]).ravel())
        for n, rate in enumerate(self._items_per_tick):
            self.consume(n, math.floor(end * rate) - firsts[n])
        self._tick = end
