# SPDX-License-Identifier: GPL-3.0-or-later
"""The CNAV-2 stream of one satellite."""

from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.long_frames import LongBroadcast
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.civil import parts
from gnss_icd.systems.gps.civil.broadcast_fields import CivilFields
from gnss_icd.systems.gps.cnav2 import layout as cnav2

# IS-GPS-800J sets no order and no intervals (3.5.5.1). Every other frame has the ionosphere.
_OTHER_PAGES = (2, 3, 4, 3, 4, 5, 4, 3, 4, 6, 2, 3, 4, 3, 4, 7, 4, 3, 4, 8)
PAGE_CYCLE = [page for other in _OTHER_PAGES for page in (1, other)]


class Cnav2Broadcast(LongBroadcast):
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._prn = prn
        self._state = CivilFields(constellation, prn, prn_bits=8)
        self._constellation = constellation
        super().__init__(cnav2.FRAME, PAGE_CYCLE, self._state.data_set, self._page)

    def _fields(self, time: GpsTime) -> Fields:
        if "default-data" in self._constellation.faults(self._prn, time):
            return cnav2.DEFAULT_FRAME
        return super()._fields(time)

    def _page(self, time: GpsTime, page: int, turn: int) -> Fields:
        state, page = self._state, 1 if self._constellation.announces_leap(time) else page
        contents = {
            1: lambda: state.data_set(time) | state.utc(time) | state.ionosphere(time),
            2: lambda: state.gnss_offset(time) | state.earth_orientation(time),
            3: lambda: state.reduced_almanacs(time, 6 * turn, 6),
            4: lambda: state.midi_almanac(time, turn),
            5: lambda: state.corrections(time, parts.PAIR_PACKET),
            6: lambda: state.text(time),
            7: lambda: state.configurations(time),
            8: lambda: state.integrity_support(time),
        }
        return contents[page]() | {"prn": self._prn, "page": page}
