"""The LNAV bit stream of one satellite."""

import dataclasses
import functools

import numpy as np

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.lnav_parity import SUBFRAME_BITS
from gnss_icd.messages import lnav
from gnss_icd.messages.layout import SEMICIRCLE, Fields
from gnss_icd.navigation.gps_time import DAY_S, WEEK_S, GpsTime
from gnss_icd.simulation.constellation import Constellation

_FRAME_S = lnav.SUBFRAMES * lnav.SUBFRAME_S
_ALMANAC_LEAD_S = 70 * 3600  # IS-GPS-200D, Table 20-XIII
_ALMANAC_INCLINATION = 0.3 * SEMICIRCLE
_ABSENT_HEALTH = 0b111111
_BLOCK_IIF = 0b0011


class LnavBroadcast:
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation = constellation
        self._prn = prn
        self._subframe = functools.lru_cache(maxsize=2)(self._build_subframe)

    def symbols(self, first: int, count: int) -> Bits:
        """Symbol 0 begins at the GPS epoch."""
        numbers = range(first // SUBFRAME_BITS, (first + count) // SUBFRAME_BITS + 1)
        bits: Bits = np.concatenate([self._subframe(number) for number in numbers])
        return bits[first % SUBFRAME_BITS :][:count]

    def _build_subframe(self, number: int) -> Bits:
        start = GpsTime.from_seconds(number * lnav.SUBFRAME_S)
        # Frames and pages start again with each week (20.3.4.1).
        frame, place = divmod(int(start.tow) // lnav.SUBFRAME_S, lnav.SUBFRAMES)
        frame_start = GpsTime(start.week, frame * _FRAME_S)
        fields = {"subframe": place + 1, "tow": (int(start.tow) + lnav.SUBFRAME_S) % WEEK_S}
        if place < 3:
            values = self._data_set_fields(frame_start)
        else:
            values = self._page_fields(lnav.PAGE_SV_IDS[place + 1][frame % lnav.PAGES], frame_start)
        values |= fields
        return lnav.build(lnav.layout_for(values).pick(values))

    def _data_set_fields(self, time: GpsTime) -> Fields:
        constellation, prn = self._constellation, self._prn
        ephemeris = constellation.data_set(prn, time) or constellation.nearest_data_set(prn, time)
        if ephemeris is None:
            raise InputError(f"the constellation has no PRN {prn}")
        return ephemeris.to_fields() | {
            "week": time.week % 1024,
            "long_fit_interval": ephemeris.fit_interval_s > 4 * 3600,
        }

    def _page_fields(self, sv_id: int, time: GpsTime) -> Fields:
        day = time + -(time.tow % DAY_S)
        lead = day + _ALMANAC_LEAD_S
        almanac_time = GpsTime(lead.week, lead.tow // 4096 * 4096)
        fields: Fields = {"sv_id": sv_id}
        if sv_id in lnav.ALMANAC_SV_IDS:
            fields |= self._almanac_fields(sv_id, day, almanac_time)
        elif sv_id == lnav.HEALTH_SV_ID:
            fields |= {"t_oa": int(almanac_time.tow), "wn_a": almanac_time.week % 256}
            fields["healths"] = [self._health(prn, time) for prn in range(1, 25)]
        elif sv_id == lnav.CONFIGURATION_SV_ID:
            present = self._constellation.prns
            fields["configurations"] = [_BLOCK_IIF * (prn in present) for prn in range(1, 33)]
            fields["healths"] = [self._health(prn, time) for prn in range(25, 33)]
        elif sv_id == lnav.IONOSPHERE_SV_ID:
            utc = self._constellation.utc(time)
            fields |= self._constellation.ionosphere(time).to_fields() | dataclasses.asdict(utc)
            fields |= {"wn_ot": utc.wn_ot % 256, "wn_lsf": utc.wn_lsf % 256}
        elif sv_id == lnav.TEXT_SV_ID:
            fields["text"] = "SIMULATED BY GNSS-ICD"
        return fields

    def _almanac_fields(self, prn: int, day: GpsTime, almanac_time: GpsTime) -> Fields:
        ephemeris = self._constellation.nearest_data_set(prn, day)
        if ephemeris is not None:
            # The almanac has no terms for these rates, so they are not carried forward either.
            orbit = dataclasses.replace(ephemeris, delta_n=0.0, i_dot=0.0, af2=0.0)
            fields = orbit.moved_to(almanac_time).to_fields() | {
                "t_oa": int(almanac_time.tow),
                "delta_i": ephemeris.i0 - _ALMANAC_INCLINATION,
                "health": 0xFF if ephemeris.health else 0,
            }
            try:
                return lnav.ALMANAC.quantize(fields)
            except InputError:
                pass  # An orbit that the almanac's narrower fields cannot hold gets a dummy page.
        return {"sv_id": lnav.DUMMY_SV_ID}

    def _health(self, prn: int, time: GpsTime) -> int:
        ephemeris = self._constellation.nearest_data_set(prn, time)
        return _ABSENT_HEALTH if ephemeris is None else ephemeris.health
