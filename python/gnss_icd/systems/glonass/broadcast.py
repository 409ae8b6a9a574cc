# SPDX-License-Identifier: GPL-3.0-or-later
"""The strings of one satellite. They count UTC's seconds, and so move with each leap second."""

import contextlib
import datetime

from gnss_icd.datatypes import Bits
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_bits
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.streams import UnitStream, own_data_set
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.systems.glonass import calendar, strings
from gnss_icd.systems.glonass.almanacs import almanac_fields
from gnss_icd.systems.glonass.constellations import quantized
from gnss_icd.systems.glonass.ephemeris import GlonassEphemeris
from gnss_icd.systems.glonass.signals import GLONASS_L1

_STRINGS = strings.FRAME_S // strings.STRING_S
_ALMANACS = 5
_T_B_STEP_S = 900
_LEAP_NOTICES = {0: 0b00, 1: 0b01, -1: 0b11}  # Table 4.7


class GlonassBroadcast(UnitStream):
    def __init__(self, constellation: Constellation, prn: int) -> None:
        super().__init__(self._build, strings.BITS)
        self._constellation, self._prn = constellation, prn

    def first_symbol_near(self, symbol: int) -> int:
        time = GpsTime.from_seconds(symbol * GLONASS_L1.symbol_s)
        return int(self._leap_seconds(time) / GLONASS_L1.symbol_s)

    def _leap_seconds(self, time: GpsTime) -> int:
        return round(self._constellation.utc(time).offset_s(time))

    def _from_utc(self, utc: GpsTime) -> GpsTime:
        return utc + self._leap_seconds(utc + (self._leap_seconds(utc) + 1))

    def _build(self, count: int) -> Bits:
        frames, place = divmod(count, _STRINGS)
        utc, number = GpsTime.from_seconds(frames * strings.FRAME_S), place + 1
        time, frame = self._from_utc(utc), frames % (strings.SUPERFRAME_S // strings.FRAME_S)
        if "default-data" in self._constellation.faults(self._prn, time):
            return to_bits(0, strings.BITS)
        values, layout = self._own(utc, time) | {"string": number}, strings.TYPES[number]
        values["p3"] = frame < 4
        if (frame, number) == (4, 14):
            layout = strings.EARTH_ROTATION_STRING
            values |= {"b1": 0.0, "b2": 0.0, "kp": self._leap_notice(time)}
        elif number > 5:
            values |= self._almanac(layout, _ALMANACS * frame + number // 2 - 2, utc)
        return strings.CODINGS[0].encode(strings.build(layout.pick(values)))

    def _own(self, utc: GpsTime, time: GpsTime) -> Fields:
        ephemeris = own_data_set(self._constellation, self._prn, time)
        assert isinstance(ephemeris, GlonassEphemeris)
        # A scenario's own leap second moves t_b.
        steps = round(calendar.to_utc(ephemeris.reference_time).seconds / _T_B_STEP_S)
        t_b = GpsTime.from_seconds(steps * _T_B_STEP_S)
        fields = quantized(ephemeris, self._from_utc(t_b)).to_strings()
        n4, day, seconds = calendar.date_of(utc)
        fields["l_n"] |= "alert" in self._constellation.faults(self._prn, time)
        return fields | {
            **dict.fromkeys(("tau_c", "tau_gps"), -self._constellation.time_offset_s),
            "t_b": calendar.date_of(t_b)[2],
            "t_k_hours": seconds // 3600,
            "t_k_minutes": seconds // 60 % 60,
            "t_k_seconds": seconds % 60,
            "n_t": day,
            "n_a": day,
            "n4": n4,
        }

    def _almanac(self, layout: Layout, slot: int, utc: GpsTime) -> Fields:
        midnight = self._from_utc(utc + -calendar.date_of(utc)[2])
        ephemeris = self._constellation.nearest_data_set(slot, midnight) if slot <= 24 else None
        # An orbit that the narrow fields cannot hold leaves its place empty.
        with contextlib.suppress(InputError):
            if isinstance(ephemeris, GlonassEphemeris):
                return layout.quantize(almanac_fields(ephemeris, midnight))
        return {name: 0 for name in layout.items if name.endswith("_a")} | {"slot_a": slot}

    def _leap_notice(self, time: GpsTime) -> int:
        """Whether the quarter of the year ends with a leap second."""
        utc = self._constellation.utc(time)
        until = GpsTime(utc.wn_lsf, utc.dn * DAY_S).to_datetime() - time.to_datetime()
        is_due = datetime.timedelta(0) < until <= datetime.timedelta(days=90)
        return _LEAP_NOTICES[(utc.delta_t_lsf - utc.delta_t_ls) * is_due]
