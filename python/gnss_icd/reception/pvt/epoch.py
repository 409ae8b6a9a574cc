# SPDX-License-Identifier: GPL-3.0-or-later
"""One instant's ranges as linear equations about a trial position."""

import dataclasses
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.troposphere import slant_delay_m, zenith_delay_m
from gnss_icd.navigation.geodesy import Place, angles_of
from gnss_icd.navigation.orbits.ephemeris import SatelliteState
from gnss_icd.navigation.path import turn_with_earth
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.error_model import SatelliteView
from gnss_icd.reception.pvt.ranges import Clock, Range


@dataclass(frozen=True)
class Geometry:
    """A row for each range, in the axes of the arrival."""

    directions: Vector
    excess_m: Vector
    """The range less the distance, which leaves the receiver's clock and the atmosphere."""
    receding_mps: Vector
    """The range rate for a receiver at rest."""


class Epoch:
    """The satellites as they were when they sent what arrived at `time` on the receiver's clock.

    With `time_is_rough`, that clock may be seconds off while the ranges look right, as in a
    snapshot, and the time is one more unknown.
    """

    def __init__(
        self,
        ranges: Sequence[Range],
        time: GpsTime,
        atmosphere: Atmosphere,
        time_is_rough: bool = False,
    ) -> None:
        self.ranges = ranges
        self.time = time
        self.time_is_rough = time_is_rough
        self.satellites = [each.satellite for each in ranges]
        self.atmosphere = atmosphere
        self._clocks = [each.clock for each in ranges]
        states = [_state(each, time) for each in ranges]
        self.clock_rates_mps = SPEED_OF_LIGHT * np.array([state.clock_drift for state in states])
        self._sent = [
            (
                state.position_m.tolist(),
                state.velocity_mps.tolist(),
                each.pseudorange_m + SPEED_OF_LIGHT * (state.clock_s - each.group_delay_s),
            )
            for each, state in zip(ranges, states, strict=True)
        ]

    @property
    def positions_m(self) -> Vector:
        return np.array([position_m for position_m, _, _ in self._sent]).reshape(-1, 3)

    def geometry(self, receiver_m: Vector) -> Geometry:
        rows: list[float] = []
        receiver = receiver_m.tolist()
        # For a sky's worth of ranges, plain floats are faster than arrays.
        for position, velocity, range_m in self._sent:
            flight_s = math.dist(position, receiver) / SPEED_OF_LIGHT
            x, y, z = map(operator.sub, turn_with_earth(position, flight_s), receiver)
            distance_m = math.hypot(x, y, z) or math.nan
            x, y, z = x / distance_m, y / distance_m, z / distance_m
            vx, vy, vz = turn_with_earth(velocity, flight_s)
            receding_mps = vx * x + vy * y + vz * z
            rows += x, y, z, range_m - distance_m, receding_mps
        table = np.array(rows).reshape(-1, 5)
        return Geometry(table[:, :3], table[:, 3], table[:, 4])

    def clocks(self, rows: Sequence[int]) -> list[Clock]:
        return sorted({self._clocks[n] for n in rows})

    def clock_columns(self, rows: Sequence[int]) -> Vector:
        return indicators([self._clocks[n] for n in rows])

    def design(self, geometry: Geometry, rows: Sequence[int]) -> Vector:
        """The columns are the position, each clock, and the time if it is rough."""
        columns = [-geometry.directions.take(rows, 0), self.clock_columns(rows)]
        if self.time_is_rough:
            columns.append(geometry.receding_mps.take(rows)[:, None])
        return np.concatenate(columns, axis=1)

    def views(self, place: Place, geometry: Geometry) -> dict[Satellite, SatelliteView]:
        views, atmosphere = {}, self.atmosphere
        zenith_m = zenith_delay_m(place) if atmosphere.troposphere else 0.0
        local = (geometry.directions @ place.east_north_up.T).tolist()
        for each, satellite, direction in zip(self.ranges, self.satellites, local, strict=True):
            if satellite not in views:
                azimuth, elevation = angles_of(*direction)
                views[satellite] = SatelliteView(
                    azimuth,
                    elevation,
                    atmosphere.ionosphere_delay(
                        each.ephemeris.time_system, place, azimuth, elevation, self.time
                    ),
                    slant_delay_m(zenith_m, elevation),
                    each.accuracy or each.ephemeris.accuracy(self.time, elevation),
                )
        return views


def _state(each: Range, time: GpsTime) -> SatelliteState:
    sent = time + -each.pseudorange_m / SPEED_OF_LIGHT
    sent += -each.ephemeris.clock_polynomial_s(sent)
    new = each.ephemeris.state(sent)
    if correction := each.correction:
        position_m = new.position_m + correction.position_m
        clock_s = new.clock_s + correction.clock_m / SPEED_OF_LIGHT
        return SatelliteState(position_m, new.velocity_mps, clock_s, new.clock_drift)
    if not each.fading:
        return new
    old, share = each.fading[0].state(sent), each.fading[1]
    return dataclasses.replace(
        new,
        position_m=new.position_m + share * (old.position_m - new.position_m),
        clock_s=new.clock_s + share * (old.clock_s - new.clock_s),
    )


def indicators(keys: Sequence[Any]) -> Vector:
    """A column for each distinct key, in their order, with ones where it occurs."""
    if len(distinct := sorted(set(keys))) == 1:
        return np.ones((len(keys), 1))
    return np.array([[key == each for each in distinct] for key in keys], float)
