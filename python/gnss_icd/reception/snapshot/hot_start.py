# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole pseudoranges from tracked code phases, before any message has given the time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX, Channel, Link
from gnss_icd.reception.pvt.ranges import Ranged
from gnss_icd.reception.snapshot.candidates import Candidates
from gnss_icd.reception.snapshot.consensus import SURE, Consensus, ConsensusSearch, Prior
from gnss_icd.reception.snapshot.geometry import (
    TRIAL_TIMES_S,
    SkyGeometry,
    Source,
    within_millisecond,
)
from gnss_icd.records import Observables, Observed

_DRAWS = 24
# The consensus leaves out the atmosphere.
_UNMODELLED_M = 15.0
_LOG_ODDS_OF_A_TRACK = 10.0
# After a failure, the next try waits for one more satellite, or for the run's length to grow this
# much.
_BACK_OFF = 1.5

Links = Callable[[Sequence[Channel], float, GpsTime], list[Link]]
"""Gives the links of those channels that can be used, at a `t` and its time."""


@dataclass(frozen=True)
class Unwrapped:
    ranged: Ranged
    time: GpsTime
    """Rough, and on the clock that the ranges refer to."""
    place: Place


class HotStart:
    def __init__(self, place: Place, start: GpsTime) -> None:
        self._place, self._start = place, start
        self._failed_t, self._failed_count = -math.inf, 0

    def unwrap(
        self,
        observables: Sequence[Observables],
        select: Callable[[Sequence[Observables]], Ranged],
        links_of: Links,
    ) -> Unwrapped | None:
        """None if the code phases fit no place nearby, or if enough whole ranges have come."""
        t = observables[-1]["t"]
        locked = [[e for e in own["satellites"] or () if e["code_locked"]] for own in observables]
        timed = max(sum(each["pseudorange_m"] is not None for each in own) for own in locked)
        count = sum(map(len, locked))
        is_waiting = count <= self._failed_count and t < _BACK_OFF * self._failed_t
        if timed >= ENOUGH_FOR_A_FIX or is_waiting:
            return None
        ranged = select([*map(_with_ambiguous_ranges, observables)])
        links = links_of([*ranged.ranges], t, self._start + t)
        ranges = [ranged.ranges[each.channel] for each in links]
        if not (found := _agreement(links, ranges, self._start + t, self._place)):
            self._failed_t, self._failed_count = t, count
            return None
        sky, consensus = found
        self._place, self._start = (
            Place.from_ecef(consensus.position_m),
            self._start + consensus.later_s,
        )
        self._failed_count = 0
        predicted_m = (
            sky.sight(consensus.position_m, consensus.later_s).ranges_m + consensus.clock_m
        )
        excess_m = np.array([each["pseudorange_m"] for each in ranges]) - predicted_m
        whole_m = (predicted_m + within_millisecond(excess_m)).tolist()
        ranged.ranges = {
            link.channel: {**each, "pseudorange_m": range_m, "smoothed_pseudorange_m": range_m}
            for link, each, range_m in zip(links, ranges, whole_m, strict=True)
        }
        return Unwrapped(ranged, self._start + t, self._place)


def _with_ambiguous_ranges(record: Observables) -> Observables:
    def ranged(each: Observed) -> Observed:
        range_m = each["smoothed_pseudorange_m"] or each.get("ambiguous_pseudorange_m")
        return {**each, "pseudorange_m": range_m, "smoothed_pseudorange_m": range_m}

    return record | {"satellites": [*map(ranged, record["satellites"] or ())]}


def _agreement(
    links: Sequence[Link], ranges: Sequence[Observed], time: GpsTime, place: Place
) -> tuple[SkyGeometry, Consensus] | None:
    if len({each.satellite for each in links}) <= Prior(place).unknowns:
        return None
    sources = [Source(e.signal, e.ephemeris, e.group_delay_s) for e in links]
    sky = SkyGeometry(sources, time, place.ecef_m)
    found = dict(enumerate(map(_candidate, ranges)))
    for later_s in TRIAL_TIMES_S.tolist():
        prior = Prior(place, later_s=later_s)
        search = ConsensusSearch(sky, prior, found, np.full(len(found), _LOG_ODDS_OF_A_TRACK))
        if (consensus := search.best(_DRAWS)) and consensus.log_odds > SURE:
            return sky, consensus
    return None


def _candidate(own: Observed) -> Candidates:
    sigma_m, unused = math.hypot(own["smoothed_sigma_m"], _UNMODELLED_M), np.zeros(1)
    return Candidates(
        np.array([own["pseudorange_m"]]),
        np.array([sigma_m]),
        unused,
        0.0,
        np.array([_LOG_ODDS_OF_A_TRACK]),
        unused,
    )
