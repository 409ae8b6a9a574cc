"""The bit sync block."""

from typing import Any

from numpy.typing import NDArray

from gnss_icd.blocks.runtime.record_streams import RecordProducer
from gnss_icd.reception.decoding.symbol_sync import symbol_combiner
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class bit_sync(RecordProducer):
    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        """Finds each satellite's symbol edges, and sums the code periods between them.

        In: tracking's stream records. Out: a stream record for each symbol, including those from
        before the edge was found. The real part of its `data` is the soft symbol.
        """
        super().__init__(signal := find_signal(signal))
        self._combiner = symbol_combiner(signal)

    def _convert(self, records: NDArray[Any]) -> NDArray[Any]:
        return self._combiner.process(records)
