# SPDX-License-Identifier: GPL-3.0-or-later
"""A constellation that flies the orbits of an almanac."""

import dataclasses
import functools
from collections.abc import Sequence

from gnss_icd.errors import InputError
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.systems.gps.constellation.built_in import DATA_SET_S
from gnss_icd.systems.gps.constellation.group_delays import LnavConstellation
from gnss_icd.systems.gps.constellation.quantization import ISSUES, quantize_ephemeris
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris

# An almanac's health has three bits about the data above the five about the signals.
_SIGNAL_HEALTH, _BAD_DATA = 0b11111, 0b100000


class AlmanacConstellation(LnavConstellation):
    def __init__(self, name: str, almanacs: Sequence[Almanac]) -> None:
        self._name = name
        self._almanacs = {each.prn: each for each in almanacs}
        self._data_set = functools.lru_cache(maxsize=256)(self._make_data_set)
        self.prns = tuple(sorted(self._almanacs))
        self.default_start = 3600 * round(almanacs[0].reference_time.seconds / 3600)

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        first = self._almanacs[self.prns[0]]
        if not (first.roughly_covers(start) and first.roughly_covers(end)):
            raise InputError(f"{self._name} is for {first.reference_time}, too far from {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return self._data_set(prn, int(time.seconds // DATA_SET_S)) if prn in self.prns else None

    def _make_data_set(self, prn: int, number: int) -> Ephemeris:
        almanac, issue = self._almanacs[prn], number % ISSUES
        orbit = LnavEphemeris.from_fields(almanac.to_fields() | {"iode": issue, "iodc": issue})
        return quantize_ephemeris(
            dataclasses.replace(
                orbit.moved_to(GpsTime.from_seconds((number + 1) * DATA_SET_S)),
                health=almanac.health & _SIGNAL_HEALTH | _BAD_DATA * bool(almanac.health),
                fit_interval_s=2 * DATA_SET_S,
                t_gd=0.0,
            )
        )
