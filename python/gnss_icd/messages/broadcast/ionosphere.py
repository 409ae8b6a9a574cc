# SPDX-License-Identifier: GPL-3.0-or-later
"""The one ionosphere of a simulated sky, and each system's broadcast terms fitted to it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime, wrap
from gnss_icd.signals.carriers import L1_HZ

_DIRECTIONS = [
    (math.radians(azimuth), math.radians(elevation))
    for elevation, step in ((12, 60), (30, 60), (55, 90), (90, 360))
    for azimuth in range(elevation, elevation + 360, step)
]
# What moving a term by one step costs, as a miss in metres. It holds the terms that one place's sky
# does not determine.
_STEP_COST_M = 0.001
_ITERATIONS = 4


class SmoothKlobuchar(Klobuchar):
    """Without the model's steps at dawn, dusk and midnight, which a carrier would have to make."""

    def _daylight(self, since_peak_s: float, period_s: float) -> float:
        x = math.tau * wrap(since_peak_s, DAY_S) / period_s
        return max(1 - x**2 / 2 + x**4 / 24, 0.0) if abs(x) < 2 else 0.0


def true_ionosphere(model: IonosphereModel) -> Klobuchar:
    """From Klobuchar terms for L1, rounded to what a message can carry."""
    return SmoothKlobuchar.from_fields(KLOBUCHAR.quantize(model.to_fields()))


@dataclass(frozen=True, eq=False)
class IonosphereFit:
    """The truth as an antenna sees it."""

    truth: Klobuchar
    place: Place
    time: GpsTime

    def fitted(
        self,
        make: Callable[[Fields], IonosphereModel],
        layout: Layout,
        first: Fields,
        names: Sequence[str],
    ) -> IonosphereModel:
        """Moves the terms `names` away from `first`, as far as their fields in `layout` reach."""
        items = [each for each in map(layout.items.get, names) if isinstance(each, Unsigned)]
        scales = np.array([each.scale for each in items])
        least, most = np.array([(each.steps[0], each.steps[-1]) for each in items]).T
        true_m = self._delays_m(self.truth)

        def model(steps: Vector) -> IonosphereModel:
            return make(first | dict(zip(names, (steps * scales).tolist(), strict=True)))

        def misses_m(steps: Vector) -> Vector:
            return true_m - self._delays_m(model(steps))

        steps = np.array([first[name] for name in names]) / scales
        for _ in range(_ITERATIONS):
            left_m = misses_m(steps)
            slopes = np.array([left_m - misses_m(steps + each) for each in np.eye(len(steps))])
            move = _bounded_move(slopes, left_m, least - steps, most - steps)
            # The models have floors and periods, so a whole move may overshoot.
            trials = (steps + share * move for share in (1, 1 / 2, 1 / 8, 0))
            steps = min(trials, key=lambda each: float(np.linalg.norm(misses_m(each))))
        return model(steps.round())

    def _delays_m(self, model: IonosphereModel) -> Vector:
        return np.array([model.delay_m(self.place, *e, self.time, L1_HZ) for e in _DIRECTIONS])


def _bounded_move(slopes: Vector, misses_m: Vector, least: Vector, most: Vector) -> Vector:
    """Least squares. A term that leaves its bounds stays on them, and the rest are solved again."""
    move, is_free = np.zeros(len(slopes)), np.ones(len(slopes), bool)
    while is_free.any():
        own, left_m = slopes[is_free], misses_m - move[~is_free] @ slopes[~is_free]
        normal = own @ own.T + _STEP_COST_M**2 * np.eye(len(own))
        move[is_free] = np.linalg.solve(normal, own @ left_m)
        excess = np.maximum(least - move, move - most)
        if excess.max() <= 0:
            break
        move, is_free[excess.argmax()] = move.clip(least, most), False
    return move
