# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives times to a route that has none, and bridges the pauses of a logged track."""

import dataclasses
import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.logs.waypoints import MOST_POINTS, Waypoints
from gnss_icd.navigation.geodesy import Place, heights_m

# Brisk cornering in a car.
_CORNERING_MPS2 = 5.0
_STEP_S = 0.25
# Over this length a straight line dips 2 cm below a line of constant height.
_LONGEST_CHORD_M = 1000.0
_LONGEST_GAP_S, _LONGEST_GAP_STEPS = 30.0, 10
_BRIDGE_STEP_S = 5.0


def driven(route: Waypoints, speed_mps: float) -> Waypoints:
    """Each point is passed at its distance over the speed. Corners are cut as a vehicle must."""
    from scipy.ndimage import gaussian_filter1d

    points_m = _at_constant_height(route.ecef_m)
    times_s = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points_m, axis=0), axis=1))] / speed_mps
    if not times_s[-1]:
        return Waypoints(route.name, np.zeros(1), points_m[:1], 0.0)
    if times_s[-1] / _STEP_S > MOST_POINTS:
        raise InputError(
            f"at {speed_mps:g} m/s {route.name} takes {times_s[-1]:.0f} s, "
            f"and the limit is {MOST_POINTS * _STEP_S:.0f}"
        )
    steps_s = np.linspace(0, times_s[-1], max(math.ceil(times_s[-1] / _STEP_S), 3) + 1)
    path_m, step_s = _along(steps_s, times_s, points_m - points_m[0]), steps_s[1]
    # Mirrored about its ends, the path keeps its first and its last point.
    width = 2.0
    while True:
        reach = math.ceil(4 * width)
        mirrored = np.pad(path_m, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
        rounded = gaussian_filter1d(mirrored, width, axis=0, radius=reach)[reach:-reach]
        peak = np.linalg.norm(np.diff(rounded, 2, axis=0), axis=1).max() / step_s**2
        if peak <= _CORNERING_MPS2 or width > min(len(path_m), 1000):
            return Waypoints(route.name, steps_s, rounded + points_m[0], 0.0)
        width *= max(peak / _CORNERING_MPS2, 1.05) ** 0.7


def bridged(track: Waypoints) -> Waypoints:
    """Crosses a logger's long pauses in straight lines, where a spline would swing far out."""
    times_s, steps_s = track.times_s, np.diff(track.times_s)
    if not len(steps_s):
        return track
    longest_s = max(_LONGEST_GAP_S, _LONGEST_GAP_STEPS * float(np.median(steps_s)))
    near_ends_s = _BRIDGE_STEP_S * np.arange(1, 3)
    added = [
        np.r_[times_s[n] + near_ends_s, times_s[n + 1] - near_ends_s]
        for n in np.flatnonzero(steps_s > longest_s)
    ]
    all_s = np.sort(np.concatenate([times_s, *added]))
    return dataclasses.replace(track, times_s=all_s, ecef_m=_along(all_s, times_s, track.ecef_m))


def _along(at: Vector, known: Vector, points_m: Vector) -> Vector:
    return np.stack([np.interp(at, known, axis) for axis in points_m.T], axis=1)


def _at_constant_height(points_m: Vector) -> Vector:
    """With more points on the long legs, which would otherwise go through the ground."""
    lengths_m = np.linalg.norm(np.diff(points_m, axis=0), axis=1)
    counts = np.maximum(np.ceil(lengths_m / _LONGEST_CHORD_M), 1).astype(int)
    if counts.sum() > MOST_POINTS:
        raise InputError(f"the route is longer than the limit of {MOST_POINTS} km")
    legs = np.arange(len(points_m), dtype=float)
    shares = np.concatenate([*(n + np.arange(e) / e for n, e in enumerate(counts)), legs[-1:]])
    heights, chords_m = np.interp(shares, legs, heights_m(points_m)), _along(shares, legs, points_m)
    for n in np.flatnonzero(shares % 1):
        below = Place.from_ecef(chords_m[n])
        chords_m[n] = Place(below.lat_deg, below.lon_deg, heights[n]).ecef_m
    return chords_m
