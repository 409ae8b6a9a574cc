# SPDX-License-Identifier: GPL-3.0-or-later
"""Blends the old and new orbits at an ephemeris cutover, so that the fix does not step."""

import dataclasses
import math
from collections.abc import Sequence

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.screening import gap_m
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.ranges import Range

_FADE_S = 30.0
# A new data set that differs by more than this corrects an error, and is used at once.
_LARGEST_STEP_M = 5.0


class CutoverBlender:
    def __init__(self) -> None:
        self._current: dict[tuple[str, int], Ephemeris] = {}
        self._fading: dict[tuple[str, int], tuple[Ephemeris, GpsTime]] = {}

    def fade(self, ranges: Sequence[Range], time: GpsTime) -> list[Range]:
        before, self._current = self._current, {}
        self._fading = {key: e for key, e in self._fading.items() if 0 <= time - e[1] < _FADE_S}
        faded = []
        for each in ranges:
            key, new = (each.signal, each.ephemeris.prn), each.ephemeris
            self._current[key] = new
            if (old := before.get(key, new)) is not new and old != new:
                self._fading.pop(key, None)
                if _step_m(old, new, time) < _LARGEST_STEP_M:
                    self._fading[key] = old, time
            if key in self._fading:
                old, since = self._fading[key]
                each = dataclasses.replace(each, fading=(old, 1 - (time - since) / _FADE_S))
            faded.append(each)
        return faded


def _step_m(old: Ephemeris, new: Ephemeris, time: GpsTime) -> float:
    clock_step_s = old.clock_polynomial_s(time) - new.clock_polynomial_s(time)
    return math.hypot(gap_m(old, new, time), SPEED_OF_LIGHT * clock_step_s)
