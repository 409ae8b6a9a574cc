# SPDX-License-Identifier: GPL-3.0-or-later
"""The D1 or D2 stream of one satellite. Its times are on BeiDou's scale."""

import contextlib
import dataclasses
import functools

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.almanac import almanac_time
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou import subframes
from gnss_icd.systems.beidou.broadcast import almanac_fields
from gnss_icd.systems.beidou.conversions import as_legacy, delay_fields
from gnss_icd.systems.beidou.facts import moved_utc
from gnss_icd.systems.beidou.klobuchar import BeidouKlobuchar
from gnss_icd.systems.beidou.subframes import D1, D2, Format

_SUBFRAMES = 5
_PAGE_COUNTS = {D1: {4: 24, 5: 24}, D2: {1: 10, 2: 6, 5: 120}}
_SUPERFRAMES_S = {D1: 720, D2: 360}
_UTC_PAGES = {D1: 10, D2: 102}
_DATA_SET_S = 30
_FURTHER_PRNS = 13
_SHUT_OFF = 0b1_1111_1111
_USUAL_IONOSPHERE = BeidouKlobuchar.from_fields(
    KLOBUCHAR.quantize(dict.fromkeys(KLOBUCHAR.items, 0) | {"alpha0": 1.2e-8, "beta0": 1e5})
)


@functools.lru_cache(maxsize=2)
def _ionosphere(fit: IonosphereFit | None) -> IonosphereModel:
    if not fit:
        return _USUAL_IONOSPHERE
    first = fit.truth.to_fields()
    return fit.fitted(BeidouKlobuchar.from_fields, KLOBUCHAR, first, [*first])


class LegacyBroadcast(UnitStream):
    """D2's corrections and grid say that they are not available."""

    def __init__(self, own: Format, constellation: Constellation, prn: int) -> None:
        super().__init__(self._build, subframes.BITS)
        self._format, self._constellation, self._prn = own, constellation, prn

    def _build(self, count: int) -> Bits:
        own, (frames, place) = self._format, divmod(count, _SUBFRAMES)
        time, number = GpsTime.from_seconds(frames * own.frame_s), place + 1
        gps_time, constellation = time + common.BEHIND_GPS_S, self._constellation
        if "default-data" in constellation.faults(self._prn, gps_time):
            return subframes.CODINGS[0].encode(own.build({"subframe": 0, "sow": 0}))
        page = frames % _PAGE_COUNTS[own].get(number, 1) + 1
        if number == _SUBFRAMES and constellation.announces_leap(gps_time):
            page = _UTC_PAGES[own]
        sow = int(time.tow) + (own is D1) * place * own.frame_s // _SUBFRAMES
        values: Fields = {"subframe": number, "sow": sow, "page": page}
        layout = own.layout_for(values)
        if number <= 3:
            values |= self._data_set(time)
        else:
            values |= self._page(layout, time, own.almanac_prns.get((number, page)))
        return subframes.CODINGS[0].encode(own.build(layout.pick(values)))

    def _data_set(self, time: GpsTime) -> Fields:
        constellation = self._constellation
        start = time + (common.BEHIND_GPS_S - time.tow % _DATA_SET_S)
        ephemeris = own_data_set(constellation, self._prn, start)
        fields = as_legacy(ephemeris).to_fields() | {"week": time.week - common.FIRST_GPS_WEEK}
        fields["health"] |= "alert" in constellation.faults(self._prn, start)
        fields |= delay_fields(constellation.group_delays(ephemeris))
        return subframes.split(
            fields | _ionosphere(constellation.ionosphere_fit(start)).to_fields()
        )

    def _page(self, layout: Layout, time: GpsTime, prn: int | None) -> Fields:
        constellation, reference = self._constellation, almanac_time(time)
        am_id = int(time.seconds) // _SUPERFRAMES_S[self._format] % 3 + 1
        utc = moved_utc(constellation.utc(time + common.BEHIND_GPS_S), -1)
        fields: Fields = dataclasses.asdict(utc) | {
            "wn_lsf": utc.wn_lsf % 256,
            "a0_gps": constellation.time_offset_s,
            "am_ep_id": subframes.HAS_MORE_ALMANACS,
            "am_id": am_id,
            "wn_a": (reference.week - common.FIRST_GPS_WEEK) % 256,
            "t_oa": reference.tow,
        }
        further = _FURTHER_PRNS * (am_id - 1) * ("am_id" in layout.items)
        if healths := layout.items.get("healths"):
            count = healths.width // _SHUT_OFF.bit_length()
            first = further + (
                31 if "am_id" in layout.items else 20 if "wn_a" in layout.items else 1
            )
            fields["healths"] = [self._health(first + n, time) for n in range(count)]
        return fields | (self._almanac(prn + further, time, fields["t_oa"]) if prn else {})

    def _health(self, prn: int, time: GpsTime) -> int:
        ephemeris = self._constellation.nearest_data_set(prn, time)
        return _SHUT_OFF * (not ephemeris or bool(ephemeris.health))

    def _almanac(self, prn: int, time: GpsTime, t_oa: float) -> Fields:
        # An orbit that the narrow fields cannot hold leaves its place empty.
        with contextlib.suppress(InputError):
            if prn in self._constellation.prns:
                fields = almanac_fields(self._constellation, prn, time)
                return subframes.ALMANAC.quantize(fields | {"t_oa": t_oa})
        return dict.fromkeys(subframes.ALMANAC.items, 0)
