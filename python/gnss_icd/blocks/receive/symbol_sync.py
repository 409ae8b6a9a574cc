# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that turn code periods into symbols."""

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd._kernels import OverlayWiper, SymbolCombiner
from gnss_icd.blocks.receive.stream_records import (
    RECORD_ITEM,
    RECORDS_PER_CALL,
    as_items,
    as_records,
)
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.reception.decoding.symbol_sync import overlay_wiper, symbol_combiner
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class _SymbolSync(Block):
    """What does not fit the output buffer is held, and sent before more input is taken."""

    def __init__(self, signal: Signal, kernel: OverlayWiper | SymbolCombiner) -> None:
        super().__init__([RECORD_ITEM], [RECORD_ITEM])
        self._signal, self._kernel = signal, kernel
        self._unsent: NDArray[Any] = np.empty(0)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(RECORDS_PER_CALL, RECORDS_PER_CALL)

    def _needs(self) -> int:
        return 0 if len(self._unsent) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not len(self._unsent):
            self._unsent = as_items(self._kernel.process(as_records(inputs[0], self._signal)))
            self.consume(0, len(inputs[0]))
        count = min(len(self._unsent), len(outputs[0]))
        outputs[0][:count], self._unsent = self._unsent[:count], self._unsent[count:]
        return count


class bit_sync(_SymbolSync):
    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        """Finds each satellite's symbol edges, and sums the code periods between them.

        In: tracking's stream records. Out: a stream record for each symbol, including those from
        before the edge was found. The real part of its `data` is the soft symbol.
        """
        super().__init__(found := find_signal(signal), symbol_combiner(found))


class overlay_wipeoff(_SymbolSync):
    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        """Finds the phase of each pilot's overlay or Neuman-Hofman code, and wipes it off.

        In: tracking's stream records, from any phase. Out: a stream record for each symbol,
        including those from before the phase was found. The real part of its `data` is the soft
        symbol, with its true sign, and a flag marks the symbol with which the overlay ends.
        """
        super().__init__(found := find_signal(signal), overlay_wiper(found))
