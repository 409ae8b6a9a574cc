# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream of 18 s frames of one satellite, for CNAV-2 and NavIC alike."""

from collections.abc import Callable, Sequence

from gnss_icd.messages.broadcast.streams import UnitStream, scheduled
from gnss_icd.messages.layout import Fields
from gnss_icd.messages.long_frame import LongFrame
from gnss_icd.messages.long_frame_coding import FRAME_BITS, FRAME_S, INTERVAL_S
from gnss_icd.navigation.time.gps_time import GpsTime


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
        self.bits = UnitStream(lambda n: frame.build(self._numbered(n)), FRAME_BITS)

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
