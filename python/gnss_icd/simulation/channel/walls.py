# SPDX-License-Identifier: GPL-3.0-or-later
"""The walls of a street or a town, and what they do to each satellite's signal."""

import logging
import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import trace_walls
from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import input_name
from gnss_icd.formats.footprints import read_walls
from gnss_icd.navigation.geodesy import Place, local_axes, to_ecef_m, to_geodetic
from gnss_icd.simulation.scenario.effects import Buildings, Reflectors, Street

_log = logging.getLogger(__name__)

_CONCRETE_PERMITTIVITY = 5.24  # ITU-R P.2040-3, Table 3
# Two made-up but typical figures: an antenna's gain for the left-hand polarization, into which a
# steep reflection turns the signal; and what a facade's windows and ledges scatter.
_LEFT_HAND_DB, _SCATTERED_DB = -6.0, -3.0
_ENDLESS_M = 1e7
_AT_REST_MPS = 0.5
# A building counts while its top may be above 3 degrees, and the list holds within this distance.
_LEAST_SLOPE, _RELISTED_M = math.tan(math.radians(3)), 100.0
_NEAR_M = 20e3


class Traced(NamedTuple):
    """By span and satellite."""

    is_direct: NDArray[np.bool_]
    amplitudes: Vector
    """Of the reflections, against the direct signal; zero where there is none."""
    added_m: Vector
    """By span, node and satellite."""


class Walls(ABC):
    def __init__(self, settings: Reflectors) -> None:
        self.settings = settings
        self._was_indoors = False

    @abstractmethod
    def _frame(self, ecef_m: Vector, velocities_mps: Vector) -> tuple[Vector, Vector, Vector]:
        """The walls, the antenna's positions among them, and the azimuths of their y axis."""

    def trace(self, ecef_m: Vector, velocities_mps: Vector, directions: Vector) -> Traced:
        """The antenna is by span and node, and the local directions also by satellite."""
        walls, antennas_m, azimuths = self._frame(ecef_m, velocities_mps)
        level = (directions[..., 0] + 1j * directions[..., 1]) * np.exp(1j * azimuths)[..., None]
        turned = np.stack((level.real, level.imag, directions[..., 2]), axis=-1)
        is_indoors, is_direct, cosines, added_m = trace_walls(walls, antennas_m, turned)
        if is_indoors.any() and not self._was_indoors:
            self._was_indoors = True
            _log.warning("the antenna gets inside a building, where no signal arrives")
        loss_db = self.settings.loss_db
        sizes = _fresnel(np.nan_to_num(cosines)) if loss_db is None else 10 ** (-loss_db / 20)
        return Traced(is_direct, np.isfinite(cosines) * sizes, added_m)


def _fresnel(cosines: Vector) -> Vector:
    """The amplitude that a right-hand antenna takes from a concrete wall."""
    root = np.sqrt(_CONCRETE_PERMITTIVITY - 1 + cosines**2)
    across = (cosines - root) / (cosines + root)
    along = (_CONCRETE_PERMITTIVITY * cosines - root) / (_CONCRETE_PERMITTIVITY * cosines + root)
    left_hand = 10 ** (_LEFT_HAND_DB / 20) * (along - across) / 2
    amplitudes: Vector = 10 ** (_SCATTERED_DB / 20) * np.hypot((along + across) / 2, left_hand)
    return amplitudes


class StreetWalls(Walls):
    def __init__(self, street: Street) -> None:
        super().__init__(street)
        self._heading = math.radians(street.heading_deg)
        left_m, right_m = (side * street.width_m / 2 - street.offset_m for side in (-1, 1))
        ends = (
            [left_m, -_ENDLESS_M, left_m, _ENDLESS_M],
            [right_m, _ENDLESS_M, right_m, -_ENDLESS_M],
        )
        self._walls = np.column_stack((ends, [street.height_m] * 2))

    def _frame(self, ecef_m: Vector, velocities_mps: Vector) -> tuple[Vector, Vector, Vector]:
        axes = local_axes(*to_geodetic(ecef_m)[:2])[..., :2, :]
        headings = []
        for east, north in (axes @ velocities_mps[..., None]).reshape(-1, 2).tolist():
            if math.hypot(east, north) > _AT_REST_MPS:
                self._heading = math.atan2(east, north)
            headings.append(self._heading)
        return self._walls, np.zeros_like(ecef_m), np.reshape(headings, ecef_m.shape[:2])


class TownWalls(Walls):
    """On level ground, in the plane that touches the Earth at the antenna's first place."""

    def __init__(self, buildings: Buildings, origin: Place) -> None:
        super().__init__(buildings)
        self._buildings, self._origin = buildings, origin
        read = read_walls(buildings.file, buildings.height_m)
        heights_m = np.full(len(read), origin.height_m)
        ends_m = [to_ecef_m(read[:, n + 1], read[:, n], heights_m) for n in (0, 2)]
        self._all = np.column_stack((*map(self._level_m, ends_m), read[:, 4]))
        if (nearest_m := np.linalg.norm(ends_m[0] - origin.ecef_m, axis=1).min()) > _NEAR_M:
            raise InputError(
                f"the nearest building of {input_name(buildings.file)} is "
                f"{nearest_m / 1000:.0f} km from the antenna; GeoJSON gives the longitude first"
            )
        self._near, self._listed_at_m = self._all, np.full(2, np.inf)

    def _level_m(self, ecef_m: Vector) -> Vector:
        level_m: Vector = (ecef_m - self._origin.ecef_m) @ self._origin.east_north_up[:2].T
        return level_m

    def _frame(self, ecef_m: Vector, velocities_mps: Vector) -> tuple[Vector, Vector, Vector]:
        own, level_m = self._buildings, self._level_m(ecef_m)
        lat_deg, lon_deg, heights_m = to_geodetic(ecef_m)
        up_m = np.full_like(heights_m, own.antenna_m)
        up_m = up_m if own.ground_m is None else heights_m - own.ground_m
        if np.abs(level_m - self._listed_at_m).max() > _RELISTED_M:
            self._list_near(level_m.reshape(-1, 2))
        # The meridians converge.
        azimuths = np.sin(np.radians(lon_deg - self._origin.lon_deg)) * np.sin(np.radians(lat_deg))
        return self._near, np.dstack((level_m, up_m)), azimuths

    def _list_near(self, level_m: Vector) -> None:
        self._listed_at_m = level_m[0]
        reach_m = 1.5 * max(np.abs(level_m - level_m[0]).max(), _RELISTED_M)
        firsts_m, lasts_m, tops_m = self._all[:, :2], self._all[:, 2:4], self._all[:, 4]
        reach_m += np.linalg.norm(lasts_m - firsts_m, axis=1) + tops_m / _LEAST_SLOPE
        is_near = np.linalg.norm(firsts_m - level_m[0], axis=1) < reach_m
        # Whole rings stay, since the test for being indoors counts their crossings.
        rings = np.cumsum(np.append(0, np.any(firsts_m[1:] != lasts_m[:-1], axis=1)))
        self._near = self._all[np.bincount(rings, is_near)[rings] > 0]
