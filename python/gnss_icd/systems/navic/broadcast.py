"""The L1 stream of one NavIC satellite. Its times are on NavIC's scale."""

import dataclasses
import math

from gnss_icd.messages import common_fields as common
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.simulation.orbits.constellation import Constellation
from gnss_icd.simulation.synthesis.broadcast import own_data_set
from gnss_icd.simulation.synthesis.long_broadcast import LongBroadcast
from gnss_icd.systems.navic import layout as navic

# Every other frame has the Klobuchar model. The grid takes 288 s of its five minutes (Table 28).
_OTHER_TYPES = (5, 5, 5, 17, 5, 5, 5, 6, 5, 5, 5, 0, 5, 5, 5, 6)
TYPE_CYCLE = [kind for other in _OTHER_TYPES for kind in (10, other)]

_GPS_ID = 0  # Table 27
_BEST_GIVEI = 0
_WHOLE_WORLD = {"min_lon_deg": 0, "max_lon_deg": 360, "min_lat_deg": -90, "max_lat_deg": 90}


class NavicBroadcast(LongBroadcast):
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation = constellation
        self._prn = prn
        super().__init__(navic.FRAME, TYPE_CYCLE, self._data_set, self._message)

    def _data_set(self, time: GpsTime) -> Fields:
        ephemeris = own_data_set(self._constellation, self._prn, time)
        faults = self._constellation.faults(self._prn, time)
        idle = {"idle": True, "alert": True} if "default-data" in faults else {}
        return ephemeris.to_fields() | {
            "prn": self._prn % navic.PRN_MODULUS,
            "week": _navic_week(time.week),
            "alert": "alert" in faults,
            "l1_health": bool(ephemeris.health),
            "delta_a": ephemeris.sqrt_a**2 - navic.A_REF_M,
            **idle,
        }

    def _message(self, time: GpsTime, kind: int, turn: int) -> Fields:
        if "default-data" in self._constellation.faults(self._prn, time):
            return {"message_type": kind, "invalid": True}
        contents = {
            5: lambda: self._grid(time, turn % navic.GRID_REGIONS),
            6: lambda: self._almanac(time, turn),
            10: lambda: self._earth_and_ionosphere(time),
            17: lambda: self._time_offsets(time),
        }
        return (contents[kind]() if kind in contents else {}) | {"message_type": kind}

    def _grid(self, time: GpsTime, region: int) -> Fields:
        model, points = self._constellation.ionosphere(time), []
        for index in range(navic.GRID_POINTS_IN_REGION):
            place = Place(*navic.grid_point_deg(region, index), 0.0)
            delay_m = model.delay_m(place, 0.0, math.pi / 2, time.tow, L5_HZ)
            points.append({"givei": _BEST_GIVEI, "givd": delay_m})
        return {"regions_masked": navic.GRID_REGIONS, "region_id": region, "points": points}

    def _almanac(self, time: GpsTime, turn: int) -> Fields:
        prns = self._constellation.prns
        orbit = almanac_orbit(self._constellation, prns[turn % len(prns)], time)
        assert orbit is not None
        reference = {"wn_a": _navic_week(orbit.week), "t_oa": orbit.t_oe}
        return orbit.to_fields() | reference | {"prn_a": orbit.prn % navic.PRN_MODULUS}

    def _earth_and_ionosphere(self, time: GpsTime) -> Fields:
        return {
            **dict.fromkeys(common.EOP_FROM_UTC.items, 0),
            "t_eop": almanac_time(time).tow,
            **self._constellation.ionosphere(time).to_fields(),
            **_WHOLE_WORLD,
        }

    def _time_offsets(self, time: GpsTime) -> Fields:
        utc = self._constellation.utc(time)
        to_gps = {"gnss_id": _GPS_ID, "valid": True, "a0": self._constellation.time_offset_s}
        return dataclasses.asdict(utc) | {
            "wn_ot": _navic_week(utc.wn_ot),
            "wn_lsf": _navic_week(utc.wn_lsf),
            "gnss_offsets": [to_gps, {"gnss_id": 1}, {"gnss_id": 2}],
        }


def _navic_week(gps_week: int) -> int:
    return (gps_week - navic.FIRST_GPS_WEEK) % 8192
