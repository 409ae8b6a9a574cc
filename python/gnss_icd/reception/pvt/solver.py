# SPDX-License-Identifier: GPL-3.0-or-later
"""Position and time from one epoch of ranges, by generalised least squares."""

import contextlib
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import HEIGHTS_M, Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.epoch import Epoch, Geometry, indicators
from gnss_icd.reception.pvt.error_model import ErrorModel, SatelliteView, model_errors
from gnss_icd.reception.pvt.least_squares import alarm_limit, covariance_of, fit
from gnss_icd.reception.pvt.ranges import NoSolutionError, Range
from gnss_icd.reception.pvt.settings import DEFAULT_MASK_DEG

_EARTH_RADIUS_M = 6.37e6
_MAX_PDOP = 20.0
# Within the first distance the atmosphere can be modelled. Within the second it need not be
# recomputed.
_NEAR_M = 1000.0
_SETTLED_M = 3.0


class Dop(NamedTuple):
    gdop: float
    pdop: float
    hdop: float
    vdop: float
    tdop: float


@dataclass(frozen=True)
class Linearization:
    """The ranges above the mask, as linear equations about a trial position."""

    rows: list[int]
    geometry: Geometry
    views: Mapping[Satellite, SatelliteView]
    errors: ErrorModel
    design: Vector
    excess_m: Vector
    """Less the atmosphere and `rough_clock_m`."""
    rough_clock_m: float


@dataclass(frozen=True)
class AlternativeExclusion:
    """Another set of satellites that could be the faulty one, and the position without it."""

    extra_faults: int
    """Beyond the fewest that explain the ranges."""
    offset_m: Vector | None
    """From the solution, in Earth-fixed axes. None if the remaining satellites fix no position."""
    loadings_m: Vector
    """From the sources of error, at their bounds, to that position."""
    gains: Vector
    """From the ranges to that position."""


@dataclass(frozen=True)
class Solution:
    epoch: Epoch
    rows: list[int]
    """The indices of the ranges that were used."""
    geometry: Geometry
    views: Mapping[Satellite, SatelliteView]
    errors: ErrorModel
    design: Vector
    position_m: Vector
    clocks_m: Vector
    """The bias of each of the epoch's clocks, and then its rough time's error in seconds."""
    covariance_m2: Vector
    residuals_m: Vector
    dop: Dop
    redundancy: int
    """How many more satellites were used than a fix needs."""
    alternatives: Sequence[AlternativeExclusion] = ()
    """After an exclusion: the positions that result if other satellites are the faulty ones."""

    @cached_property
    def place(self) -> Place:
        return Place.from_ecef(self.position_m)

    @cached_property
    def used(self) -> list[Range]:
        return [self.epoch.ranges[n] for n in self.rows]

    @cached_property
    def satellites(self) -> list[Satellite]:
        return sorted({self.epoch.satellites[n] for n in self.rows})

    @property
    def alarm_limit(self) -> float:
        return alarm_limit(self.design.shape[0] - self.design.shape[1])

    @property
    def chi_square(self) -> float:
        normalized = self.errors.whitener @ self.residuals_m
        return float(normalized @ normalized)


def solve(
    epoch: Epoch,
    guess_m: Vector | None = None,
    without: Collection[Satellite] = (),
    mask_deg: float = DEFAULT_MASK_DEG,
) -> Solution:
    """Raises unless the ranges agree with each other."""
    chosen = [n for n, each in enumerate(epoch.satellites) if each not in without]
    _check_count(epoch, chosen, "usable")
    position_m, step, covariance, model = _settle(epoch, chosen, guess_m, mask_deg)

    clocks_m = step[3:].copy()
    clocks_m[: len(epoch.clocks(model.rows))] += model.rough_clock_m
    dop, redundancy = _dilution(epoch, model.geometry, model.rows, Place.from_ecef(position_m))
    solution = Solution(
        epoch=epoch,
        rows=model.rows,
        geometry=model.geometry,
        views=model.views,
        errors=model.errors,
        design=model.design,
        position_m=position_m,
        clocks_m=clocks_m,
        covariance_m2=covariance[:3, :3],
        residuals_m=model.excess_m - model.design @ step,
        dop=dop,
        redundancy=redundancy,
    )
    if not solution.chi_square <= solution.alarm_limit:
        raise NoSolutionError("the ranges contradict each other")
    return solution


