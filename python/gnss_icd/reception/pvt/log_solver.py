# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes another receiver's observations through the position engine, many epochs at a time."""

import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from gnss_icd import _kernels
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.observables.smoothing import code_sigma_m
from gnss_icd.reception.pvt.model import SPAN_S, Table, span_start
from gnss_icd.reception.pvt.navigator import Solver
from gnss_icd.reception.pvt.reporter import Batch
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.records import Record

_USUAL_CN0_DBHZ = 45.0
# RINEX 2 lets a receiver give the strength in units of its own, and then it is taken as usual.
_LIKELY_CN0_DBHZ = (10.0, 65.0)

Messages = Callable[[float], Iterable[Record]]
"""Gives those that have come since it was last asked, up to a `t`."""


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
        while done < len(table):
            t, time = all_ts[done], table.times[done]
            for record in self._messages(t) if self._messages else ():
                self.store.add(record)
            seconds = 0.0 if self._messages else span_start(time) + SPAN_S - time
            part = table[done : bisect.bisect_left(all_ts, t + seconds, done + 1)]
            channels = [(signal.name, prn) for signal, prn in part.channels()[0]]
            plan = self._planner.prepare(channels, t, time)
            part = part[: bisect.bisect_left(all_ts, plan.t + plan.seconds, done + 1) - done]
            ts, done = all_ts[done : done + len(part)], done + len(part)
            satellites = len({(signal.system, prn) for signal, prn in part[-1:].channels()[0]})
            self._reporter.diagnosis.note_logged(ts[-1], satellites)
            yield part, self._solve(ts, part.times, part.starts, self._measurements(part))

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

    def _measurements(self, table: ObservationTable) -> Table:
        rows, (channels, places) = table.rows, table.channels()
        measurements = np.zeros(len(rows), _kernels.MEASUREMENT)
        for name in (
            "pseudorange_m",
            "phase_cycles",
            "doppler_hz",
            "slipped",
            "half_cycle_resolved",
        ):
            measurements[name] = rows[name]
        measurements["smoothed_m"] = rows["pseudorange_m"]
        number, (lowest, highest) = self._planner.modeller.number, _LIKELY_CN0_DBHZ
        measurements["link"] = np.take([number((e.name, prn)) for e, prn in channels], places)
        is_likely = (rows["cn0_dbhz"] >= lowest) & (rows["cn0_dbhz"] <= highest)
        measurements["cn0_dbhz"] = cn0_dbhz = np.where(is_likely, rows["cn0_dbhz"], _USUAL_CN0_DBHZ)
        sigmas_m = np.take([code_sigma_m(each, 0) for each in table.signals], rows["signal"])
        measurements["sigma_m"] = sigmas_m * np.exp(cn0_dbhz * (-np.log(10) / 20))
        return measurements
