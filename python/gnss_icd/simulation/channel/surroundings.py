# SPDX-License-Identifier: GPL-3.0-or-later
"""By which paths each satellite's signal reaches the antenna."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import Satellite
from gnss_icd.simulation.channel.walls import StreetWalls, TownWalls, Walls
from gnss_icd.simulation.scenario.effects import Echo, active
from gnss_icd.simulation.scenario.scenario import Scenario


@dataclass(frozen=True)
class Reflection:
    """Against the direct signal. Its arrays are by span, and the delays also by node."""

    gains: NDArray[Any]
    """Complex amplitudes; zero while it is absent."""
    code_s: Vector
    carrier_s: Vector


@dataclass(frozen=True)
class Paths:
    is_direct: NDArray[np.bool_]
    reflections: Sequence[Reflection] = ()

    def strongest(self, span: int) -> Reflection | None:
        present = (each for each in self.reflections if each.gains[span])
        return max(present, key=lambda each: abs(each.gains[span]), default=None)


class Surroundings:
    """It must be asked in order of time, and no effect may begin or end within one call."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._effects = scenario, scenario.effects
        self._walls: Walls | None = None
        if street := self._effects.street:
            self._walls = StreetWalls(street)
        elif buildings := self._effects.buildings:
            self._walls = TownWalls(buildings, scenario.place(0))

    def paths(
        self, satellites: Sequence[Satellite], seconds: Vector, look_angles: Callable[[], Vector]
    ) -> list[Paths]:
        """`seconds` are by span and node.

        `look_angles` gives the azimuths and the elevations, each by span, node and satellite.
        """
        effects, middle_s = self._effects, float(seconds.mean())
        walls = self._walls if self._walls and self._walls.settings.is_on(middle_s) else None
        is_direct = np.ones((len(seconds), len(satellites)), bool)
        if satellites and (walls or effects.mask):
            azimuths, elevations = angles = look_angles()
            is_direct = ~self._masked(satellites, middle_s, *angles[:, :, seconds.shape[1] // 2])
        if satellites and walls:
            level = np.cos(elevations)
            local = level * np.sin(azimuths), level * np.cos(azimuths), np.sin(elevations)
            traced = walls.trace(*self._scenario.motion(seconds), np.stack(local, axis=-1))
            is_direct &= traced.is_direct
        found = []
        for n, satellite in enumerate(satellites):
            if effects.is_blocked(*satellite, middle_s):
                found.append(Paths(np.zeros(len(seconds), bool)))
                continue
            echoes = [*active(effects.echo, *satellite, middle_s)]
            reflections = [_reflection(each, seconds) for each in echoes]
            if walls and traced.amplitudes[:, n].any():
                late_s = traced.added_m[..., n] / SPEED_OF_LIGHT
                reflections.append(Reflection(-traced.amplitudes[:, n], late_s, late_s))
            found.append(Paths(is_direct[:, n] & all(e.direct for e in echoes), reflections))
        return found

    def _masked(
        self, satellites: Sequence[Satellite], seconds: float, azimuths: Vector, elevations: Vector
    ) -> NDArray[np.bool_]:
        is_hidden = np.zeros(azimuths.shape, bool)
        for mask in (each for each in self._effects.mask if each.is_on(seconds)):
            first, last = mask.azimuths
            is_within = (np.degrees(azimuths) - first) % 360 <= ((last - first) % 360 or 360)
            is_meant = np.array([mask.is_for(*each) for each in satellites])
            is_hidden |= is_within & (np.degrees(elevations) < mask.elevation) & is_meant
        return is_hidden


def _reflection(echo: Echo, seconds: Vector) -> Reflection:
    grown_s = echo.rate_mps * (seconds - echo.start) / SPEED_OF_LIGHT
    gain = cmath.rect(10 ** (echo.level_db / 20), math.radians(echo.phase_deg))
    return Reflection(np.full(len(seconds), gain), grown_s + echo.delay_m / SPEED_OF_LIGHT, grown_s)
