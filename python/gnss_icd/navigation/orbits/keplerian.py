# SPDX-License-Identifier: GPL-3.0-or-later
"""A data set of Keplerian elements with harmonic corrections, as most systems send."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, TypeVar

from gnss_icd._kernels import orbit_states
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime

AnyKeplerian = TypeVar("AnyKeplerian", bound="KeplerianEphemeris")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class KeplerianEphemeris(Ephemeris):
    tilt: ClassVar[float] = 0.0
    """Of the axes in which the elements are given. Tilted axes do not turn with the Earth."""

    sqrt_a: float
    e: float
    m0: float
    omega0: float
    i0: float
    omega: float
    delta_n: float
    omega_dot: float
    i_dot: float
    cuc: float
    cus: float
    crc: float
    crs: float
    cic: float
    cis: float
    a_dot: float = 0.0
    delta_n_dot: float = 0.0

    @cached_property
    def mean_motion(self) -> float:
        return math.sqrt(SYSTEMS[self.time_system].gm) / self.sqrt_a**3 + self.delta_n

    def is_orbit(self) -> bool:
        return 0 <= self.e < 0.5 and 6.4e6 < self.sqrt_a**2 * (1 - self.e) < 1e8

    def states(self, time: GpsTime, later_s: Sequence[float]) -> Vector:
        """IS-GPS-200D, Tables 20-IV and 30-II and 20.3.3.3.3.1, with their derivatives."""
        return orbit_states(self._orbit, time - self.reference_time, later_s)

    @cached_property
    def _orbit(self) -> tuple[float, ...]:
        """In the order of `Orbit` in orbit.h."""
        system = SYSTEMS[self.time_system]
        rotation = system.earth_rotation
        spin = rotation if self.tilt else 0.0
        return (
            *(self.sqrt_a, self.a_dot, self.e, self.m0, self.mean_motion, self.delta_n_dot),
            *(self.omega, self.i0, self.i_dot),
            *(self.omega0 - rotation * self.t_oe, self.omega_dot - (rotation - spin)),
            *(self.cuc, self.cus, self.crc, self.crs, self.cic, self.cis),
            *(self.af0, self.af1, self.af2, self._since_t_oc(self.reference_time)),
            *(system.relativity_f, self.tilt, spin),
        )

    def _mean_anomaly(self, tk: float) -> float:
        return self.m0 + (self.mean_motion + self.delta_n_dot * tk / 2) * tk

    def moved_to(self: AnyKeplerian, time: GpsTime) -> AnyKeplerian:
        """The same orbit and clock, described from another reference time."""
        elapsed = time - self.reference_time
        clock_elapsed = self._since_t_oc(time)
        system = SYSTEMS[self.time_system]
        own = time + -system.behind_gps_s
        # omega0 is counted from Greenwich at the start of its own week.
        week_turn = system.earth_rotation * WEEK_S * (own.week - self.week)
        sqrt_a = math.sqrt(self.sqrt_a**2 + self.a_dot * elapsed) if self.a_dot else self.sqrt_a
        kepler_change = math.sqrt(system.gm) * (sqrt_a**-3 - self.sqrt_a**-3)
        return dataclasses.replace(
            self,
            sqrt_a=sqrt_a,
            delta_n=self.delta_n + self.delta_n_dot * elapsed - kepler_change,
            week=own.week,
            t_oe=round(own.tow),
            t_oc=round(own.tow),
            m0=math.remainder(self._mean_anomaly(elapsed), math.tau),
            omega0=math.remainder(self.omega0 + self.omega_dot * elapsed - week_turn, math.tau),
            i0=self.i0 + self.i_dot * elapsed,
            af0=self.clock_polynomial_s(time),
            af1=self.af1 + 2 * clock_elapsed * self.af2,
        )
