# SPDX-License-Identifier: GPL-3.0-or-later
"""The L1 stream of one NavIC satellite. Its times are on NavIC's scale."""

import dataclasses
from collections.abc import Callable

from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.long_frames import LongBroadcast
from gnss_icd.messages.broadcast.streams import own_data_set
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic import secondary_data
from gnss_icd.systems.navic.conversions import as_l1

# Every other frame has the Klobuchar model. The grid takes 288 s of its five minutes (Table 28).
_OTHER_TYPES = (5, 5, 5, 17, 5, 5, 5, 6, 5, 5, 5, 0, 5, 5, 5, 6)
TYPE_CYCLE = [kind for other in _OTHER_TYPES for kind in (10, other)]

_WHOLE_WORLD = {"min_lon_deg": 0, "max_lon_deg": 360, "min_lat_deg": -90, "max_lat_deg": 90}


class NavicBroadcast(LongBroadcast):
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation = constellation
        self._prn = prn
        super().__init__(navic.FRAME, TYPE_CYCLE, self._data_set, self._message)

    def _data_set(self, time: GpsTime) -> Fields:
        ephemeris = as_l1(own_data_set(self._constellation, self._prn, time))
        faults = self._constellation.faults(self._prn, time)
        idle = {"idle": True, "alert": True} if "default-data" in faults else {}
        return ephemeris.to_fields() | {
            "prn": self._prn % navic.PRN_MODULUS,
            "week": secondary_data.navic_week(time.week),
            "alert": "alert" in faults,
            "l1_health": bool(ephemeris.health),
            "delta_a": ephemeris.sqrt_a**2 - navic.A_REF_M,
            **idle,
        }

    def _message(self, time: GpsTime, kind: int, turn: int) -> Fields:
        if "default-data" in self._constellation.faults(self._prn, time):
            return {"message_type": kind, "invalid": True}
        if self._prn % 2 and self._constellation.announces_leap(time):  # The rest keep their turn.
            kind = 17
        contents: dict[int, Callable[[], Fields]] = {
            5: lambda: secondary_data.grid(self._constellation, time, turn),
            6: lambda: secondary_data.almanac(self._constellation, time, turn),
            10: lambda: (
                secondary_data.earth_and_ionosphere(self._constellation, time) | _WHOLE_WORLD
            ),
            17: lambda: self._time_offsets(time),
        }
        return (contents[kind]() if kind in contents else {}) | {"message_type": kind}

    def _time_offsets(self, time: GpsTime) -> Fields:
        utc = self._constellation.utc(time)
        to_gps = {
            "gnss_id": secondary_data.GPS_ID,
            "valid": True,
            "a0": self._constellation.time_offset_s,
        }
        return dataclasses.asdict(utc) | {
            "wn_ot": secondary_data.navic_week(utc.wn_ot),
            "wn_lsf": secondary_data.navic_week(utc.wn_lsf),
            "gnss_offsets": [to_gps, {"gnss_id": 1}, {"gnss_id": 2}],
        }
