"""One signal's stages from tracking's code periods to messages, without GNU Radio."""

import math
from typing import Any

from numpy.typing import NDArray

from gnss_icd.datatypes import Record
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_decoders import DECODERS, decoding_steps
from gnss_icd.reception.decoding.frame_finder import FrameFinder
from gnss_icd.reception.decoding.frame_parsers import FrameParser, LongFrameParser
from gnss_icd.reception.decoding.symbol_sync import overlay_wiper, symbol_combiner
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.record_queue import RecordQueue
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.description import Signal


class SignalDecoder:
    def __init__(self, signal: Signal, date: str | DateHint | None) -> None:
        self._symbols = overlay_wiper(signal) if signal.pilot else symbol_combiner(signal)
        self._finder, self._frames = FrameFinder(signal), RecordQueue()
        message = MESSAGES[signal.message]
        self._steps = [DECODERS[step](message.name) for step in decoding_steps(message)]
        frame = message.long_frame
        self._steps.append(LongFrameParser(frame) if frame else FrameParser(message.name, date))
        self.reached_t = -math.inf
        """Every message up to this time has been returned."""

    def process(self, periods: NDArray[Any]) -> list[Record]:
        self._finder.process(self._symbols.process(periods), self._outlet)
        return self._decode()

    def finish(self) -> list[Record]:
        self._finder.finish(self._outlet)
        self.reached_t = math.inf
        return self._decode()

    @property
    def _outlet(self) -> Outlet:
        def reach(t: float) -> None:
            self.reached_t = t

        return Outlet(lambda port, frame: self._frames.add([frame]), lambda port: True, reach)

    def _decode(self) -> list[Record]:
        records = self._frames.take_through(self.reached_t)
        for step in self._steps:
            records = [result for each in records for result in step(each)]
        return records
