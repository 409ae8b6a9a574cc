"""One instant's ranges as linear equations about a trial position."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.troposphere import troposphere_delay_m
from gnss_icd.navigation.geodesy import Place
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
        states = [_state(each, time) for each in ranges]
        self.positions_m = np.array([state.position_m for state in states]).reshape(-1, 3)
        self._velocities = np.array([state.velocity_mps for state in states]).reshape(-1, 3)
        self.clock_rates_mps = SPEED_OF_LIGHT * np.array([state.clock_drift for state in states])
        self._ranges_m = np.array(
            [
                each.pseudorange_m + SPEED_OF_LIGHT * (state.clock_s - each.group_delay_s)
                for each, state in zip(ranges, states, strict=True)
            ]
        )

    def geometry(self, receiver_m: Vector) -> Geometry:
        flight_s = np.linalg.norm(self.positions_m - receiver_m, axis=1) / SPEED_OF_LIGHT
        lines = turn_with_earth(self.positions_m, flight_s) - receiver_m
        distances_m = np.linalg.norm(lines, axis=1)
        directions = lines / distances_m[:, None]
        receding_mps = np.sum(turn_with_earth(self._velocities, flight_s) * directions, axis=1)
        return Geometry(directions, self._ranges_m - distances_m, receding_mps)

    def clocks(self, rows: Sequence[int]) -> list[Clock]:
        return sorted({self.ranges[n].clock for n in rows})

    def clock_columns(self, rows: Sequence[int]) -> Vector:
        return indicators([self.ranges[n].clock for n in rows])

    def design(self, geometry: Geometry, rows: Sequence[int]) -> Vector:
        """The columns are the position, each clock, and the time if it is rough."""
        columns = [-geometry.directions[rows], self.clock_columns(rows)]
        return np.column_stack(columns + [geometry.receding_mps[rows]] * self.time_is_rough)

    def views(self, place: Place, geometry: Geometry) -> dict[Satellite, SatelliteView]:
        views, atmosphere = {}, self.atmosphere
        for each, direction in zip(self.ranges, geometry.directions, strict=True):
            if each.satellite not in views:
                azimuth, elevation = place.look_angles(direction)
                views[each.satellite] = SatelliteView(
                    azimuth,
                    elevation,
                    atmosphere.ionosphere_delay(
                        each.ephemeris.time_system, place, azimuth, elevation, self.time.tow
                    ),
                    troposphere_delay_m(place, elevation) if atmosphere.troposphere else 0.0,
                    each.accuracy or each.ephemeris.accuracy(self.time, elevation),
                )
        return views


def _state(each: Range, time: GpsTime) -> SatelliteState:
    sent = time + -each.pseudorange_m / SPEED_OF_LIGHT
    sent += -each.ephemeris.clock_polynomial_s(sent)
    new = each.ephemeris.state(sent)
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
    distinct = sorted(set(keys))
    return np.array([[key == each for each in distinct] for key in keys], float)
