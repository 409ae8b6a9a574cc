# SPDX-License-Identifier: GPL-3.0-or-later
"""A track of fixes, smoothed forward and back (Rauch, Tung and Striebel).

The velocity is a random walk. Its strength is the one that makes the fixes likeliest, so a track
whose fixes lie too far apart to help each other is left as it is.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.fix_record import Solution, solutions_in
from gnss_icd.records import Fix, Record, is_a

# The snapshots that are smoothed in one batch, and the overlap on each side.
_RUN, _MARGIN = 200, 60
# How far the random walk takes the antenna from a straight line in the usual interval.
_WANDERS_M = np.geomspace(1e-2, 1e6, 33)
_VERTICAL_SHARE = 0.04
_LONGEST_GAP_INTERVALS = 30
# Fewer fixes cannot tell how the antenna moves.
_LEAST_FIXES = 5
# This share of a fix's variance, from the atmosphere and from lasting multipath, does not average.
_LASTING_SHARE = 0.15


class TrackSmoother:
    """Gives back the batches of records that it is given, later, with each fix replaced."""

    def __init__(self) -> None:
        self._held: list[list[Record]] = []
        self._given = 0

    def add(self, batch: list[Record]) -> list[list[Record]]:
        self._held.append(batch)
        if len(self._held) < self._given + _RUN + _MARGIN:
            return []
        ready = _smoothed_window(self._held)[self._given : -_MARGIN]
        self._held, self._given = self._held[-2 * _MARGIN :], _MARGIN
        return ready

    def finish(self) -> list[list[Record]]:
        ready = _smoothed_window(self._held)[self._given :]
        self._held, self._given = [], 0
        return ready


def _smoothed_window(batches: Sequence[list[Record]]) -> list[list[Record]]:
    fixes = [each for batch in batches for each in batch if is_a(each, Fix)]
    new = iter(smooth(fixes))
    return [[next(new) if is_a(each, Fix) else each for each in batch] for batch in batches]


def smooth(fixes: Sequence[Fix]) -> list[Fix]:
    """The track is cut where its time stands still or runs back, and at long gaps."""
    times = [GpsTime(each["week"], each["tow"]) for each in fixes]
    steps_s = np.array([later - earlier for earlier, later in itertools.pairwise(times)])
    usual_s = float(np.median(steps_s[steps_s > 0])) if (steps_s > 0).any() else 1.0
    cuts = 1 + np.flatnonzero((steps_s <= 0) | (steps_s > _LONGEST_GAP_INTERVALS * usual_s))
    track: list[Fix] = []
    for first, end in itertools.pairwise([0, *cuts.tolist(), len(fixes)]):
        own = fixes[first:end]
        track += (
            _smooth(own, steps_s[first : end - 1], usual_s) if len(own) >= _LEAST_FIXES else own
        )
    return track


def _smooth(fixes: Sequence[Fix], steps_s: Vector, usual_s: float) -> list[Fix]:
    table = np.zeros(len(fixes), _kernels.SOLUTION)
    table["position_m"] = [each["ecef_m"] for each in fixes]
    table["covariance_enu_m2"] = [each["covariance_enu_m2"] for each in fixes]
    table["velocity_mps"] = [each["velocity_ecef_mps"] or [0, 0, 0] for each in fixes]
    table["velocity_sigma_mps"] = [each["velocity_sigma_mps"] or np.nan for each in fixes]
    densities = (3 * _WANDERS_M**2 / usual_s**3).tolist()
    smoothed = _kernels.smooth_fixes(
        [0, *steps_s], table, _VERTICAL_SHARE, _LASTING_SHARE, densities
    )
    return [*map(_record, fixes, solutions_in(smoothed))]


def _record(fix: Fix, solution: Solution) -> Fix:
    has_velocity = solution.velocity_sigma_mps >= 0
    return {
        **fix,
        "lat_deg": solution.place[0],
        "lon_deg": solution.place[1],
        "height_m": solution.place[2],
        "ecef_m": solution.position_m,
        "covariance_enu_m2": solution.covariance_enu_m2,
        "velocity_ecef_mps": solution.velocity_mps if has_velocity else None,
        "velocity_sigma_mps": solution.velocity_sigma_mps if has_velocity else None,
        "smoothed": True,
    }
