"""The overlay wipe-off block."""

from typing import Any

from numpy.typing import NDArray

from gnss_icd.blocks.runtime.record_streams import RecordProducer
from gnss_icd.reception.decoding.symbol_sync import overlay_wiper
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class overlay_wipeoff(RecordProducer):
    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        """Finds the phase of each pilot's overlay or Neuman-Hofman code, and wipes it off.

        In: tracking's stream records, from any phase. Out: a stream record for each symbol,
        including those from before the phase was found. The real part of its `data` is the soft
        symbol, with its true sign, and a flag marks the symbol with which the overlay ends.
        """
        super().__init__(found := find_signal(signal))
        self._wiper = overlay_wiper(found)

    def _convert(self, records: NDArray[Any]) -> NDArray[Any]:
        return self._wiper.process(records)
