"""Position, velocity and time from one epoch of ranges, by weighted least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.accuracy import nominal_ura_m
from gnss_icd.navigation.atmosphere import NIGHT, Klobuchar, troposphere_delay_m
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.path import turn_with_earth

_LEAST_SATELLITES = 4
_EARTH_RADIUS_M = 6.37e6
_MAX_PDOP = 20.0
_HEIGHTS_M = (-2e3, 3e6)
_ELEVATION_MASK = math.radians(5)
# The share of each modelled delay that is taken to be wrong.
_IONOSPHERE_DOUBT = 0.3
_NIGHT_DOUBT = 1.5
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
    ionosphere: Klobuchar | None

    @property
    def satellite(self) -> tuple[str, int]:
        return self.ephemeris.system, self.ephemeris.prn

    @property
    def clock(self) -> tuple[str, float]:
        """Each system has its own time, and each band its own delay. GPS L1 sorts first."""
        return "navic" if self.ephemeris.system == "navic" else "gps", -self.carrier_hz


@dataclass(frozen=True)
class Solution:
    time: GpsTime
    time_system: str
    position_m: Vector
    velocity_mps: Vector
    clock_bias_s: float
    clock_drift: float
    pdop: float
    redundancy: int
    """How many more satellites were used than a fix needs."""
    used: tuple[Range, ...]
    faulty: tuple[Range, ...] = ()


def solve(
    ranges: Sequence[Range],
    receiver_time: GpsTime,
    troposphere: bool,
    guess_m: Vector | None = None,
) -> Solution:
    """Leaves out one satellite if that alone makes the others agree."""
    epoch = _Epoch(ranges, receiver_time, troposphere)
    everything = np.ones(len(ranges), bool)
    try:
        return epoch.solve(everything, guess_m)
    except NoSolutionError:
        candidates = []
        for left_out in {each.satellite for each in ranges}:
            try:
                solution = epoch.solve(np.array([e.satellite != left_out for e in ranges]), guess_m)
            except NoSolutionError:
                continue
            if solution.redundancy > 0:
                candidates.append(solution)
        if len(candidates) != 1:
            raise
        return candidates[0]


class _Epoch:
    """The satellites as they were when they sent what arrived at one instant."""

    def __init__(self, ranges: Sequence[Range], time: GpsTime, troposphere: bool) -> None:
        self._ranges = ranges
        self._time = time
        self._troposphere = troposphere
        self._clocks = _indicators([each.clock for each in ranges])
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
        if (count := len(self._satellites(chosen))) < _LEAST_SATELLITES:
            raise NoSolutionError(f"only {count} of the 4 satellites needed are usable")
        if guess_m is None:
            # From the Earth's centre, satellites that lie close together may give the wrong root.
            overhead = self._positions[chosen].mean(axis=0)
            guess_m = _EARTH_RADIUS_M * overhead / np.linalg.norm(overhead)
        # The atmosphere and the weights depend on the place, so a first pass goes without them.
        position_m, _ = self._converge(guess_m, self._ranges_m, chosen.astype(float))
        place = Place.from_ecef(position_m)
        if not _HEIGHTS_M[0] < place.height_m < _HEIGHTS_M[1]:
            raise NoSolutionError("the ranges meet far from the Earth's surface")
        delays_m, weights = self._propagation(place, self._geometry(position_m)[0])
        weights *= chosen
        used = weights > 0
        satellites = self._satellites(used)
        if len(satellites) < _LEAST_SATELLITES:
            raise NoSolutionError("fewer than 4 usable satellites are 5 degrees above the horizon")
        position_m, biases_m = self._converge(position_m, self._ranges_m - delays_m, weights)

        directions, distances_m = self._geometry(position_m)
        clocks = self._clock_columns(used)
        residuals = weights * (self._ranges_m - delays_m - distances_m - clocks @ biases_m)
        _check_residuals(residuals[used], 3 + len(biases_m))
        # A second signal of a satellite adds nothing to the geometry.
        firsts = list(satellites.values())
        systems = _indicators([self._ranges[n].clock[0] for n in firsts])
        pdop = _pdop(np.column_stack((-directions[firsts], systems)))
        motion = self._motion(directions, distances_m, clocks, weights)
        return Solution(
            time=self._time + -float(biases_m[0]) / SPEED_OF_LIGHT,
            time_system=min(self._ranges[n].clock for n in firsts)[0],
            position_m=position_m,
            velocity_mps=motion[:3],
            clock_bias_s=float(biases_m[0]) / SPEED_OF_LIGHT,
            clock_drift=float(motion[3]) / SPEED_OF_LIGHT,
            pdop=pdop,
            redundancy=len(satellites) - 3 - systems.shape[1],
            used=tuple(self._ranges[n] for n in np.flatnonzero(used)),
            faulty=tuple(self._ranges[n] for n in np.flatnonzero(~chosen)),
        )

    def _satellites(self, chosen: NDArray[np.bool_]) -> dict[tuple[str, int], int]:
        """Each with the place of one of its chosen ranges."""
        return {self._ranges[n].satellite: n for n in np.flatnonzero(chosen).tolist()}

    def _clock_columns(self, used: NDArray[np.bool_]) -> Vector:
        return self._clocks[:, self._clocks[used].any(axis=0)]

    def _geometry(self, receiver_m: Vector) -> tuple[Vector, Vector]:
        """Unit vectors and distances to the satellites, in the axes of the arrival."""
        flight_s = np.linalg.norm(self._positions - receiver_m, axis=1) / SPEED_OF_LIGHT
        lines = turn_with_earth(self._positions, flight_s) - receiver_m
        distances_m = np.linalg.norm(lines, axis=1)
        return lines / distances_m[:, None], distances_m

    def _converge(
        self, position_m: Vector, ranges_m: Vector, weights: Vector
    ) -> tuple[Vector, Vector]:
        """The position, and the bias of each clock."""
        clocks = self._clock_columns(weights > 0)
        biases_m = np.zeros(clocks.shape[1])
        for _ in range(15):
            directions, distances_m = self._geometry(position_m)
            design = np.column_stack((-directions, clocks))
            step = _fit(design, ranges_m - distances_m - clocks @ biases_m, weights)
            position_m, biases_m = position_m + step[:3], biases_m + step[3:]
            # What a step leaves is its square over twice the range, plus 1e-5 of it.
            if np.linalg.norm(step[:3]) < 30:
                return position_m, biases_m
        raise NoSolutionError("the ranges do not meet in one place")

    def _propagation(self, place: Place, directions: Vector) -> tuple[Vector, Vector]:
        """Each range's delay in the atmosphere, and one over its standard deviation."""
        delays_m, weights = np.zeros(len(directions)), np.zeros(len(directions))
        for n, each in enumerate(self._ranges):
            azimuth, elevation = place.look_angles(directions[n])
            if elevation < _ELEVATION_MASK:
                continue
            ionosphere_m = troposphere_m = 0.0
            if model := each.ionosphere:
                tow = self._time.tow
                ionosphere_m = model.delay_m(place, azimuth, elevation, tow, each.carrier_hz)
            if self._troposphere:
                troposphere_m = troposphere_delay_m(place, elevation)
            delays_m[n] = ionosphere_m + troposphere_m
            weights[n] = 1 / math.hypot(
                each.sigma_m,
                nominal_ura_m(each.ephemeris.ura_index),
                (_NIGHT_DOUBT if model is NIGHT else _IONOSPHERE_DOUBT) * ionosphere_m,
                _TROPOSPHERE_DOUBT * troposphere_m,
                0.5 / math.sin(elevation),  # multipath
            )
        return delays_m, weights

    def _motion(
        self, directions: Vector, distances_m: Vector, clocks: Vector, weights: Vector
    ) -> Vector:
        """Velocity and each clock's drift, in metres a second."""
        velocities = turn_with_earth(self._velocities, distances_m / SPEED_OF_LIGHT)
        receding_mps = np.sum(velocities * directions, axis=1)
        # The signal leaves earlier as the range grows.
        receding_mps /= 1 + receding_mps / SPEED_OF_LIGHT
        return _fit(np.column_stack((-directions, clocks)), self._rates_mps - receding_mps, weights)


