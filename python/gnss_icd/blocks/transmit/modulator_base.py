# SPDX-License-Identifier: GPL-3.0-or-later
"""What the modulators share: streams of chips and symbols in, complex baseband out."""

import math
from collections.abc import Sequence

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.simulation.synthesis.modulation import Baseband, ModulatorInputs


class Modulator(Block):
    def __init__(
        self,
        inputs: ModulatorInputs,
        sample_rate: float,
        band_limited: bool,
        offset_hz: float = 0.0,
    ) -> None:
        super().__init__([np.uint8] * len(inputs.rates_hz), [np.complex64])
        self._baseband = Baseband(inputs, sample_rate, band_limited, offset_hz)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        # GNU Radio's own blocks take a few thousand samples at a time, and each time make room.
        self.set_output_multiple(SAMPLES_PER_CALL // 2)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _needs(self) -> int | Sequence[int]:
        own = self._baseband
        return 0 if own.available else [math.ceil(each) for each in own.items_per_tick]

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not self._baseband.available:
            for port, count in enumerate(self._baseband.push(inputs)):
                self.consume(port, count)
        self._baseband.fill(out := outputs[0][: min(self._baseband.available, SAMPLES_PER_CALL)])
        return len(out)
