# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the simulator's interferers from a radio."""

import numpy as np

from gnss_icd.blocks.radio_tags import FILES_ONLY
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.errors import InputError

REFUSAL = (
    "wideband, swept and pulsed interference goes to files and loopback only, never to a radio; "
    "take it out of the scenario"
)


class RadioGate(Block):
    """Passes samples on, and ends the run at the first that is tagged as interference."""

    def __init__(self) -> None:
        super().__init__([np.complex64], [np.complex64])
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), len(outputs[0]))
        if self._tags(count, FILES_ONLY):
            raise InputError(REFUSAL)
        outputs[0][:count] = inputs[0][:count]
        self.consume(0, count)
        return count
