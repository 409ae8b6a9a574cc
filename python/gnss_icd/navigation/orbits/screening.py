# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds data sets that are flagged healthy but describe another orbit, as archives hold some."""

import math
from collections.abc import Iterable

from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime

# Further than a manoeuvre takes a satellite, or than an orbit strays, in the time below.
_LARGEST_GAP_M = 200e3
_NEIGHBOURHOOD_S = 8 * 3600


def gap_m(first: Ephemeris, second: Ephemeris, time: GpsTime) -> float:
    return math.dist(*(each.states(time, (0.0,))[0, 0, :3].tolist() for each in (first, second)))


def find_strays(ephemerides: Iterable[Ephemeris]) -> dict[Ephemeris, float]:
    """Of one satellite: each data set that is far from two neighbours that agree, and how far."""
    sets = sorted(dict.fromkeys(ephemerides), key=lambda each: each.reference_time.seconds)
    return {
        each: distance_m
        for n, each in enumerate(sets)
        if (distance_m := _stray_m(each, sets[max(n - 2, 0) : n] + sets[n + 1 : n + 3]))
    }


def _stray_m(suspect: Ephemeris, neighbours: list[Ephemeris]) -> float:
    time = suspect.reference_time
    near = sorted(neighbours, key=lambda each: abs(each.reference_time - time))[:2]
    if len(near) < 2 or abs(near[1].reference_time - time) > _NEIGHBOURHOOD_S:
        return 0.0
    distance_m = gap_m(suspect, near[0], time)
    is_stray = distance_m > _LARGEST_GAP_M and gap_m(near[0], near[1], time) < _LARGEST_GAP_M / 4
    return distance_m if is_stray else 0.0
