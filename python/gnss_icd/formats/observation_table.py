# SPDX-License-Identifier: GPL-3.0-or-later
"""Many epochs of another receiver's observations, as arrays."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.formats.observations import Marker, Observation, ObservationEpoch
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal

ROW = np.dtype(
    [
        ("signal", np.int32),
        ("prn", np.int32),
        ("pseudorange_m", float),
        ("phase_cycles", float),
        ("doppler_hz", float),
        ("cn0_dbhz", float),
        ("slipped", bool),
        ("half_cycle_resolved", bool),
        ("channel", float),
    ],
    align=True,
)
"""An Observation, with its signal's place in the table's list, and with NaN for None."""


@dataclass(frozen=True)
class ObservationTable:
    signals: Sequence[Signal]
    """Those that the file may hold."""
    times: list[GpsTime]
    starts: NDArray[np.int64]
    """The first row of each epoch, and the end."""
    rows: NDArray[Any]
    marker: Marker | None = None

    @classmethod
    def of(
        cls,
        epochs: Sequence[ObservationEpoch],
        signals: Sequence[Signal],
        marker: Marker | None = None,
    ) -> "ObservationTable":
        places = {signal.name: n for n, signal in enumerate(signals)}
        rows = [
            (places[each.signal.name], *each[1:]) for epoch in epochs for each in epoch.observations
        ]
        starts = np.cumsum([0, *(len(each.observations) for each in epochs)])
        return cls(signals, [each.time for each in epochs], starts, np.array(rows, ROW), marker)

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, epochs: slice) -> "ObservationTable":
        first, end, _ = epochs.indices(len(self))
        starts = self.starts[first : max(first, end) + 1]
        rows = self.rows[starts[0] : starts[-1]]
        return ObservationTable(
            self.signals, self.times[epochs], starts - starts[0], rows, self.marker
        )

    def __add__(self, later: "ObservationTable") -> "ObservationTable":
        starts = np.concatenate((self.starts[:-1], later.starts + len(self.rows)))
        rows = np.concatenate((self.rows, later.rows))
        return ObservationTable(later.signals, self.times + later.times, starts, rows, later.marker)

    def channels(self) -> tuple[list[tuple[Signal, int]], NDArray[np.intp]]:
        """The signals and PRNs that occur, and each row's place among them."""
        codes = self.rows["signal"] * 1024 + self.rows["prn"]
        occurs = np.bincount(codes) > 0
        found = [divmod(each, 1024) for each in np.flatnonzero(occurs).tolist()]
        return [(self.signals[n], prn) for n, prn in found], (occurs.cumsum() - 1)[codes]

    def epochs(self) -> Iterator[ObservationEpoch]:
        for time, (first, end) in zip(self.times, itertools.pairwise(self.starts), strict=True):
            observations = []
            for signal, prn, range_m, *values, slipped, resolved, channel in self.rows[
                first:end
            ].tolist():
                phase, doppler_hz, cn0_dbhz = (None if math.isnan(e) else e for e in values)
                own = None if math.isnan(channel) else int(channel)
                # Without its frequency channel a phase has no wavelength.
                phase = None if self.signals[signal].channels and own is None else phase
                measured = range_m, phase, doppler_hz, cn0_dbhz, slipped, resolved, own
                observations.append(Observation(self.signals[signal], prn, *measured))
            yield ObservationEpoch(time, observations)
