# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that send one satellite's navigation message, for ever."""

import math
from fractions import Fraction

import numpy as np

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.broadcast.streams import UnitStream
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.one_satellite import frames_from

_BITS_PER_CALL = 1500


class MessageSource(Block):
    def __init__(self, bits: UnitStream, first_message: Fraction | int) -> None:
        super().__init__(out_sig=[np.uint8])
        # All that fits the buffer is built before the first sample is sent.
        self.set_max_output_buffer(0, 4096)
        self._bits = bits
        self._next_bit = math.floor(first_message * bits.length)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(outputs[0]), _BITS_PER_CALL)
        outputs[0][:count] = self._bits(self._next_bit, count)
        self._next_bit += count
        return count


class message_source(MessageSource):
    def __init__(
        self,
        signal: str | Signal = "galileo-e1",
        prn: int = 1,
        start: str | None = None,
        nav: NavigationPaths | None = None,
    ) -> None:
        """The message that one satellite sends on a `signal`, from the frame that holds `start` on.

        Out: the bits of whole frames with their checks, one a byte, before any convolutional, BCH
        or LDPC code. The orbits come from `nav`, or else from the built-in constellation.
        """
        super().__init__(*frames_from(find_signal(signal), prn, start, nav))
