# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds data sets that are flagged healthy but describe another orbit, as archives hold some."""

import collections
import math
from collections.abc import Iterable

from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime

# Further than a manoeuvre takes a satellite, or than an orbit strays, in the time below.
_LARGEST_GAP_M = 200e3
_NEIGHBOURHOOD_S = 8 * 3600


def gap_m(first: Ephemeris, second: Ephemeris, time: GpsTime) -> float:
    return math.dist(first.state(time).position_m, second.state(time).position_m)


def find_strays(ephemerides: Iterable[Ephemeris]) -> dict[Ephemeris, float]:
    """Each data set that is far from two neighbours that agree, with its distance from them."""
    by_satellite = collections.defaultdict(list)
    for each in dict.fromkeys(ephemerides):
        by_satellite[each.satellite].append(each)
    strays = {}
    for sets in by_satellite.values():
        sets.sort(key=lambda each: each.reference_time.seconds)
        for n, each in enumerate(sets):
            if (distance_m := _stray_m(each, sets[max(n - 2, 0) : n] + sets[n + 1 : n + 3])) > 0:
                strays[each] = distance_m
    return strays


def _stray_m(suspect: Ephemeris, neighbours: list[Ephemeris]) -> float:
    time = suspect.reference_time
    near = sorted(neighbours, key=lambda each: abs(each.reference_time - time))[:2]
    if len(near) < 2 or abs(near[1].reference_time - time) > _NEIGHBOURHOOD_S:
        return 0.0
    distance_m = gap_m(suspect, near[0], time)
    is_stray = distance_m > _LARGEST_GAP_M and gap_m(near[0], near[1], time) < _LARGEST_GAP_M / 4
    return distance_m if is_stray else 0.0
