"""Position, velocity and time from one epoch of ranges, by weighted least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.accuracy import nominal_ura_m
from gnss_icd.navigation.atmosphere import Klobuchar, troposphere_delay_m
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.path import turn_with_earth

_UNKNOWNS = 4
_MAX_PDOP = 20.0
_HEIGHTS_M = (-2e3, 3e6)
_ELEVATION_MASK = math.radians(5)
# The share of each modelled delay that is taken to be wrong.
_IONOSPHERE_DOUBT = 0.3
_TROPOSPHERE_DOUBT = 0.1
# Standard deviations by which the residuals' norm may exceed its mean: about 1e-5 false alarms.
_ALARM_SIGMAS = 4.3


class NoSolutionError(Exception):
    """The ranges give no position that can be trusted; the message says why."""


@dataclass(frozen=True)
class Range:
    signal: str
    ephemeris: Ephemeris
    carrier_hz: float
    pseudorange_m: float
    sigma_m: float
    """Of the tracking noise alone."""
    doppler_hz: float
    group_delay_s: float


@dataclass(frozen=True)
class Atmosphere:
    ionosphere: Klobuchar | None
    troposphere: bool


@dataclass(frozen=True)
class Solution:
    time: GpsTime
    position_m: Vector
    velocity_mps: Vector
    clock_bias_s: float
    clock_drift: float
    pdop: float
    used: tuple[Range, ...]
    faulty: tuple[Range, ...] = ()


def solve(
    ranges: Sequence[Range],
    receiver_time: GpsTime,
    atmosphere: Atmosphere,
    guess_m: Vector | None = None,
) -> Solution:
    """Leaves out one range if that alone makes the others agree."""
    epoch = _Epoch(ranges, receiver_time, atmosphere)
    everything = np.ones(len(ranges), bool)
    try:
        return epoch.solve(everything, guess_m)
    except NoSolutionError:
        candidates = []
        for left_out in range(len(ranges) if len(ranges) > _UNKNOWNS + 1 else 0):
            try:
                solution = epoch.solve(np.arange(len(ranges)) != left_out, guess_m)
            except NoSolutionError:
                continue
            if len(solution.used) > _UNKNOWNS:
                candidates.append(solution)
        if len(candidates) != 1:
            raise
        return candidates[0]


class _Epoch:
    """The satellites as they were when they sent what arrived at one instant."""

    def __init__(self, ranges: Sequence[Range], time: GpsTime, atmosphere: Atmosphere) -> None:
        self._ranges = ranges
        self._time = time
        self._atmosphere = atmosphere
        states = []
        for each in ranges:
            satellite_time = time + -each.pseudorange_m / SPEED_OF_LIGHT
            clock_s = each.ephemeris.state(satellite_time).clock_s
            states.append(each.ephemeris.state(satellite_time + -clock_s))
        self._positions = np.array([state.position_m for state in states])
        self._velocities = np.array([state.velocity_mps for state in states])
        self._ranges_m = np.array(
            [
                each.pseudorange_m + SPEED_OF_LIGHT * (state.clock_s - each.group_delay_s)
                for each, state in zip(ranges, states, strict=True)
            ]
        )
        self._rates_mps = SPEED_OF_LIGHT * np.array(
            [
                state.clock_drift - each.doppler_hz / each.carrier_hz
                for each, state in zip(ranges, states, strict=True)
            ]
        )

    def solve(self, chosen: NDArray[np.bool_], guess_m: Vector | None) -> Solution:
        if chosen.sum() < _UNKNOWNS:
            raise NoSolutionError(f"only {chosen.sum()} of the 4 satellites needed are usable")
        unknowns = np.append(np.zeros(3) if guess_m is None else guess_m, 0.0)
        # The atmosphere and the weights depend on the place, so a first pass goes without them.
        unknowns = self._converge(unknowns, self._ranges_m, chosen.astype(float))
        place = Place.from_ecef(unknowns[:3])
        if not _HEIGHTS_M[0] < place.height_m < _HEIGHTS_M[1]:
            raise NoSolutionError("the ranges meet far from the Earth's surface")
        delays_m, weights = self._propagation(place, self._geometry(unknowns[:3])[0])
        weights *= chosen
        used = weights > 0
        if len({self._ranges[n].ephemeris.prn for n in np.flatnonzero(used)}) < _UNKNOWNS:
            raise NoSolutionError("fewer than 4 usable satellites are 5 degrees above the horizon")
        unknowns = self._converge(unknowns, self._ranges_m - delays_m, weights)

        directions, distances_m = self._geometry(unknowns[:3])
        design = _design_matrix(directions)
        residuals = weights * (self._ranges_m - delays_m - distances_m - unknowns[3])
        _check_residuals(residuals[used])
        pdop = _pdop(design[used])
        motion = self._motion(directions, distances_m, weights)
        return Solution(
            time=self._time + -float(unknowns[3]) / SPEED_OF_LIGHT,
            position_m=unknowns[:3],
            velocity_mps=motion[:3],
            clock_bias_s=float(unknowns[3]) / SPEED_OF_LIGHT,
            clock_drift=float(motion[3]) / SPEED_OF_LIGHT,
            pdop=pdop,
            used=tuple(self._ranges[n] for n in np.flatnonzero(used)),
            faulty=tuple(self._ranges[n] for n in np.flatnonzero(~chosen)),
        )

    def _geometry(self, receiver_m: Vector) -> tuple[Vector, Vector]:
        """Unit vectors and distances to the satellites, in the axes of the arrival."""
        flight_s = np.linalg.norm(self._positions - receiver_m, axis=1) / SPEED_OF_LIGHT
        lines = turn_with_earth(self._positions, flight_s) - receiver_m
        distances_m = np.linalg.norm(lines, axis=1)
        return lines / distances_m[:, None], distances_m

    def _converge(self, unknowns: Vector, ranges_m: Vector, weights: Vector) -> Vector:
        for _ in range(15):
            directions, distances_m = self._geometry(unknowns[:3])
            step = _fit(_design_matrix(directions), ranges_m - distances_m - unknowns[3], weights)
            unknowns = unknowns + step
            # What a step leaves is its square over twice the range, plus 1e-5 of it.
            if np.linalg.norm(step[:3]) < 30:
                return unknowns
        raise NoSolutionError("the ranges do not meet in one place")

    def _propagation(self, place: Place, directions: Vector) -> tuple[Vector, Vector]:
        """Each range's delay in the atmosphere, and one over its standard deviation."""
        delays_m, weights = np.zeros(len(directions)), np.zeros(len(directions))
        for n, each in enumerate(self._ranges):
            azimuth, elevation = place.look_angles(directions[n])
            if elevation < _ELEVATION_MASK:
                continue
            ionosphere_m = troposphere_m = 0.0
            if model := self._atmosphere.ionosphere:
                tow = self._time.tow
                ionosphere_m = model.delay_m(place, azimuth, elevation, tow, each.carrier_hz)
            if self._atmosphere.troposphere:
                troposphere_m = troposphere_delay_m(place, elevation)
            delays_m[n] = ionosphere_m + troposphere_m
            weights[n] = 1 / math.hypot(
                each.sigma_m,
                nominal_ura_m(each.ephemeris.ura_index),
                _IONOSPHERE_DOUBT * ionosphere_m,
                _TROPOSPHERE_DOUBT * troposphere_m,
                0.5 / math.sin(elevation),  # multipath
            )
        return delays_m, weights

    def _motion(self, directions: Vector, distances_m: Vector, weights: Vector) -> Vector:
        """Velocity and clock drift, in metres a second."""
        velocities = turn_with_earth(self._velocities, distances_m / SPEED_OF_LIGHT)
        receding_mps = np.sum(velocities * directions, axis=1)
        # The signal leaves earlier as the range grows.
        receding_mps /= 1 + receding_mps / SPEED_OF_LIGHT
        return _fit(_design_matrix(directions), self._rates_mps - receding_mps, weights)


def _design_matrix(directions: Vector) -> Vector:
    return np.column_stack((-directions, np.ones(len(directions))))


def _fit(design: Vector, values: Vector, weights: Vector) -> Vector:
    weighted = design * weights[:, None]
    try:
        solution: Vector = np.linalg.solve(weighted.T @ weighted, weighted.T @ (values * weights))
    except np.linalg.LinAlgError:
        raise NoSolutionError("the satellites' geometry does not fix a position") from None
    return solution


def _pdop(design: Vector) -> float:
    pdop = math.sqrt(abs(np.trace(np.linalg.inv(design.T @ design)[:3, :3])))
    if not pdop <= _MAX_PDOP:
        raise NoSolutionError(f"the satellites' geometry is too weak (PDOP {pdop:.0f})")
    return pdop


def _check_residuals(normalized: Vector) -> None:
    freedom = len(normalized) - _UNKNOWNS
    if freedom == 0:
        return
    # Wilson and Hilferty's approximation to a quantile of chi-square.
    spread = 2 / (9 * freedom)
    limit = freedom * (1 - spread + _ALARM_SIGMAS * math.sqrt(spread)) ** 3
    if normalized @ normalized > limit:
        raise NoSolutionError("the ranges contradict each other")
