# SPDX-License-Identifier: GPL-3.0-or-later
"""Sorts a stream of symbol records into runs of consecutive symbols of one satellite."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.signals.description import Signal

# A tracker that sends no ticks is taken to be out of order by less than this.
_DISORDER_S = 1.0


class Run(NamedTuple):
    prn: int
    track: int
    symbols: NDArray[Any]
    follows_on: bool
    """Whether it continues the satellite's last run without a gap."""


class SymbolRuns:
    """Nothing downstream moves before the next tick, so symbols are gathered until then."""

    def __init__(self, signal: Signal) -> None:
        self._steps = np.full(1 << 16, signal.periods_per_symbol, np.int16)
        """The periods in a symbol, by PRN."""
        if other := signal.other_form:
            self._steps[[*other.prns]] = other.periods_per_symbol
        self._held: list[NDArray[Any]] = []
        self._reached_t = 0.0
        self.last_t = 0.0
        self.next_symbols: dict[int, tuple[int, int]] = {}
        """For each PRN, the track and the period that would follow on."""

    def add(self, records: NDArray[Any]) -> Iterator[tuple[Iterator[Run], float]]:
        """The runs up to each tick, and the time up to which the input is then complete."""
        *ticked, rest = np.split(records, np.flatnonzero(records["prn"] == 0) + 1)
        for part in ticked:
            self._held.append(part)
            self._reached_t = float(part["t"][-1])
            yield self.take(), self._reached_t
        if len(rest):
            self._held.append(rest.copy())
            if (t := float(rest["t"].max()) - _DISORDER_S) > self._reached_t + _DISORDER_S:
                self._reached_t = t
                yield self.take(), t

    def take(self) -> Iterator[Run]:
        """All that is held."""
        if not self._held:
            return
        # numpy copies and joins whole items much faster than their fields.
        kind = self._held[0].dtype
        items, self._held = np.concatenate([e.view(f"V{kind.itemsize}") for e in self._held]), []
        self.last_t = float(items.view(kind)["t"].max())
        records = items[np.argsort(items.view(kind)["prn"], kind="stable")].view(kind)
        prns, tracks, periods = (records[key] for key in ("prn", "track", "period"))
        steps = self._steps[prns]
        gaps = (np.diff(prns) != 0) | (np.diff(tracks) != 0) | (np.diff(periods) != steps[1:])
        for start, end in itertools.pairwise([0, *(np.flatnonzero(gaps) + 1).tolist(), len(prns)]):
            if prn := int(prns[start]):
                track = int(tracks[start])
                follows_on = self.next_symbols.get(prn) == (track, int(periods[start]))
                self.next_symbols[prn] = track, int(periods[end - 1] + steps[start])
                yield Run(prn, track, records[start:end], follows_on)
