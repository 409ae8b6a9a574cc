"""The stream of 18 s frames of one satellite, for CNAV-2 and NavIC alike."""

from collections.abc import Callable, Sequence

from gnss_icd.datatypes import Bits
from gnss_icd.fec.frame_coding import FRAME_BITS, FRAME_SYMBOLS
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import FRAME_S, INTERVAL_S, LongFrame
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.synthesis.broadcast import UnitStream, scheduled


class LongBroadcast:
    """Bit 0 and symbol 0 begin at the GPS epoch. The callables may give more than is sent."""

    def __init__(
        self,
        frame: LongFrame,
        cycle: Sequence[int],
        subframe2: Callable[[GpsTime], Fields],
        subframe3: Callable[[GpsTime, int, int], Fields],
    ) -> None:
        self._frame = frame
        self._cycle = cycle
        self._subframe2, self._subframe3 = subframe2, subframe3
        self.bits = UnitStream(lambda n: frame.build_data(self._numbered(n)), FRAME_BITS)
        self._symbols = UnitStream(lambda n: frame.build(self._numbered(n)), FRAME_SYMBOLS)

    def symbols(self, first: int, count: int) -> Bits:
        return self._symbols(first, count)

    def frame_of(self, symbol: int) -> int:
        return symbol // FRAME_SYMBOLS

    def _numbered(self, number: int) -> Fields:
        return self._fields(GpsTime.from_seconds(number * FRAME_S))

    def _fields(self, time: GpsTime) -> Fields:
        frame, number = self._frame, int(time.seconds) // FRAME_S
        second = self._subframe2(time) | {"itow": int(time.tow) // INTERVAL_S}
        third = self._subframe3(time, *scheduled(self._cycle, number))
        return {
            "toi": frame.toi_at(int(time.tow)),
            "subframe2": frame.subframe2.layout_for(second).pick(second),
            "subframe3": frame.subframe3.layout_for(third).pick(third),
        }
