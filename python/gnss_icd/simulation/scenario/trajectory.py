"""A smooth path through waypoints."""

import functools

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.logs.trajectory_file import Waypoints
from gnss_icd.navigation.geodesy import Place

FASTEST_MPS = 12e3

# Rounding would shake the antenna: a decimetre at 10 Hz is 1 g. So the points may move within their
# last digit, towards the path of a vehicle with this density of jerk, in m^2/s^5.
_JERK_DENSITY = 3.0
_COARSEST_M = 0.2
# Above this speed a path is an orbit, which quintics follow far better. They would overshoot turns.
_ORBITAL_MPS = 2e3


class Trajectory:
    """Times count from the first point. The last step's curve runs on for one step more."""

    def __init__(self, waypoints: Waypoints) -> None:
        from scipy.interpolate import make_interp_spline

        self.name = waypoints.name
        times_s, points_m = waypoints.times_s, waypoints.ecef_m
        if len(times_s) == 1:
            times_s, points_m = np.array([0, 1e9]), points_m.repeat(2, axis=0)
        speeds_mps = np.linalg.norm(np.diff(points_m, axis=0), axis=1) / np.diff(times_s)
        if speeds_mps.max() > FASTEST_MPS:
            raise InputError(
                f"{self.name} moves at {speeds_mps.max():.0f} m/s after "
                f"{times_s[speeds_mps.argmax()]:g} s, and the limit is {FASTEST_MPS:.0f}; "
                "its times must be in seconds"
            )
        self.end_s = float(times_s[-1])
        self.limit_s = float(2 * times_s[-1] - times_s[-2]) + 1e-6
        degree = min(5 if speeds_mps.max() > _ORBITAL_MPS else 3, len(times_s) - 1)
        points_m = _smoothed(times_s, points_m, min(waypoints.resolution_m, _COARSEST_M))
        self._spline = make_interp_spline(times_s, points_m, degree)
        self.place = functools.lru_cache(maxsize=8)(self._place)

    def _place(self, seconds: float) -> Place:
        return Place.from_ecef(self._spline(seconds))

    def velocity_mps(self, seconds: float) -> Vector:
        return np.asarray(self._spline(seconds, 1))


def _smoothed(times_s: Vector, points_m: Vector, resolution_m: float) -> Vector:
    """Whittaker's smoother, on third divided differences."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    count = len(times_s)
    if count < 8 or not resolution_m:
        return points_m
    jerk = sparse.identity(count)
    for order in (1, 2, 3):
        slopes = order / (times_s[order:] - times_s[:-order])
        jerk = sparse.diags([-slopes, slopes], [0, 1], (len(slopes), len(slopes) + 1)) @ jerk
    spans_s = (times_s[3:] - times_s[:-3]) / 3
    weighted = jerk.T @ sparse.diags(spans_s * resolution_m**2 / 12 / _JERK_DENSITY)
    # Solving for the small shift keeps the precision that whole coordinates would cost.
    solver = splu((sparse.identity(count) + weighted @ jerk).tocsc(), "NATURAL")
    smoothed: Vector = points_m - solver.solve(weighted @ (jerk @ (points_m - points_m[0])))
    return smoothed
