# SPDX-License-Identifier: GPL-3.0-or-later
"""The LNAV bit stream of one satellite."""

import dataclasses

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import TEXT, UnitStream, own_data_set
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.systems.gps.almanacs import almanac_fields
from gnss_icd.systems.gps.constellation.quantization import as_lnav
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav import parity
from gnss_icd.systems.gps.lnav.ephemeris import has_long_fit
from gnss_icd.systems.gps.lnav.parity import SUBFRAME_BITS
from gnss_icd.systems.gps.parameters import lnav_prn_offset, parameters_of

_FRAME_S = lnav.SUBFRAMES * lnav.SUBFRAME_S
_ABSENT_HEALTH = 0b111111
_BLOCK_III = 0b0100


class LnavBroadcast:
    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation = constellation
        self._prn = prn
        self.bits = UnitStream(self._build_subframe, SUBFRAME_BITS)

    def _build_subframe(self, number: int) -> Bits:
        start = GpsTime.from_seconds(number * lnav.SUBFRAME_S)
        # Frames and pages start again with each week (20.3.4.1).
        frame, place = divmod(int(start.tow) // lnav.SUBFRAME_S, lnav.SUBFRAMES)
        frame_start = GpsTime(start.week, frame * _FRAME_S)
        fields = {"subframe": place + 1, "tow": (int(start.tow) + lnav.SUBFRAME_S) % WEEK_S}
        if place < 3:
            values = self._data_set_fields(frame_start)
        elif place == 3 and self._constellation.announces_leap(start):
            values = self._page_fields(lnav.IONOSPHERE_SV_ID, frame_start)
        else:
            values = self._page_fields(lnav.PAGE_SV_IDS[place + 1][frame % lnav.PAGES], frame_start)
        faults = self._constellation.faults(self._prn, start)
        values |= fields | {"alert": "alert" in faults}
        bits = parity.STAGE.encode(lnav.build(lnav.layout_for(values).pick(values)))
        return lnav.with_default_data(bits) if "default-data" in faults else bits

    def _data_set_fields(self, time: GpsTime) -> Fields:
        ephemeris = as_lnav(own_data_set(self._constellation, self._prn, time))
        return ephemeris.to_fields() | {
            "week": time.week % 1024,
            "l2p_data_off": not self._constellation.l2p_data,
            "long_fit_interval": has_long_fit(ephemeris),
        }

    def _page_fields(self, sv_id: int, time: GpsTime) -> Fields:
        system = parameters_of(self._prn)
        fields: Fields = {"data_id": system.lnav_data_id, "sv_id": sv_id}
        prns = [lnav_prn_offset(self._prn) + number for number in lnav.ALMANAC_SV_IDS]
        if sv_id in lnav.ALMANAC_SV_IDS:
            fields |= self._almanac_fields(prns[sv_id - 1], time)
        elif sv_id == lnav.HEALTH_SV_ID:
            reference = almanac_time(time)
            fields |= {"t_oa": reference.tow, "wn_a": reference.week % 256}
            fields["healths"] = [self._health(prn, time) for prn in prns[:24]]
        elif sv_id == lnav.CONFIGURATION_SV_ID:
            present = self._constellation.prns
            fields["configurations"] = [_BLOCK_III * (prn in present) for prn in prns]
            fields["healths"] = [self._health(prn, time) for prn in prns[24:]]
        elif sv_id == lnav.IONOSPHERE_SV_ID:
            utc = self._constellation.utc(time)
            fields |= self._constellation.ionosphere(time).to_fields() | dataclasses.asdict(utc)
            fields |= {"wn_ot": utc.wn_ot % 256, "wn_lsf": utc.wn_lsf % 256}
        elif sv_id == lnav.TEXT_SV_ID:
            fields["text"] = TEXT
        return fields

    def _almanac_fields(self, prn: int, time: GpsTime) -> Fields:
        if orbit := almanac_orbit(self._constellation, prn, time):
            fields = almanac_fields(orbit) | {
                "t_oa": orbit.t_oe,
                "health": 0xFF if orbit.is_flagged else 0,
            }
            try:
                return lnav.ALMANAC.quantize(fields)
            except InputError:
                pass  # An orbit that the almanac's narrower fields cannot hold gets a dummy page.
        return {"sv_id": lnav.DUMMY_SV_ID}

    def _health(self, prn: int, time: GpsTime) -> int:
        ephemeris = self._constellation.nearest_data_set(prn, time)
        return _ABSENT_HEALTH if ephemeris is None else as_lnav(ephemeris).health