def _settle(
    epoch: Epoch, chosen: Sequence[int], guess_m: Vector | None, mask_deg: float
) -> tuple[Vector, Vector, Vector, Linearization]:
    """The position, the last step with its covariance, and the equations that gave it."""

    def step_from(trial_m: Vector) -> tuple[Vector, Vector, Vector, Linearization]:
        model = linearize(epoch, chosen, trial_m, mask_deg)
        whitener = model.errors.whitener
        step, covariance = fit(whitener @ model.design, whitener @ model.excess_m)
        return trial_m + step[:3], step, covariance, model

    result = None
    if guess_m is not None:
        with contextlib.suppress(NoSolutionError):
            result = step_from(guess_m)
    if result is None or not math.hypot(*result[1][:3]) < _NEAR_M:
        result = step_from(approach(epoch, chosen, guess_m))
    for _ in range(4):
        if math.hypot(*result[1][:3]) < _SETTLED_M:
            break
        result = step_from(result[0])
    return result


def linearize(
    epoch: Epoch, chosen: Sequence[int], position_m: Vector, mask_deg: float
) -> Linearization:
    place, geometry = Place.from_ecef(position_m), epoch.geometry(position_m)
    if not HEIGHTS_M[0] < place.height_m < HEIGHTS_M[1]:
        raise NoSolutionError("the ranges meet far from the Earth's surface")
    views = epoch.views(place, geometry)
    lowest = max(math.radians(mask_deg), 1e-3)
    rows = [n for n in chosen if views[epoch.satellites[n]].elevation >= lowest]
    _check_count(epoch, rows, f"usable and {mask_deg:g} degrees above the horizon")

    used = [epoch.ranges[n] for n in rows]
    design, errors = epoch.design(geometry, rows), model_errors(used, views)
    delays_m = [views[each.satellite].delay_m(each.own_carrier_hz) for each in used]
    # A clock's bias may be milliseconds, which would cost the fit its precision.
    excess_m = geometry.excess_m.take(rows)
    rough_m = sorted(excess_m.tolist())[len(rows) // 2]
    excess_m = excess_m - delays_m - rough_m
    return Linearization(rows, geometry, views, errors, design, excess_m, rough_m)


def approach(epoch: Epoch, rows: Sequence[int], guess_m: Vector | None) -> Vector:
    """A position within a kilometre, from equal weights and no atmosphere."""
    if guess_m is None:
        # From the Earth's centre, satellites that lie close together may give the wrong root.
        overhead = epoch.positions_m[rows].mean(axis=0)
        guess_m = _EARTH_RADIUS_M * overhead / np.linalg.norm(overhead)
    for _ in range(15):
        geometry = epoch.geometry(guess_m)
        step, _ = fit(epoch.design(geometry, rows), geometry.excess_m[rows])
        if np.linalg.norm(step[:3]) < _NEAR_M:
            return guess_m
        guess_m = guess_m + step[:3]
    raise NoSolutionError("the ranges do not meet in one place")


def _check_count(epoch: Epoch, rows: Sequence[int], quality: str) -> None:
    count = len({epoch.satellites[n] for n in rows})
    systems = len({system for system, _ in epoch.clocks(rows)})
    needed = 3 + max(systems, 1) + epoch.time_is_rough
    if count < needed:
        why = " for two systems" if systems > 1 else ""
        raise NoSolutionError(f"only {count} of the {needed} satellites needed{why} are {quality}")


def _dilution(
    epoch: Epoch, geometry: Geometry, rows: Sequence[int], place: Place
) -> tuple[Dop, int]:
    """The DOPs and the redundancy. A satellite's second signal adds nothing to either."""
    firsts = list({epoch.satellites[n]: n for n in rows}.values())
    columns = [
        -geometry.directions.take(firsts, 0) @ place.east_north_up.T,
        indicators([epoch.ranges[n].clock.rank for n in firsts]),
    ]
    if epoch.time_is_rough:
        columns.append(geometry.receding_mps[firsts, None])
    design = np.concatenate(columns, axis=1)
    east, north, up, time = covariance_of(design).diagonal()[:4].tolist()
    squares = (east + north + up + time, east + north + up, east + north, up, time)
    dop = Dop(*map(math.sqrt, squares))
    if not dop.pdop <= _MAX_PDOP:
        raise NoSolutionError(f"the satellites' geometry is too weak (PDOP {dop.pdop:.0f})")
    return dop, design.shape[0] - design.shape[1]
