"""The frame sync block."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import OVERLAY_ENDS
from gnss_icd.blocks.base import Block, Ports
from gnss_icd.blocks.record_streams import RECORD_ITEM, as_records
from gnss_icd.reception.cnav_framer import CnavFramer
from gnss_icd.reception.framer import Frame, Framer
from gnss_icd.reception.lnav_framer import LnavFramer
from gnss_icd.reception.long_framer import LongFramer
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_FRAMERS: dict[str, Callable[[], Framer]] = {
    "lnav": LnavFramer,
    "cnav": CnavFramer,
    "cnav2": LongFramer,
    "navic-l1": LongFramer,
}


class frame_sync(Block):
    """Finds the frames in each satellite's symbols.

    In: the stream records of bit sync or of overlay wipe-off. Out: a PDU on `frames` for each. LNAV
    and CNAV give 300 bits one a byte, in the polarity of the broadcast; CNAV's have been through a
    Viterbi decoder, since its preamble shows only then. The 18 s frames give 1800 soft symbols.
    """

    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        super().__init__(in_sig=[RECORD_ITEM], publishes=["frames"])
        self._signal = find_signal(signal)
        self._new_framer = _FRAMERS[self._signal.message]
        self._framers: dict[int, Framer] = {}
        self._next_symbols: dict[int, tuple[int, int]] = {}
        self._last_t = 0.0
        self._held: list[NDArray[Any]] = []

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        records = as_records(inputs[0], self._signal)
        ticks = records["t"][records["prn"] == 0]
        # Nothing downstream moves before the next tick, so symbols are gathered until then.
        self._held.append(inputs[0].copy())
        if len(ticks):
            self._frame_held()
            self._announce_through(float(ticks[-1]))
        self.consume(0, len(records))
        return 0

    def _finish(self) -> None:
        self._frame_held()
        for prn, framer in self._framers.items():
            for frame in framer.finish():
                self._send(frame, prn, *self._next_symbols[prn], self._last_t)

    def _frame_held(self) -> None:
        if not self._held:
            return
        records = as_records(np.concatenate(self._held), self._signal)
        self._held = []
        self._last_t = float(records["t"].max())
        prns, tracks, periods = (records[key] for key in ("prn", "track", "period"))
        for prn in np.unique(prns[prns != 0]).tolist():
            own = np.flatnonzero(prns == prn)
            gaps = (np.diff(tracks[own]) != 0) | (np.diff(periods[own]) != self._step)
            for run in np.split(own, np.flatnonzero(gaps) + 1):
                self._find_frames(prn, records[run])

    @property
    def _step(self) -> int:
        return self._signal.periods_per_symbol

    def _find_frames(self, prn: int, symbols: NDArray[Any]) -> None:
        """Takes consecutive symbols of one track."""
        track, first_period = int(symbols["track"][0]), int(symbols["period"][0])
        if self._next_symbols.get(prn) != (track, first_period):
            self._framers[prn] = self._new_framer()
        self._next_symbols[prn] = (track, int(symbols["period"][-1]) + self._step)
        for frame in self._framers[prn].push(symbols["data"].real, symbols["flags"] & OVERLAY_ENDS):
            self._send(frame, prn, track, first_period, float(symbols["t"][frame.found_at]))

    def _send(self, frame: Frame, prn: int, track: int, first_period: int, t: float) -> None:
        pdu = {
            "type": "frame",
            "t": t,
            "signal": self._signal.name,
            "prn": prn,
            "track": track,
            "period": first_period + frame.ends_at * self._step,
            "payload": frame.symbols,
        }
        polarity = {} if frame.inverted is None else {"inverted": frame.inverted}
        self._publish("frames", pdu | polarity)
