"""Sorts a stream of symbol records into runs of consecutive symbols of one satellite."""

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
        self._step = signal.periods_per_symbol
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
        records, self._held = np.concatenate(self._held), []
        self.last_t = float(records["t"].max())
        prns, tracks, periods = (records[key] for key in ("prn", "track", "period"))
        for prn in np.unique(prns[prns != 0]).tolist():
            own = np.flatnonzero(prns == prn)
            gaps = (np.diff(tracks[own]) != 0) | (np.diff(periods[own]) != self._step)
            for run in np.split(own, np.flatnonzero(gaps) + 1):
                track, first, last = map(int, (tracks[run[0]], periods[run[0]], periods[run[-1]]))
                follows_on = self.next_symbols.get(prn) == (track, first)
                self.next_symbols[prn] = track, last + self._step
                yield Run(prn, track, records[run], follows_on)