def _indicators(keys: Sequence[Any]) -> Vector:
    """A column for each distinct key, in their order, with ones where it occurs."""
    distinct = sorted(set(keys))
    return np.array([[key == each for each in distinct] for key in keys], float)


def _fit(design: Vector, values: Vector, weights: Vector) -> Vector:
    weighted = design * weights[:, None]
    try:
        solution: Vector = np.linalg.solve(weighted.T @ weighted, weighted.T @ (values * weights))
    except np.linalg.LinAlgError:
        raise NoSolutionError("the satellites' geometry does not fix a position") from None
    return solution


def _pdop(design: Vector) -> float:
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise NoSolutionError("two systems need five satellites between them")
    pdop = math.sqrt(abs(np.trace(np.linalg.inv(design.T @ design)[:3, :3])))
    if not pdop <= _MAX_PDOP:
        raise NoSolutionError(f"the satellites' geometry is too weak (PDOP {pdop:.0f})")
    return pdop


def _check_residuals(normalized: Vector, unknowns: int) -> None:
    freedom = len(normalized) - unknowns
    if freedom <= 0:
        return
    # Wilson and Hilferty's approximation to a quantile of chi-square.
    spread = 2 / (9 * freedom)
    limit = freedom * (1 - spread + _ALARM_SIGMAS * math.sqrt(spread)) ** 3
    if normalized @ normalized > limit:
        raise NoSolutionError("the ranges contradict each other")
