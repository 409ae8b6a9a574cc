# SPDX-License-Identifier: GPL-3.0-or-later
"""The L5 stream of one NavIC satellite. Its times are on NavIC's scale."""

import dataclasses
from collections.abc import Callable

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import TEXT, UnitStream, own_data_set, scheduled
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.navic import secondary_data
from gnss_icd.systems.navic.conversions import as_l5
from gnss_icd.systems.navic.l5 import layout as l5

# Subframe 4 has the grid, which takes 288 s of its five minutes (Table 31).
_THIRD_SUBFRAMES = (11, 9, 7, 11, 26, 7, 11, 9, 7, 11, 18, 0)
TYPE_CYCLE = [kind for other in _THIRD_SUBFRAMES for kind in (other, 5)]
_WEEKS = 1024


class NavicL5Broadcast:
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation = constellation
        self._prn = prn
        self.bits = UnitStream(self._build_subframe, l5.BITS)

    def _build_subframe(self, number: int) -> Bits:
        time = GpsTime.from_seconds(number * l5.SUBFRAME_S)
        frame, place = divmod(number, l5.SUBFRAMES)
        faults = self._constellation.faults(self._prn, time)
        is_idle, is_message = "default-data" in faults, place >= 2
        if is_message:
            kind, turn = (0, 0) if is_idle else scheduled(TYPE_CYCLE, 2 * frame + place - 2)
            if place == 3 and not is_idle and self._constellation.announces_leap(time):
                kind = 9
            values = self._message(time, kind, turn) | {"message_type": kind}
        else:
            start = time + -place * l5.SUBFRAME_S
            values = as_l5(own_data_set(self._constellation, self._prn, start)).to_message()
            values |= {"idle": True} if is_idle else {}
        values |= {
            "prn": self._prn,
            "subframe": place + 1,
            "week": time.week % _WEEKS,
            "tow": int(time.tow) + l5.SUBFRAME_S,
            "alert": "alert" in faults or (is_idle and not is_message),
        }
        bits = l5.build(l5.layout_for(values).pick(values))
        if is_idle and is_message:
            bits[l5.CRC_PLACES] ^= 1  # 5.10.3
        return bits

    def _message(self, time: GpsTime, kind: int, turn: int) -> Fields:
        contents: dict[int, Callable[[], Fields]] = {
            5: lambda: secondary_data.grid(self._constellation, time, turn),
            7: lambda: self._almanac(time, turn),
            9: lambda: self._time_offsets(time),
            11: lambda: secondary_data.earth_and_ionosphere(self._constellation, time),
            18: lambda: {"text": TEXT},
            26: lambda: self._time_offsets(time),
        }
        return contents[kind]() if kind in contents else {}

    def _almanac(self, time: GpsTime, turn: int) -> Fields:
        fields = secondary_data.almanac(self._constellation, time, turn)
        try:
            return l5.ALMANAC.quantize(fields | {"wn_a": fields["wn_a"] % _WEEKS})
        except InputError:  # The narrower fields cannot hold this orbit or clock.
            return dict.fromkeys(l5.ALMANAC.items, 0)

    def _time_offsets(self, time: GpsTime) -> Fields:
        utc = self._constellation.utc(time)
        return dataclasses.asdict(utc) | {
            "wn_ot": utc.wn_ot % _WEEKS,
            "wn_lsf": utc.wn_lsf % _WEEKS,
            "a0_gnss": self._constellation.time_offset_s,
            "a1_gnss": 0.0,
            "a2_gnss": 0.0,
            "t_gnss": 0,
            "wn_gnss": time.week % _WEEKS,
            "gnss_id": secondary_data.GPS_ID,
        }
