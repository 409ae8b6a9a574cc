# SPDX-License-Identifier: GPL-3.0-or-later
"""The snapshot receiver."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gnss_icd.blocks.io.snapshot_source import SNAPSHOT_TAG
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.pmts import from_message
from gnss_icd.datatypes import Samples, Values
from gnss_icd.errors import InputError
from gnss_icd.formats.rinex.nav_reader import NavigationPaths, read_navigation
from gnss_icd.navigation.prn_lists import Prns
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.options import takes
from gnss_icd.reception.acquisition.search_settings import (
    LONGEST_SEARCH_S,
    SearchSettings,
)
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.reception.snapshot.baseband import BandSamples
from gnss_icd.reception.snapshot.captures import USUAL_S, Capture, band_and_signals
from gnss_icd.reception.snapshot.receiver import SnapshotReceiver, SnapshotSettings
from gnss_icd.reception.snapshot.smoothing import TrackSmoother
from gnss_icd.records import Fix, Record, is_a, time_of
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import ALL
from gnss_icd.signals.description import Signal


@dataclass
class _Filling:
    start: GpsTime
    band: Band
    signals: Sequence[Signal]
    missing: int
    pieces: list[Samples] = field(default_factory=list)


class snapshot_receiver(Block):
    @takes(SnapshotSettings, SolverSettings, SearchSettings)
    def __init__(
        self,
        signals: str = ALL,
        sample_rate: float = 4e6,
        *,
        nav: NavigationPaths = "",
        center_hz: float | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
        duration_s: float = USUAL_S,
        interval_s: float = 1.0,
        prns: Prns = None,
        **options: Any,
    ) -> None:
        """Finds a position from each snapshot of a few milliseconds, without tracking.

        In: samples. Out: `fixes`, and on `records` also the events, with a summary at the end.

        From the snapshot source it takes each snapshot with its own time and band. From any other
        source it takes `duration_s` in every `interval_s`; `start` is then the time of the first
        sample within ten minutes, or if it is empty the computer's clock is.

        `nav` gives the orbits. `position` must be within about 70 km; without one, the time must be
        within a minute. `smooth` holds back up to 260 fixes.
        """
        super().__init__([np.complex64], publishes=["fixes", "records"])
        if not Capture.LEAST_S <= duration_s <= LONGEST_SEARCH_S:
            raise InputError(
                f"the duration must be {Capture.LEAST_S:g} to {LONGEST_SEARCH_S:g} s, "
                f"not {duration_s:g}"
            )
        if not duration_s <= interval_s < math.inf:
            raise InputError(f"the interval must be at least the duration, not {interval_s:g} s")
        if not nav:
            raise InputError("a snapshot needs the orbits: give a RINEX navigation file as nav")
        self._band_of = functools.cache(functools.partial(band_and_signals, signals))
        self._band, self._signals = self._band_of(sample_rate, center_hz, False)
        assistance = Assistance(read_navigation(nav).with_ephemerides(), None, position, start)
        assistance.check_start()
        self._receiver = SnapshotReceiver(assistance, prns, options)
        self._smoother = TrackSmoother() if SnapshotSettings.of(options).smooth else None
        self._start, self._duration_s, self._interval_s = assistance.start, duration_s, interval_s
        self._next_sample: float = 0
        """Where the next snapshot begins. It is infinite once a tag has come."""
        self._filling: _Filling | None = None

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        samples, first = inputs[0], self._items_read
        tags = self._tags(len(samples), SNAPSHOT_TAG)
        if tags and tags[0].offset == first:
            self._next_sample = math.inf
            self._take_snapshot()
            self._begin_tagged(from_message(tags[0].value) or {})
        elif first == self._next_sample:
            self._take_snapshot()
            self._begin_timed(first)
        ends = [each.offset for each in tags if each.offset > first]
        count = int(min(*ends, self._next_sample, first + len(samples))) - first
        if filling := self._filling:
            filling.pieces.append(samples[: min(count, filling.missing)].copy())
            filling.missing -= len(filling.pieces[-1])
            if not filling.missing:
                self._take_snapshot()
        self.consume(0, count)
        return 0

    def _begin_timed(self, sample: int) -> None:
        rate = self._band.sample_rate
        start = self._start + sample / rate if self._start else GpsTime.now()
        self._filling = _Filling(start, self._band, self._signals, round(self._duration_s * rate))
        self._next_sample = sample + round(self._interval_s * rate)

    def _begin_tagged(self, tag: Values) -> None:
        if "damage" in tag:
            self._report(self._receiver.skip(str(tag["damage"])))
            return
        if not {"start", "samples"} <= tag.keys():
            raise InputError(
                'a "gnss_snapshot" tag must be a dictionary with "start" and "samples"'
            )
        band, signals = self._band_of(
            tag.get("sample_rate", self._band.sample_rate),
            tag.get("center_hz", self._band.center_hz),
            bool(tag.get("real")),
        )
        count = max(min(int(tag["samples"]), round(LONGEST_SEARCH_S * band.sample_rate)), 0)
        self._filling = _Filling(
            GpsTime.from_seconds(parse_time(tag["start"])), band, signals, count
        )

    def _take_snapshot(self) -> None:
        filling, self._filling = self._filling, None
        if filling:
            taken = BandSamples(filling.band, filling.signals, np.concatenate(filling.pieces))
            if len(taken.samples) < round(Capture.LEAST_S * taken.band.sample_rate):
                self._report(self._receiver.skip(f"it has only {len(taken.samples)} samples"))
            else:
                self._report(self._receiver.receive(Capture.of(filling.start, taken)))

    def _report(self, records: list[Record]) -> None:
        self._send(self._smoother.add(records) if self._smoother else [records])

    def _send(self, batches: Sequence[list[Record]]) -> None:
        for records in batches:
            for each in records:
                self._publish("records", each)
                if is_a(each, Fix):
                    self._publish("fixes", each)
            self._announce_through(time_of(records[-1]) or 0.0)

    def _finish(self) -> None:
        self._take_snapshot()
        self._send(self._smoother.finish() if self._smoother else [])
        self._publish("records", self._receiver.summary())
