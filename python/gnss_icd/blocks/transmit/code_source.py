# SPDX-License-Identifier: GPL-3.0-or-later
"""The code source."""

import functools

import numpy as np

from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class code_source(Block):
    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        prn: int = 1,
        component: str = "data",
        first_chip: int = 0,
    ) -> None:
        """Repeats a code for ever, from `first_chip` on. Out: one byte a chip, 0 or 1.

        The `component` is "data", "pilot", "overlay" (the pilot's; NH20 on L5) or "data-overlay"
        (NH10). The P code counts its chips from the start of the week.
        """
        super().__init__(out_sig=[np.uint8])
        self._codes = functools.partial(find_signal(signal).code, component)
        self.set_prn(prn)
        self._next_chip = first_chip % self._code.length
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def set_prn(self, prn: int) -> None:
        """The new code takes over at the same chip."""
        self._code = self._codes(prn)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = len(outputs[0])
        outputs[0][:] = self._code.chips(self._next_chip, count)
        self._next_chip = (self._next_chip + count) % self._code.length
        return count
