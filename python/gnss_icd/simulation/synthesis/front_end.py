# SPDX-License-Identifier: GPL-3.0-or-later
"""What lies between the antenna and the file: interferers, a filter, an AGC and a quantizer."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import convert
from gnss_icd.signals.band import Band
from gnss_icd.simulation.scenario.effects import FrontEnd
from gnss_icd.simulation.synthesis.filters import Butterworth
from gnss_icd.simulation.synthesis.interference import Interferer

_CHUNK = 1 << 16
_AGC_BLOCK = 1 << 10
# By bits: the step over the RMS that distorts Gaussian noise least (Max, "Quantizing for minimum
# distortion", 1960), and the output's step. The levels are whole numbers in every integer format.
_STEPS = {1: (1.596, 1 / 2), 2: (0.9957, 1 / 4), 4: (0.3352, 1 / 16)}


class FrontEndModel:
    """It works in chunks of one size, so that the samples do not depend on the calls."""

    def __init__(
        self,
        render: Callable[[Samples], None],
        interferers: Sequence[Interferer],
        settings: FrontEnd,
        band: Band,
        signals_hz: float,
    ) -> None:
        self._render, self._interferers, self._band = render, interferers, band
        self._bits = settings.bits
        self._filter = _filter(settings, band, signals_hz) if settings.bandwidth else None
        self._agc_gain = -math.expm1(-_AGC_BLOCK / band.sample_rate / settings.agc_s)
        self._power: float | None = None
        self._sample = 0
        self._held: Samples = np.empty(0, np.complex64)

    def render(self, out: NDArray[Any]) -> None:
        while len(out):
            if not len(self._held):
                self._held = self._next_chunk()
            count = min(len(out), len(self._held))
            convert(self._held[:count], out[:count])
            out, self._held = out[count:], self._held[count:]

    def _next_chunk(self) -> Samples:
        self._render(samples := np.empty(_CHUNK, np.complex64))
        for interferer in self._interferers:
            interferer.add_to(samples, self._sample)
        self._sample += _CHUNK
        if self._filter:
            samples = self._filter.apply(samples)
        return self._quantized(samples) if self._bits else samples

    def _quantized(self, samples: Samples) -> Samples:
        """The AGC sets each block's gain from the power of the earlier blocks."""
        blocks = samples.view(np.float32).reshape(-1, 2 * _AGC_BLOCK)
        powers = np.mean(np.square(blocks[:, :: 1 + self._band.real]), axis=1).tolist()
        *means, self._power = itertools.accumulate(
            powers,
            lambda mean, power: mean + self._agc_gain * (power - mean),
            initial=self._power or powers[0],
        )
        step, unit = _STEPS[self._bits]
        steps = (step * np.sqrt(np.maximum(means, 1e-30))).astype(np.float32)
        most = 1 << (self._bits - 1)
        levels = np.clip(np.floor(blocks / steps[:, None]), -most, most - 1)
        quantized: Samples = ((levels + 0.5) * unit).astype(np.float32).view(np.complex64).ravel()
        return quantized


def _filter(settings: FrontEnd, band: Band, signals_hz: float) -> Butterworth:
    """About the centre, or for real samples about the signals."""
    half_hz, offset_hz = settings.bandwidth / 2, abs(signals_hz - band.center_hz)
    widest_hz = (
        2 * min(offset_hz, band.sample_rate / 2 - offset_hz) if band.real else band.sample_rate
    )
    if settings.bandwidth >= widest_hz:
        raise InputError(
            f"the front end's bandwidth must be less than the {widest_hz:g} Hz that the samples "
            f"hold, not {settings.bandwidth:g}"
        )
    if not band.real and offset_hz >= half_hz:
        raise InputError(
            f"a front end of {settings.bandwidth:g} Hz about the centre would cut off the signals, "
            f"which lie {offset_hz:g} Hz from it"
        )
    edges_hz = (offset_hz - half_hz, offset_hz + half_hz) if band.real else half_hz
    return Butterworth(settings.order, edges_hz, band.sample_rate)
