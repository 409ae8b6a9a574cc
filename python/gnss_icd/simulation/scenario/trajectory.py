# SPDX-License-Identifier: GPL-3.0-or-later
"""A smooth path through waypoints."""

import functools
import logging
import math

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.logs.waypoints import Waypoints
from gnss_icd.navigation.geodesy import Place
from gnss_icd.simulation.scenario import routes, smoothing

_log = logging.getLogger(__name__)

FASTEST_MPS = 12e3

# Rounding would shake the antenna: a decimetre at 10 Hz is 1 g. So the points may move within their
# last digit, unless that is coarser than this.
_COARSEST_M = 0.2
# More than a road vehicle or an airliner reaches.
_HIGHEST_LIKELY_MPS2 = 15.0
# Above this speed a path is an orbit, which quintics follow far better. They would overshoot turns.
_ORBITAL_MPS = 2e3


class Trajectory:
    """Times count from the first point. The last step's curve runs on for one step more."""

    def __init__(
        self, waypoints: Waypoints, speed_mps: float = 0, smoothing_m: float | None = None
    ) -> None:
        """A speed overrules the times. `smoothing_m` is the points' noise; None estimates it."""
        from scipy.interpolate import make_interp_spline

        self.name = waypoints.name
        if speed_mps:
            waypoints = routes.driven(waypoints, speed_mps)
        elif not waypoints.is_timed:
            raise InputError(f"{self.name} has no times; give a speed in m/s, as with --speed 14")
        elif waypoints.may_pause:
            waypoints = routes.bridged(waypoints)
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
        rounding_m = min(waypoints.resolution_m, _COARSEST_M) / math.sqrt(12)
        points_m = self._smoothed(times_s, points_m, rounding_m, smoothing_m)
        self._spline = make_interp_spline(times_s, points_m, degree)
        self.place = functools.lru_cache(maxsize=8)(self._place)

    def _smoothed(
        self, times_s: Vector, points_m: Vector, rounding_m: float, noise_m: float | None
    ) -> Vector:
        path_m = smoothing.smoothed(times_s, points_m, math.hypot(rounding_m, noise_m or 0))
        if noise_m is None and (noise_m := smoothing.noise_m(times_s, path_m)):
            text = "%s is a noisy log, and is smoothed for errors of %.2g m; --smoothing sets that"
            _log.warning(text, self.name, noise_m)
            path_m = smoothing.smoothed(times_s, points_m, math.hypot(rounding_m, noise_m))
        if len(times_s) > 2:
            sizes = np.linalg.norm(smoothing.accelerations_mps2(times_s, path_m), axis=1)
            if sizes.max() > _HIGHEST_LIKELY_MPS2:
                _log.warning(
                    "%s accelerates at %.0f m/s^2 after %g s, more than a road vehicle or an "
                    "airliner can, and a receiver may lose lock; "
                    "if that is noise, raise --smoothing",
                    *(self.name, sizes.max(), times_s[1 + sizes.argmax()]),
                )
        return path_m

    def _place(self, seconds: float) -> Place:
        return Place.from_ecef(self._spline(seconds))

    def velocity_mps(self, seconds: float) -> Vector:
        return np.asarray(self._spline(seconds, 1))

    def motion(self, seconds: Vector) -> tuple[Vector, Vector]:
        return self._spline(seconds), self._spline(seconds, 1)
