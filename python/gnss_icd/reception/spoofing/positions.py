# SPDX-License-Identifier: GPL-3.0-or-later
"""Rough positions of a second sky, or of one system by itself. They ignore the atmosphere."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.path import trace_back
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import SkyPosition

_LARGEST_MISFIT_M = 60.0
_SPARE_RANGES = 2
_FURTHEST_M, _LATEST_S = 2e7, 3600.0


class Rough(NamedTuple):
    position_m: Vector
    later_s: float = 0.0
    pdop: float = 0.0

    def to_record(self, source: str) -> SkyPosition:
        place = Place.from_ecef(self.position_m)
        return {
            "source": source,
            "lat_deg": place.lat_deg,
            "lon_deg": place.lon_deg,
            "height_m": place.height_m,
            "offset_s": self.later_s,
        }


def _model(orbits: Sequence[Ephemeris], position_m: Vector, time: GpsTime) -> tuple[Vector, Vector]:
    """The ranges, and their derivatives by the position, the clock and the time."""
    ranges_m, rows = [], []
    for orbit in orbits:
        sight_m, state = trace_back(orbit, position_m, time)
        direction = sight_m / (distance_m := np.linalg.norm(sight_m))
        ranges_m.append(distance_m - SPEED_OF_LIGHT * state.clock_s)
        rows.append([*-direction, 1.0, direction @ state.velocity_mps])
    return np.array(ranges_m), np.array(rows)


def solve(
    orbits: Sequence[Ephemeris], ranges_m: Vector, time: GpsTime, start: Rough, unknowns: int = 4
) -> Rough | None:
    """A fifth unknown is the time. None unless the ranges agree, but for the worst of many."""
    position_m, later_s, used = start.position_m, start.later_s, np.ones(len(orbits), bool)
    for _ in range(12 if len(orbits) >= unknowns + _SPARE_RANGES - (unknowns == 4) else 0):
        modelled_m, rows = _model(orbits, position_m, time + later_s)
        rows, excess_m = rows[used, :unknowns], (ranges_m - modelled_m)[used]
        step = np.linalg.lstsq(rows, excess_m, rcond=None)[0]
        position_m, later_s = position_m + step[:3], later_s + float(step[4:].sum())
        if not (np.linalg.norm(position_m) < _FURTHEST_M and abs(later_s) < _LATEST_S):
            break
        if np.linalg.norm(step[:3]) > 100:
            continue
        misfits_m = np.abs(excess_m - rows @ step)
        if misfits_m.max() < _LARGEST_MISFIT_M:
            pdop = np.sqrt(np.trace(np.linalg.pinv(rows.T @ rows)[:3, :3]))
            return Rough(position_m, later_s, float(pdop))
        if used.sum() <= max(unknowns + _SPARE_RANGES, len(orbits) - 2):
            break
        used[np.flatnonzero(used)[misfits_m.argmax()]] = False
    return None


def second_sky(
    orbits: Sequence[Ephemeris],
    delays_s: Vector,
    rates_mps: Vector,
    period_s: float,
    position_m: Vector,
    time: GpsTime,
) -> Rough | None:
    """From how much later each second peak is, within a code period, and how much faster."""
    first_m, rows = _model(orbits, position_m, time)
    seen_m, period_m = first_m + SPEED_OF_LIGHT * delays_s, SPEED_OF_LIGHT * period_s
    accelerations = _model(orbits, position_m, time + 1)[1][:, 4] - rows[:, 4]
    guess_s = float(np.polyfit(accelerations, rates_mps, 1)[0]) if len(orbits) > 2 else 0.0
    for later_s, unknowns in ((0.0, 4), (0.0, 5), (min(max(guess_s, -_LATEST_S), _LATEST_S), 5)):
        expected_m = _model(orbits, position_m, time + later_s)[0]
        parts_m = np.sort((seen_m - expected_m) % period_m)
        gaps_m = np.diff(parts_m, prepend=parts_m[-1] - period_m)
        # The whole periods most likely change at one of the widest gaps.
        for least_m in parts_m[np.argsort(-gaps_m)[:3]] - 1:
            ranges_m = expected_m + (seen_m - expected_m - least_m) % period_m
            if found := solve(orbits, ranges_m, time, Rough(position_m, later_s), unknowns):
                return found
    return None
