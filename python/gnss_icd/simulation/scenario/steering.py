# SPDX-License-Identifier: GPL-3.0-or-later
"""Moves the antenna as it is told while the simulation runs."""

import bisect
import logging
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.navigation.geodesy import Place, checked_place
from gnss_icd.simulation.scenario.trajectory import FASTEST_MPS

_log = logging.getLogger(__name__)

LOOK_AHEAD_S = 1.0
"""The antenna aims to meet the commanded path this much later, or later still if it is far off."""
MOST_WAITING = 1_000_000

# The acceleration that catching up may add to the commanded path's. Receivers keep lock under it.
_CATCH_UP_MPS2, _CATCH_UP_MPS3 = 10.0, 30.0
_FARTHEST_GLIDE_M = 1000.0
_LONGEST_GLIDE_S = 1e4
_LONGEST_DIFFERENCE_S = 2.5
_CHECKED = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class _Command:
    t: float | None
    position_m: Vector
    velocity_mps: Vector | None


class Steering:
    """Times are seconds into the output. The path is a quintic, and then a straight line."""

    def __init__(self) -> None:
        self.is_expected = False
        """Whether commands may come, so that the sky must be ready to move."""
        self.latest_t = -math.inf
        """The latest time that a command has named."""
        self._timed: list[_Command] = []
        self._untimed: _Command | None = None
        self._last: tuple[float, Vector, Vector] | None = None
        """The time, position and velocity of the last timed command that was taken."""
        self._terms: Vector | None = None
        self._start_s = self._length_s = 0.0

    @property
    def is_active(self) -> bool:
        return self._terms is not None

    def command(self, record: Values) -> None:
        """Takes the keys of a fix or of the truth. docs/simulator.md lists them."""
        command = _command(record)
        if command.t is None:
            self._untimed = command
        elif len(self._timed) >= MOST_WAITING:
            raise InputError(f"the limit of {MOST_WAITING} commands are waiting")
        else:
            bisect.insort(self._timed, command, key=lambda each: each.t or 0)
            self.latest_t = max(self.latest_t, command.t)
        self.is_expected = True

    def advance(self, seconds: float, position_m: Vector, velocity_mps: Vector) -> None:
        """Applies the commands that are due. The antenna is now in the given state."""
        if (target := self._take_target(seconds)) is None:
            return
        acceleration = self._derivative(seconds, 2) if self.is_active else np.zeros(3)
        state = np.array([position_m, velocity_mps, acceleration])
        distance_m = math.dist(target[0], position_m)
        if not seconds or distance_m > _FARTHEST_GLIDE_M:
            if seconds:
                _log.warning("at %.1f s the antenna jumps by %.0f m", seconds, distance_m)
            state = target
        most_mps2 = _CATCH_UP_MPS2 + max(math.hypot(*target[2]), math.hypot(*state[2]))
        self._start_s, self._length_s = seconds, LOOK_AHEAD_S
        while True:
            self._terms = _quintic(state, target, self._length_s)
            fits = self._peak(2) <= most_mps2 and self._peak(3) <= _CATCH_UP_MPS3
            if fits or self._length_s > _LONGEST_GLIDE_S:
                return
            self._length_s *= 1.25
            # An acceleration cannot be extrapolated for this long.
            target = target * [[1], [1], [0.8]]

    def place(self, seconds: float) -> Place:
        return Place.from_ecef(self._derivative(seconds, 0))

    def velocity_mps(self, seconds: float) -> Vector:
        return self._derivative(seconds, 1)

    def _take_target(self, seconds: float) -> Vector | None:
        """The commanded position, velocity and acceleration, carried to this time."""
        times_s = seconds, seconds + LOOK_AHEAD_S
        past, count = (bisect.bisect(self._timed, e, key=lambda c: c.t or 0) for e in times_s)
        if not seconds:
            # The first two commands give the state at the first sample.
            count = min(count, max(past, 2))
        due, target = self._timed[:count], None
        del self._timed[:count]
        for each in due:
            target = _extrapolated(self._completed(each), seconds - (each.t or 0))
        if untimed := self._untimed:
            velocity_mps = np.zeros(3) if untimed.velocity_mps is None else untimed.velocity_mps
            target, self._untimed = np.array([untimed.position_m, velocity_mps, np.zeros(3)]), None
        return target

    def _completed(self, command: _Command) -> Vector:
        """Derives what a timed command lacks from its difference to the previous one."""
        t, velocity, acceleration = command.t or 0.0, command.velocity_mps, np.zeros(3)
        if self._last and 0 < (step_s := t - self._last[0]) <= _LONGEST_DIFFERENCE_S:
            if velocity is not None:
                acceleration = (velocity - self._last[2]) / step_s
            elif math.dist(command.position_m, self._last[1]) < FASTEST_MPS * step_s:
                velocity = (command.position_m - self._last[1]) / step_s
        velocity = np.zeros(3) if velocity is None else velocity
        self._last = t, command.position_m, velocity
        return np.array([command.position_m, velocity, acceleration])

    def _derivative(self, seconds: float, order: int) -> Vector:
        if (beyond_s := seconds - self._start_s - self._length_s) <= 0:
            return self._on_quintic(seconds - self._start_s, order)
        end = [*(self._on_quintic(self._length_s, n) for n in (0, 1)), np.zeros(3)]
        return np.asarray(_extrapolated(np.array(end), beyond_s)[order])

    def _peak(self, order: int) -> float:
        values = self._on_quintic(_CHECKED[:, None] * self._length_s, order)
        return float(np.linalg.norm(values, axis=1).max())

    def _on_quintic(self, elapsed_s: float | Vector, order: int) -> Vector:
        assert self._terms is not None
        factors = np.array([math.perm(n, order) for n in range(order, 6)])
        return np.asarray(factors * elapsed_s ** np.arange(6 - order) @ self._terms[order:])


