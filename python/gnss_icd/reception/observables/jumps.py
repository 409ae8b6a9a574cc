# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the jump of the time across a break without waiting for a message.

Symbol edges and overlay codes give the jump modulo their cycle. Each range has moved by its range
rate times the jump, which tells how many cycles it has.
"""

import collections
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.time.gps_time import wrap
from gnss_icd.reception.observables.smoothing import code_sigma_m
from gnss_icd.reception.observables.tracks import Sighting, Track

_LEAST_SATELLITES = 4
_MULTIPATH_M = 1.0
_STEADY_DLL_HZ, _PULL_IN_S = 0.08, 0.3
# With fewer degrees of freedom, the residuals cannot show that the antenna has kept its velocity.
_LEAST_FREEDOM = 3
_ACCELERATION_MPS2 = 1.0
_CONSISTENT_SIGMAS = 4.0
# An outage is far likelier than a drop of whole cycles, so the prior favours a jump of zero.
_LOG_ODDS_OF_NO_JUMP = 6.0
_SIGMAS_IN_A_CYCLE = 30.0
_SHORTEST_CYCLE_FOR_A_JUMP = Fraction(1, 10)


class SyncVote(NamedTuple):
    error: Fraction
    """What must be added to the tracks' times, modulo the cycle."""
    cycle: Fraction


def sync_vote(
    period_zeros: Sequence[tuple[Track, Fraction]], since_t: float, quorum: int
) -> SyncVote | None:
    """The longest cycle on which most satellites agree, of those in sync since `since_t`."""
    votes: dict[Fraction, dict[tuple[str, int], Fraction]] = collections.defaultdict(dict)
    for track, period_zero in period_zeros:
        first, signal = track.measured.get("sync_period"), track.signal
        if first is not None and track.t - track.measured["sync_age_s"] >= since_t:
            error = -(period_zero + first * signal.period_s) % signal.sync_cycle_s
            votes[signal.sync_cycle_s][track.satellite] = error
    for cycle in sorted(votes, reverse=True):
        ((error, count),) = collections.Counter(votes[cycle].values()).most_common(1)
        if count >= quorum and count > len(votes[cycle]) / 2:
            return SyncVote(wrap(error, cycle), cycle)
    return None


def whole_jump(
    jump: Fraction, cycle: Fraction, is_nil: bool, pairs: Sequence[tuple[Sighting, Sighting]]
) -> Fraction | None:
    """From the jump modulo a cycle, and each channel's sightings before and after the break.

    `is_nil` says that `jump` is no more than the oscillator's wander. None while unsure.
    """
    strongest = sorted(pairs, key=lambda pair: pair[1].track.cn0_dbhz)
    by_satellite = {after.track.satellite: (before, after) for before, after in strongest}
    if len(by_satellite) < _LEAST_SATELLITES or not (found := _regress(by_satellite)):
        return None
    estimate_s, sigma_s = found
    cycles = round((estimate_s - jump) / cycle)
    miss_s = abs(estimate_s - jump - cycles * cycle)
    if is_nil and not cycles:
        is_sure = cycle * (cycle - 2 * miss_s) > 2 * _LOG_ODDS_OF_NO_JUMP * sigma_s**2
    else:
        is_sure = cycle >= _SHORTEST_CYCLE_FOR_A_JUMP and cycle >= _SIGMAS_IN_A_CYCLE * sigma_s
    return jump + cycles * cycle if is_sure and miss_s < _CONSISTENT_SIGMAS * sigma_s else None


def _regress(
    pairs: Mapping[tuple[str, int], tuple[Sighting, Sighting]],
) -> tuple[float, float] | None:
    """The jump and its standard deviation, with the antenna's motion as noise or as unknowns."""
    rows, directions = [], []
    for before, after in pairs.values():
        track = after.track
        step_m = SPEED_OF_LIGHT * float(after.origin - before.origin_for(track))
        sigma_m = math.hypot(_noise_m(before.track), _noise_m(track), _MULTIPATH_M)
        rows.append((step_m, SPEED_OF_LIGHT * before.mean_stretch(track), sigma_m))
        directions.append(track.measured.get("direction"))
    table = np.array(rows)
    gap_s = max(after.t - before.t for before, after in pairs.values())
    fits = [_fit(table, np.empty((len(rows), 0)), gap_s)]
    if known := [n for n, each in enumerate(directions) if each]:
        fits.append(_fit(table[known], np.array([directions[n] for n in known]), 0.0))
    return min(filter(None, fits), key=lambda fit: fit[1], default=None)


def _noise_m(track: Track) -> float:
    """A DLL averages all that it has seen, until it has narrowed to its steady bandwidth."""
    bandwidth_hz = _STEADY_DLL_HZ + 0.5 / (track.measured["lock_time_s"] + _PULL_IN_S)
    return code_sigma_m(track.signal, track.cn0_dbhz) * math.sqrt(bandwidth_hz / 0.5)


def _fit(table: Vector, directions: Vector, gap_s: float) -> tuple[float, float] | None:
    steps_m, rates_mps, sigmas_m = table.T
    design = np.column_stack((rates_mps, np.ones(len(table)), directions)) / sigmas_m[:, None]
    freedom = len(table) - design.shape[1]
    if freedom < 1 or np.linalg.matrix_rank(design) < design.shape[1]:
        return None
    gains, steps = np.linalg.pinv(design), (steps_m - steps_m[0]) / sigmas_m
    jump_s = float(gains[0] @ steps)
    scale = max(float(np.sum((steps - design @ gains @ steps) ** 2)) / freedom, 1.0)
    if freedom < _LEAST_FREEDOM and gap_s:
        motion_m = _ACCELERATION_MPS2 * (gap_s + abs(jump_s)) ** 2 / 4
        scale += (motion_m / sigmas_m.min()) ** 2
    return jump_s, math.sqrt(scale * gains[0] @ gains[0])
