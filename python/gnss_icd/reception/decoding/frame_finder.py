"""Finds the frames in the symbols of each satellite of a signal."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from gnss_icd._kernels import OVERLAY_ENDS
from gnss_icd.datatypes import Record
from gnss_icd.messages.framer import Frame, Framer
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.decoding.preamble_framer import new_framer
from gnss_icd.reception.decoding.symbol_runs import Run, SymbolRuns
from gnss_icd.reception.outlet import Outlet
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.description import Signal


class FrameFinder:
    """Publishes on "frames"."""

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._runs = SymbolRuns(signal)
        self._framers: dict[int, Framer] = {}

    def process(self, symbols: NDArray[Any], outlet: Outlet) -> None:
        """Takes stream records. Those after the last tick are held."""
        for runs, t in self._runs.add(symbols):
            self._find_frames(runs, outlet)
            outlet.announce_through(t)

    def flush(self, outlet: Outlet) -> None:
        self._find_frames(self._runs.take(), outlet)

    def finish(self, outlet: Outlet) -> None:
        self.flush(outlet)
        for prn, framer in self._framers.items():
            for frame in framer.finish():
                pdu = self._pdu(frame, prn, *self._runs.next_symbols[prn], self._runs.last_t)
                outlet.publish("frames", pdu)

    def _find_frames(self, runs: Iterable[Run], outlet: Outlet) -> None:
        for prn, track, symbols, follows_on in runs:
            if not follows_on:
                self._framers[prn] = new_framer(MESSAGES[self._signal.message])
            overlay_ends, first_period = symbols["flags"] & OVERLAY_ENDS, int(symbols["period"][0])
            for frame in self._framers[prn].push(symbols["data"].real, overlay_ends):
                t = float(symbols["t"][frame.found_at])
                outlet.publish("frames", self._pdu(frame, prn, track, first_period, t))

    def _pdu(self, frame: Frame, prn: int, track: int, first_period: int, t: float) -> Record:
        pdu = {
            "type": "frame",
            "t": t,
            "signal": self._signal.name,
            **satellite_keys(self._signal.system, prn),
            "track": track,
            "period": first_period + frame.ends_at * self._signal.periods_per_symbol,
            "payload": frame.symbols,
        }
        polarity = {} if frame.inverted is None else {"inverted": frame.inverted}
        return pdu | polarity