def _extrapolated(state: Vector, seconds: float) -> Vector:
    """Extrapolates position, velocity and acceleration."""
    return np.asarray(np.array([[1, seconds, seconds**2 / 2], [0, 1, seconds], [0, 0, 1]]) @ state)


def _quintic(state: Vector, target: Vector, seconds: float) -> Vector:
    """The coefficients of the minimum-jerk path that meets the target after this time."""
    miss = _extrapolated(target - state, seconds) * [[1], [seconds], [seconds**2]]
    high = np.array([[10, -4, 0.5], [-15, 7, -1], [6, -3, 0.5]]) @ miss
    return np.vstack((state * [[1], [1], [0.5]], high / seconds ** np.array([[3], [4], [5]])))


def _command(record: Values) -> _Command:
    if record.get("ecef_m") is not None:
        position_m = _numbers(record, "ecef_m", 3, 1e9)
        place = Place.from_ecef(position_m)
        checked_place((place.lat_deg, place.lon_deg, place.height_m))
    elif {"lat_deg", "lon_deg", "height_m"} <= record.keys():
        place = checked_place([record[key] for key in ("lat_deg", "lon_deg", "height_m")])
        position_m = place.ecef_m
    else:
        raise InputError('it needs "ecef_m", or "lat_deg", "lon_deg" and "height_m"')
    velocity = None
    if record.get("velocity_ecef_mps") is not None:
        velocity = _numbers(record, "velocity_ecef_mps", 3, FASTEST_MPS)
    elif record.get("velocity_enu_mps") is not None:
        velocity = _numbers(record, "velocity_enu_mps", 3, FASTEST_MPS) @ place.east_north_up
    t = None if record.get("t") is None else float(_numbers(record, "t", 1, 1e8)[0])
    return _Command(t, position_m, velocity)


def _numbers(record: Values, key: str, count: int, largest: float) -> Vector:
    value: Any = record[key]
    try:
        numbers = np.array(value, float, ndmin=1)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != (count,) or not np.all(np.abs(numbers) <= largest):
        amount = "a number" if count == 1 else f"{count} numbers"
        raise InputError(f'its "{key}" must be {amount} within {largest:g} of zero, not {value!r}')
    return numbers
