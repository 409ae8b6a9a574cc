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


@dataclass(frozen=True)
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

        steps = np.array([first[name] for name in names]) / scales
        for _ in range(_ITERATIONS):
            delays_m = self._delays_m(model(steps))
            slopes = np.array([self._delays_m(model(steps + e)) for e in np.eye(len(steps))])
            slopes -= delays_m
            pulls = slopes @ (true_m - delays_m)
            is_free = np.where(pulls > 0, steps < most, steps > least)
            normal = slopes[is_free] @ slopes[is_free].T + _STEP_COST_M**2 * np.eye(is_free.sum())
            steps[is_free] += np.linalg.solve(normal, pulls[is_free])
            steps = steps.clip(least, most)
        return model(steps.round())

    def _delays_m(self, model: IonosphereModel) -> Vector:
        return np.array([model.delay_m(self.place, *e, self.time, L1_HZ) for e in _DIRECTIONS])
