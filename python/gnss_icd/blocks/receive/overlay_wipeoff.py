"""The overlay wipe-off block."""

from typing import Any

from numpy.typing import NDArray

from gnss_icd._kernels import OverlayWiper
from gnss_icd.blocks.runtime.record_streams import RecordProducer
from gnss_icd.errors import InputError
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class overlay_wipeoff(RecordProducer):
    """Finds the phase of each pilot's overlay or Neuman-Hofman code, and takes the overlays off.

    In: tracking's stream records, from any phase. Out: a stream record for each symbol, including
    those from before the phase was found. The real part of its `data` is the soft symbol, with its
    true sign, and a flag marks the symbol with which the overlay ends.
    """

    def __init__(self, signal: str | Signal = "gps-l5") -> None:
        super().__init__(found := find_signal(signal))
        if (pilot := found.pilot) is None:
            raise InputError(f"{found.name} has no pilot and no overlay; use bit sync for it")
        self._wiper = OverlayWiper(
            lambda prn: found.symbol_pattern(pilot, found.check_prn(prn)),
            found.symbol_pattern(found.data, found.prns[0]),
        )

    def _convert(self, records: NDArray[Any]) -> NDArray[Any]:
        return self._wiper.process(records)
