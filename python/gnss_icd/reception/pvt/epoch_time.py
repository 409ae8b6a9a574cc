# SPDX-License-Identifier: GPL-3.0-or-later
"""Dates each epoch for the solver, by the state of the receiver's time.

The observables own that state, and nothing here changes it.

    EXACT    the ranges are whole, and the receiver's clock dates them
    COARSE   they are all off by the same unknown time, for which the fix must solve too
    UNKNOWN  there are only code phases, which a hot start can make into coarse ranges
"""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.observables.band_time import TimeState
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.reception.pvt.ranges import Ranged, select_ranges
from gnss_icd.reception.snapshot.hot_start import HotStart, Links
from gnss_icd.records import Observables, Observed


class DatedRanges(NamedTuple):
    state: TimeState
    time: GpsTime
    ranged: Ranged
    rough_place: Place | None = None
    """Where the fit begins, unless the time is exact."""


class EpochTime:
    def __init__(
        self,
        assistance: Assistance,
        store: NavigationStore,
        links: Links,
    ) -> None:
        place, start = assistance.place, assistance.start
        self._hot_start = HotStart(place, start) if place and start else None
        self._store, self._links = store, links
        self._last_place: Place | None = None

    def date(self, observables: Sequence[Observables]) -> DatedRanges | None:
        """None while neither a message nor a hot start gives a time."""
        select = functools.partial(select_ranges, store=self._store)
        if self._hot_start and (hot := self._hot_start.unwrap(observables, select, self._links)):
            return DatedRanges(TimeState.UNKNOWN, hot.time, hot.ranged, hot.place)
        tow, week = observables[-1].get("tow"), observables[-1].get("week")
        if not (time := GpsTime(week, tow or 0.0) if week else self._store.receiver_time(tow)):
            return None
        if self._last_place and (coarse := _with_coarse_ranges(observables)):
            return DatedRanges(TimeState.COARSE, time, select(coarse), self._last_place)
        return DatedRanges(TimeState.EXACT, time, select(observables))

    def note_fix(self, state: TimeState, place: Place) -> None:
        self._last_place = place
        if state is not TimeState.UNKNOWN:
            self._hot_start = None


def _with_coarse_ranges(observables: Sequence[Observables]) -> list[Observables]:
    """The input with the most coarse ranges, with those as its pseudoranges.

    Empty if enough ranges are exact. Two inputs' coarse ranges are off by different times.
    """

    def count(records: Iterable[Observables], key: str) -> int:
        tracked = (each for record in records for each in record["satellites"] or ())
        return len({e["satellite"] for e in tracked if e["code_locked"] and e.get(key) is not None})

    inputs: dict[float | None, list[Observables]] = {}
    for each in observables:
        if each.get("time_state") == TimeState.COARSE.value:
            inputs.setdefault(each.get("center_hz"), []).append(each)
    if not inputs or count(observables, "pseudorange_m") >= ENOUGH_FOR_A_FIX:
        return []

    def ranged(each: Observed) -> Observed:
        range_m = each["rough_pseudorange_m"]
        return each | {"pseudorange_m": range_m, "smoothed_pseudorange_m": range_m}

    best = max(inputs.values(), key=lambda own: count(own, "rough_pseudorange_m"))
    return [each | {"satellites": [*map(ranged, each["satellites"] or ())]} for each in best]
