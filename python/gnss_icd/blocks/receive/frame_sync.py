"""The frame sync block."""

from collections.abc import Iterable

from gnss_icd._kernels import OVERLAY_ENDS
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.record_streams import RECORD_ITEM, as_records
from gnss_icd.messages.framer import Frame, Framer
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.decoding.preamble_framer import new_framer
from gnss_icd.reception.decoding.symbol_runs import Run, SymbolRuns
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal


class frame_sync(Block):
    """Finds the frames in each satellite's symbols.

    In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on `frames` for each. LNAV
    gives 300 bits one a byte, in the polarity of the broadcast, and the 18 s frames 1800 soft
    symbols. Interleaved pages are soft symbols too, with their sync patterns. For CNAV it does the
    work of the Viterbi decoder and preamble sync in one block.
    """

    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        super().__init__(in_sig=[RECORD_ITEM], publishes=["frames"])
        self._signal = find_signal(signal)
        self._runs = SymbolRuns(self._signal)
        self._framers: dict[int, Framer] = {}

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        for runs, t in self._runs.add(as_records(inputs[0], self._signal)):
            self._find_frames(runs)
            self._announce_through(t)
        if self._bridges:
            # GNU Radio ends a user's block before `_finish` could send it what is held.
            self._find_frames(self._runs.take())
        self.consume(0, len(inputs[0]))
        return 0

    def _finish(self) -> None:
        self._find_frames(self._runs.take())
        for prn, framer in self._framers.items():
            for frame in framer.finish():
                self._send(frame, prn, *self._runs.next_symbols[prn], self._runs.last_t)

    def _find_frames(self, runs: Iterable[Run]) -> None:
        for prn, track, symbols, follows_on in runs:
            if not follows_on:
                self._framers[prn] = new_framer(MESSAGES[self._signal.message])
            overlay_ends, first_period = symbols["flags"] & OVERLAY_ENDS, int(symbols["period"][0])
            for frame in self._framers[prn].push(symbols["data"].real, overlay_ends):
                self._send(frame, prn, track, first_period, float(symbols["t"][frame.found_at]))

    def _send(self, frame: Frame, prn: int, track: int, first_period: int, t: float) -> None:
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
        self._publish("frames", pdu | polarity)
