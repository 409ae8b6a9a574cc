# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts the strings of a frame together into the time, the slot, a data set and almanacs."""

import math

from gnss_icd.messages.assembler import Assembler
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.signals.channels import CHANNEL_PRNS
from gnss_icd.systems.glonass import calendar, strings
from gnss_icd.systems.glonass.ephemeris import GlonassEphemeris

# A log dates its strings by its last epoch, which may be some seconds old.
_SLACK_S = 10
_DAYS = range(1, 4 * 365 + 2)


class GlonassAssembler(Assembler):
    """No issue of data ties strings together, so only those of one frame are matched."""

    def __init__(self, prn: int, weeks: WeekGuess) -> None:
        super().__init__(prn, weeks)
        self._knows_slot = prn not in CHANNEL_PRNS
        self._frame: dict[int, Fields] = {}
        self._frame_s = -math.inf
        """When the frame began, on the clock of whoever gives the strings."""
        self._date: Fields = {}
        """The last string 5."""
        self._start: GpsTime | None = None
        """Of the last frame that was dated, in UTC."""

    def end_tow(self, fields: Fields, seconds: float) -> int | None:
        """String 1 has the time of day, 4 the day, and 5 the years, which settle the weekday."""
        number, frame = fields["string"], self._frame
        began_s = seconds - number * strings.STRING_S
        if number < max(frame, default=0) or abs(began_s - self._frame_s) > _SLACK_S:
            frame.clear()
        frame[number], self._frame_s = fields, began_s
        if number == 4 and fields["n"] and not self._knows_slot:
            self.prn = fields["n"]
        if number == 5:
            self._date = fields
        if number not in (1, 5) or 1 not in frame or (t_k := _t_k(frame[1])) >= DAY_S:
            return None
        if number == 1 and self._start:
            self._start = calendar.nearest_in_day(self._start, t_k)
        elif number == 5 and frame.get(4, {}).get("n_t") in _DAYS:
            self._start = calendar.utc_of(fields["n4"] or 1, frame[4]["n_t"], t_k)
            if not fields["n4"]:  # as from some simulators
                self._start = self.weeks.resolve_time(self._start, len(_DAYS))
        else:
            return None
        return round(calendar.from_utc(self._start + number * strings.STRING_S).tow)

    def add(self, fields: Fields, tow: int) -> Ephemeris | None:
        return self.add_untimed(fields)

    def add_untimed(self, fields: Fields) -> Ephemeris | None:
        frame = self._frame
        if fields["string"] not in (4, 5) or not self._start or not frame.keys() >= {1, 2, 3, 4}:
            return None
        values = frame[1] | frame[2] | frame[3] | frame[4]
        if values["n"] != self.prn or values["t_b"] >= DAY_S:
            return None
        t_b = calendar.from_utc(calendar.nearest_in_day(self._start, values["t_b"]))
        return GlonassEphemeris.from_strings(values, t_b, self.channel)

    def join(self, fields: Fields, seconds: float) -> list[Fields]:
        number, frame = fields["string"], self._frame
        if number >= 14:
            if 1 not in frame:
                return []
            if _t_k(frame[1]) % strings.SUPERFRAME_S == strings.SUPERFRAME_S - strings.FRAME_S:
                bits = strings.layout_for(fields).build(fields)
                return [strings.EARTH_ROTATION_STRING.parse(bits)] if number == 14 else []
        if number < 7 or not number % 2 or number - 1 not in frame:
            return []
        if self._date.get("n_a") not in _DAYS or not self._start:
            return []
        # On the first days of four years, the almanac may still be of the last four.
        n4, today, _ = calendar.date_of(self._start)
        n4 += round((today - self._date["n_a"]) / len(_DAYS))
        return [frame[number - 1] | fields | {"n4": n4, "n_a": self._date["n_a"]}]


def _t_k(first: Fields) -> int:
    return int(3600 * first["t_k_hours"] + 60 * first["t_k_minutes"] + first["t_k_seconds"])
