# SPDX-License-Identifier: GPL-3.0-or-later
"""The B-CNAV streams of one satellite. Their times are on BeiDou's scale."""

import contextlib
import dataclasses
import math

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set, scheduled
from gnss_icd.messages.common_fields import EOP_FROM_UTC
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.messages.long_frame_coding import FRAME_S
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.almanac import almanac_orbit, almanac_time
from gnss_icd.systems.beidou import bcnav1, bcnav2, bcnav3
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou.conversions import as_bcnav, delay_fields
from gnss_icd.systems.beidou.ephemeris import BcnavEphemeris
from gnss_icd.systems.beidou.facts import HEALTH_SHIFT, moved_utc

_PAGES = (1, 4, 1, 3, 1, 2)
# Real satellites send type 40 in every fourth place, and 30 to 34 in turn. The first page,
# and the first four types, hold UTC.
_TYPES = [kind for other in (34, 40, 33, 40, 31, 40, 32, 40) for kind in (10, 11, 30, other)]
_B2B_TYPES = (10, 30, 40)
_INVALID = 0
"""The page or type that holds no data."""
_GPS_ID = 1


class Contents:
    """All that a satellite could send in one frame, of which the frame's layout picks its own."""

    def __init__(self, constellation: Constellation, prn: int) -> None:
        self._constellation, self._prn = constellation, prn

    def is_invalid(self, time: GpsTime) -> bool:
        return "default-data" in self._constellation.faults(self._prn, time + common.BEHIND_GPS_S)

    def announces_leap(self, time: GpsTime) -> bool:
        return self._constellation.announces_leap(time + common.BEHIND_GPS_S)

    def own(self, cycle_start: GpsTime, time: GpsTime) -> Fields:
        constellation, gps_time = self._constellation, time + common.BEHIND_GPS_S
        ephemeris = own_data_set(constellation, self._prn, cycle_start + common.BEHIND_GPS_S)
        utc, week = moved_utc(constellation.utc(gps_time), -1), time.week - common.FIRST_GPS_WEEK
        is_alert = "alert" in constellation.faults(self._prn, gps_time)
        return {
            **as_bcnav(ephemeris).to_message(),
            **delay_fields(constellation.group_delays(ephemeris)),
            **constellation.ionosphere(gps_time).to_fields(),
            **dataclasses.asdict(dataclasses.replace(utc, wn_lsf=max(utc.wn_lsf, 0))),
            # The Earth of the simulator keeps UTC.
            **dict.fromkeys(EOP_FROM_UTC.items, 0),
            **dict.fromkeys(common.BGTO.items, 0),
            **dict.fromkeys(("sif_b1c", "sif_b2a", "sif_b2b"), is_alert),
            **dict.fromkeys(("aif_b1c", "aif_b2a", "aif_b2b"), ephemeris.is_marginal()),
            "gnss_id": _GPS_ID,
            "wn_bgto": week,
            "a0_bgto": constellation.time_offset_s,
            "week": week,
        }

    def almanacs(self, layout: Layout, time: GpsTime, turn: int) -> Fields:
        """Those that the layout has room for."""
        if "t_oa" not in layout.items:
            return {}
        reference = almanac_time(time)
        times = {"wn_a": reference.week - common.FIRST_GPS_WEEK, "t_oa": reference.tow}
        fields: Fields = times | {f"{name}_reduced": each for name, each in times.items()}
        if "prn_a" in layout.items:
            fields |= self._almanac(common.MIDI_ALMANAC, time, turn, times) | times
        if "almanacs" in layout.items:
            count = layout.items["almanacs"].width // common.REDUCED_ALMANAC.width
            places = range(turn * count, (turn + 1) * count)
            fields["almanacs"] = [
                self._almanac(common.REDUCED_ALMANAC, time, n, times) for n in places
            ]
        return fields

    def _almanac(self, layout: Layout, time: GpsTime, place: int, times: Fields) -> Fields:
        prn = self._constellation.prns[place % len(self._constellation.prns)]
        fields = almanac_fields(self._constellation, prn, time)
        # An orbit that the narrow fields cannot hold leaves its place empty.
        with contextlib.suppress(InputError):
            return layout.quantize(fields | times)
        return dict.fromkeys(layout.items, 0)


def almanac_fields(constellation: Constellation, prn: int, time: GpsTime) -> Fields:
    orbit = almanac_orbit(constellation, prn, time, convert=as_bcnav)
    assert isinstance(orbit, BcnavEphemeris)
    return orbit.to_message() | {
        "prn_a": prn,
        "phi0": math.remainder(orbit.m0 + orbit.omega, math.tau),
        "delta_i": orbit.i0 - common.midi_inclination(orbit.sat_type),
        "af0_a": orbit.af0,
        "af1_a": orbit.af1,
        "health": (0b111 << HEALTH_SHIFT) * bool(orbit.health),
    }


def bcnav1_broadcast(constellation: Constellation, prn: int) -> UnitStream:
    contents = Contents(constellation, prn)

    def build(number: int) -> Bits:
        time = GpsTime.from_seconds(number * FRAME_S)
        pages = _PAGES[:1] if contents.announces_leap(time) else _PAGES
        page, turn = (_INVALID, 0) if contents.is_invalid(time) else scheduled(pages, number)
        soh = int(time.tow) % 3600
        values = contents.own(time, time) | {"page": page, "how": int(time.tow) - soh}
        layout = bcnav1.page_layout(values)
        second = bcnav1.SUBFRAME2.pick(values)
        third = layout.pick(values | contents.almanacs(layout, time, turn))
        return bcnav1.build({"prn": prn, "soh": soh, "subframe2": second, "subframe3": third})

    return UnitStream(build, bcnav1.BITS)


def bcnav2_broadcast(constellation: Constellation, prn: int) -> UnitStream:
    contents = Contents(constellation, prn)

    def build(number: int) -> Bits:
        time = GpsTime.from_seconds(number * bcnav2.MESSAGE_S)
        types = _TYPES[:4] if contents.announces_leap(time) else _TYPES
        kind, turn = (_INVALID, 0) if contents.is_invalid(time) else scheduled(types, number)
        values = contents.own(time + -(number % 4 * bcnav2.MESSAGE_S), time)
        values |= {"message_type": kind, "sow": int(time.tow)}
        layout = bcnav2.layout_for(values)
        return bcnav2.build(layout.pick(values | contents.almanacs(layout, time, turn)))

    return UnitStream(build, bcnav2.BITS)


def bcnav3_broadcast(constellation: Constellation, prn: int) -> UnitStream:
    contents = Contents(constellation, prn)

    def build(number: int) -> Bits:
        time = GpsTime.from_seconds(number * bcnav3.MESSAGE_S)
        kind, turn = (_INVALID, 0) if contents.is_invalid(time) else scheduled(_B2B_TYPES, number)
        values = contents.own(time + -(number % len(_B2B_TYPES) * bcnav3.MESSAGE_S), time)
        values |= {"message_type": kind, "sow": int(time.tow)}
        layout = bcnav3.layout_for(values)
        return bcnav3.build(layout.pick(values | contents.almanacs(layout, time, turn)))

    return UnitStream(build, bcnav3.BITS)
