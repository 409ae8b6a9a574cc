# SPDX-License-Identifier: GPL-3.0-or-later
"""The delays of many satellites at many instants, from a few that each link computes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import local_axes, to_geodetic
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.channel.link import Delay
from gnss_icd.simulation.channel.view import View
from gnss_icd.simulation.synthesis.emission import FLOAT_NODES, weights_at

# A ramp of power, an outage and a fault hold from their first instant, and not at their last.
_INSIDE_S = 1e-9


class Geometry:
    """Over one span. The antenna and the oscillator are exact, and all else follows a cubic.

    Its arrays are by epoch, step and satellite.
    """

    def __init__(
        self,
        view: View,
        satellites: Sequence[Satellite],
        span_s: tuple[float, float],
        seconds: Vector,
        usual_dbhz: float,
    ) -> None:
        scenario, (first_s, last_s) = view.scenario, span_s
        oscillator, nodes_s = (
            scenario.effects.oscillator,
            first_s + (last_s - first_s) * FLOAT_NODES,
        )
        biases_s = oscillator.biases_s(np.append(seconds, nodes_s))
        start, places = GpsTime.from_seconds(scenario.start), [*map(scenario.place, nodes_s)]
        rows, self._group_delays = [], list[list[Mapping[str, float]]]()
        for satellite in satellites:
            delays = [view.links[satellite].delay(start + each) for each in nodes_s.tolist()]
            self._group_delays.append([each.group_delays for each in delays])
            for t, place, own in zip(nodes_s, places, delays, strict=True):
                level_m = own.range_m * np.cos(own.elevation)
                local_m = level_m * np.sin(own.azimuth), level_m * np.cos(own.azimuth)
                sight_m = (*local_m, own.range_m * np.sin(own.elevation)) @ place.east_north_up
                inside_s = min(max(t, first_s + _INSIDE_S), last_s - _INSIDE_S)
                cn0_dbhz = view.cn0_dbhz(satellite, inside_s, usual_dbhz, own)
                rest_s = own.common_s - own.range_m / SPEED_OF_LIGHT
                terms = rest_s, own.l1_ionosphere_s, own.troposphere_m, cn0_dbhz, own.windup_cycles
                rows.append((*(place.ecef_m + sight_m), *terms))
        nodes = np.reshape(rows, (len(satellites), len(nodes_s), 8))
        nodes[..., 3] -= biases_s[seconds.size :]
        self._weights = weights_at((seconds - first_s) / (last_s - first_s))
        values = np.tensordot(self._weights, nodes, (2, 1))

        ecef_m = scenario.motion(seconds)[0]
        sights_m = values[..., :3] - ecef_m[:, :, None]
        axes = local_axes(*to_geodetic(ecef_m)[:2])
        east, north, up = np.moveaxis(sights_m @ axes.swapaxes(2, 3), -1, 0)
        self.angles = np.array((np.arctan2(east, north), np.arctan2(up, np.hypot(east, north))))
        range_m = np.linalg.norm(sights_m, axis=-1)
        common_s = values[..., 3] + range_m / SPEED_OF_LIGHT
        common_s += biases_s[: seconds.size].reshape(*seconds.shape, 1)
        self._terms = common_s, values[..., 4], range_m, values[..., 5], *self.angles
        self.cn0_dbhz: Vector = values[..., 6]
        self._windups_cycles = values[..., 7]

    def delays(self, satellite: int) -> list[Delay]:
        """One for each step, whose values are arrays by epoch."""
        own, found = self._group_delays[satellite], []
        for step, weights in enumerate(self._weights.swapaxes(0, 1)):
            values: list[Any] = [each[:, step, satellite] for each in self._terms]
            values.append({name: weights @ [each[name] for each in own] for name in own[0]})
            values.append(self._windups_cycles[:, step, satellite])
            found.append(Delay(*values))
        return found
