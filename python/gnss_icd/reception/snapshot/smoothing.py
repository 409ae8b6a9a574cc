# SPDX-License-Identifier: GPL-3.0-or-later
"""A track of fixes, smoothed forward and back (Rauch, Tung and Striebel).

The velocity is a random walk. Its strength is the one that makes the fixes likeliest, so a track
whose fixes lie too far apart to help each other is left as it is.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.snapshot.records import WEAKEST_SIGMA_MPS
from gnss_icd.records import Fix, Record, is_a

# The snapshots that are smoothed in one batch, and the overlap on each side.
_RUN, _MARGIN = 200, 60
# How far the random walk takes the antenna from a straight line in the usual interval.
_WANDERS_M = np.geomspace(1e-2, 1e6, 33)
_VERTICAL_SHARE = 0.04
_LONGEST_GAP_INTERVALS = 30
# Fewer fixes cannot tell how the antenna moves.
_LEAST_FIXES = 5
_UNKNOWN_SPEED_MPS = 300.0
# This share of a fix's variance, from the atmosphere and from lasting multipath, does not average.
_LASTING_SHARE = 0.15


class TrackSmoother:
    """Gives back the batches of records that it is given, later, with each fix replaced."""

    def __init__(self) -> None:
        self._held: list[list[Record]] = []
        self._given = 0

    def add(self, batch: list[Record]) -> list[list[Record]]:
        self._held.append(batch)
        if len(self._held) < self._given + _RUN + _MARGIN:
            return []
        ready = _smoothed_window(self._held)[self._given : -_MARGIN]
        self._held, self._given = self._held[-2 * _MARGIN :], _MARGIN
        return ready

    def finish(self) -> list[list[Record]]:
        ready = _smoothed_window(self._held)[self._given :]
        self._held, self._given = [], 0
        return ready


def _smoothed_window(batches: Sequence[list[Record]]) -> list[list[Record]]:
    fixes = [each for batch in batches for each in batch if is_a(each, Fix)]
    new = iter(smooth(fixes))
    return [[next(new) if is_a(each, Fix) else each for each in batch] for batch in batches]


def smooth(fixes: Sequence[Fix]) -> list[Fix]:
    """The track is cut where its time stands still or runs back, and at long gaps."""
    times = [GpsTime(each["week"], each["tow"]) for each in fixes]
    steps_s = np.array([later - earlier for earlier, later in itertools.pairwise(times)])
    usual_s = float(np.median(steps_s[steps_s > 0])) if (steps_s > 0).any() else 1.0
    cuts = 1 + np.flatnonzero((steps_s <= 0) | (steps_s > _LONGEST_GAP_INTERVALS * usual_s))
    track: list[Fix] = []
    for first, end in itertools.pairwise([0, *cuts.tolist(), len(fixes)]):
        own = fixes[first:end]
        track += (
            _smooth(own, steps_s[first : end - 1], usual_s) if len(own) >= _LEAST_FIXES else own
        )
    return track


def _smooth(fixes: Sequence[Fix], steps_s: Vector, usual_s: float) -> list[Fix]:
    axes = [Place(each["lat_deg"], each["lon_deg"], 0).east_north_up for each in fixes]
    measured = [_measurement(*each) for each in zip(fixes, axes, strict=True)]
    densities = 3 * _WANDERS_M**2 / usual_s**3
    # One filter runs for each of the densities.
    state, covariance = (np.array([each] * len(densities)) for each in measured[0])
    filtered, predicted, costs = [(state, covariance)], [], np.zeros(len(densities))
    for step_s, own_axes, (values, noise) in zip(
        steps_s.tolist(), axes[1:], measured[1:], strict=True
    ):
        transition = np.eye(6) + step_s * np.eye(6, k=3)
        shape = own_axes.T @ np.diag([1, 1, _VERTICAL_SHARE]) @ own_axes
        walk = np.kron([[step_s**3 / 3, step_s**2 / 2], [step_s**2 / 2, step_s]], shape)
        state = state @ transition.T
        covariance = transition @ covariance @ transition.T + densities[:, None, None] * walk
        predicted.append((state, covariance, transition))
        innovation, inverse = values - state, np.linalg.inv(covariance + noise)
        pull = np.einsum("qij,qj->qi", inverse, innovation)
        costs += np.einsum("qi,qi->q", innovation, pull) - np.linalg.slogdet(inverse)[1]
        # These forms avoid cancellation when the predicted covariance is very large.
        state, covariance = values - pull @ noise, noise - noise @ inverse @ noise
        filtered.append((state, covariance))

    best = int(costs.argmin())
    state, covariance = state[best], covariance[best]
    track = [_record(fixes[-1], axes[-1], state, covariance)]
    for n in reversed(range(len(predicted))):
        own, own_covariance = (each[best] for each in filtered[n])
        ahead, ahead_covariance, transition = predicted[n]
        gain = np.linalg.solve(ahead_covariance[best], transition @ own_covariance).T
        state = own + gain @ (state - ahead[best])
        covariance = own_covariance + gain @ (covariance - ahead_covariance[best]) @ gain.T
        track.append(_record(fixes[n], axes[n], state, covariance))
    return track[::-1]


def _measurement(fix: Fix, axes: Vector) -> tuple[Vector, Vector]:
    noise = np.eye(6) * (fix["velocity_sigma_mps"] or _UNKNOWN_SPEED_MPS) ** 2 / 3
    noise[:3, :3] = axes.T @ np.array(fix["covariance_enu_m2"]) @ axes
    return np.array([*fix["ecef_m"], *(fix["velocity_ecef_mps"] or (0, 0, 0))]), noise


def _record(fix: Fix, axes: Vector, state: Vector, covariance: Vector) -> Fix:
    place, own_m2 = Place.from_ecef(state[:3]), axes @ covariance[:3, :3] @ axes.T
    own_m2 += _LASTING_SHARE * (np.array(fix["covariance_enu_m2"]) - own_m2)
    sigma_mps = math.sqrt(covariance[3:, 3:].trace())
    has_velocity = fix["velocity_ecef_mps"] is not None or sigma_mps < WEAKEST_SIGMA_MPS
    return {
        **fix,
        "lat_deg": place.lat_deg,
        "lon_deg": place.lon_deg,
        "height_m": place.height_m,
        "ecef_m": state[:3].tolist(),
        "covariance_enu_m2": own_m2.tolist(),
        "velocity_ecef_mps": state[3:].tolist() if has_velocity else None,
        "velocity_sigma_mps": sigma_mps if has_velocity else None,
        "smoothed": True,
    }
