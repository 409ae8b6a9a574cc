# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes another receiver's observations through the position engine, many epochs at a time."""

import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from gnss_icd import _kernels
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.navigation.orbits.arcs import SPAN_S, span_start
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.logged import measurements_of
from gnss_icd.reception.pvt.reporter import Batch
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.pvt.solver import Solver
from gnss_icd.records import Record

Messages = Callable[[float], Iterable[Record]]
"""Gives those that have come since it was last asked, up to a `t`."""

# In a longer time, many satellites would be modelled before they rise or after they set.
_SPANS_IN_A_PLAN = 6


class LogSolver(Solver):
    """`t` counts from the first epoch."""

    def __init__(
        self,
        settings: PvtSettings,
        assistance: Assistance,
        messages: Messages | None = None,
        is_detailed: bool = True,
        is_smoothing: bool = False,
    ) -> None:
        super().__init__(settings, assistance, True, is_detailed, is_smoothing)
        self._messages = messages
        self._first: GpsTime | None = None

    def solve(self, table: ObservationTable) -> Iterator[tuple[ObservationTable, Batch]]:
        """Each part of the table, with what was solved of it."""
        self._first = first = self._first or table.times[0]
        all_ts, done = [each - first for each in table.times], 0
        found, places = table.channels()
        channels = [(signal.name, prn) for signal, prn in found]
        measurements, starts = measurements_of(table, places), table.starts.tolist()
        while done < len(table):
            t, time = all_ts[done], table.times[done]
            news: list[Record] = []
            for record in self._messages(t) if self._messages else ():
                news += [record, *self._store(record)]
            is_stepped = self._messages or (self.base and self.base.source.is_live)
            spans = 1 if is_stepped or self.products else _SPANS_IN_A_PLAN
            seconds = 0.0 if is_stepped else span_start(time) + spans * SPAN_S - time
            end = bisect.bisect_left(all_ts, t + seconds, done + 1)
            # In the order of their coming, so that their numbers do not depend on the look-ahead.
            seen = dict.fromkeys(places[starts[done] : starts[end]].tolist())
            plan = self._planner.prepare([channels[n] for n in seen], t, time, spans)
            end = bisect.bisect_left(all_ts, plan.t + plan.seconds, done + 1, end)
            part, ts = table[done:end], all_ts[done:end]
            own = measurements[starts[done] : starts[end]]
            # Until here, "link" was an index into `channels`. The engine has its own numbers.
            own["link"] = np.take([*map(self._planner.modeller.known, channels)], own["link"])
            last = (found[n] for n in places[starts[end - 1] : starts[end]].tolist())
            self._reporter.diagnosis.note_logged(ts[-1], len({(e.system, prn) for e, prn in last}))
            batch, done = self._solve(ts, part.times, part.starts, own), end
            batch.news = news
            yield part, batch

    def smooth(self, batches: Sequence[Batch]) -> None:
        """They are all that have been solved."""
        fixed = [each.solutions["failure"] == 0 for each in batches]
        fixes = [each.solutions[own] for each, own in zip(batches, fixed, strict=True)]
        smoothed = self._engine.smooth(np.concatenate(fixes).astype(_kernels.SOLUTION))
        parts = np.split(smoothed, np.cumsum([*map(len, fixes)])[:-1])
        for each, own, part in zip(batches, fixed, parts, strict=True):
            each.solutions[own], each.is_smoothed = part, True

    def records(self, batch: Batch) -> list[Record]:
        return self._reporter.records(batch)
