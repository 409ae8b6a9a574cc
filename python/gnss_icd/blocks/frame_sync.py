"""The frame sync block."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.blocks.record_streams import RECORD_ITEM, as_records
from gnss_icd.reception.lnav_framer import LnavFramer
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_FRAMERS = {"lnav": LnavFramer}


class frame_sync(Block):
    """Finds the frames in each satellite's symbols.

    In: the stream records of bit sync. Out: a PDU on `frames` for each LNAV subframe, with its
    300 bits one a byte, in the polarity of the broadcast.
    """

    def __init__(self, signal: str | Signal = "gps-l1ca") -> None:
        super().__init__(in_sig=[RECORD_ITEM], publishes=["frames"])
        self._signal = find_signal(signal)
        self._new_framer = _FRAMERS[self._signal.message]
        self._framers: dict[int, LnavFramer] = {}
        self._next_symbols: dict[int, tuple[int, int]] = {}
        self._held: list[NDArray[Any]] = []

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        records = as_records(inputs[0], self._signal)
        ticks = records["t"][records["prn"] == 0]
        # Nothing downstream moves before the next tick, so symbols are gathered until then.
        self._held.append(inputs[0].copy())
        if len(ticks):
            self._finish()
            self._announce_through(float(ticks[-1]))
        self.consume(0, len(records))
        return 0

    def _finish(self) -> None:
        if not self._held:
            return
        records = as_records(np.concatenate(self._held), self._signal)
        self._held = []
        prns, tracks, periods, times = (records[key] for key in ("prn", "track", "period", "t"))
        soft = records["data"].real
        for prn in np.unique(prns[prns != 0]).tolist():
            own = np.flatnonzero(prns == prn)
            gaps = (np.diff(tracks[own]) != 0) | (np.diff(periods[own]) != self._step)
            for run in np.split(own, np.flatnonzero(gaps) + 1):
                self._find_frames(prn, int(tracks[run[0]]), periods[run], times[run], soft[run])

    @property
    def _step(self) -> int:
        return self._signal.periods_per_symbol

    def _find_frames(
        self, prn: int, track: int, periods: NDArray[Any], times: NDArray[Any], soft: NDArray[Any]
    ) -> None:
        """Takes consecutive symbols of one track."""
        if self._next_symbols.get(prn) != (track, int(periods[0])):
            self._framers[prn] = self._new_framer()
        self._next_symbols[prn] = (track, int(periods[-1]) + self._step)
        for frame in self._framers[prn].push(soft):
            pdu = {
                "type": "frame",
                "t": float(times[frame.found_at]),
                "signal": self._signal.name,
                "prn": prn,
                "track": track,
                "period": int(periods[0]) + frame.ends_at * self._step,
                "payload": frame.symbols,
            }
            self._publish("frames", pdu)
