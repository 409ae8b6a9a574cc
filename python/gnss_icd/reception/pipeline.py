# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole receiver for one band, on one thread and without GNU Radio.

Its stages run in turn over each piece of the input, which meets every rule under "Results do not
depend on timing" in docs/architecture.md.
"""

import collections
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from gnss_icd.formats.samples.sample_types import CF32, CI16
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.acquisition.handover import aiding_time
from gnss_icd.reception.acquisition.rounds import FEEDBACK_LAG, SearchRounds
from gnss_icd.reception.acquisition.search_settings import AcquisitionSettings
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.signal_decoder import SignalDecoder
from gnss_icd.reception.decoding.week_corrector import WeekCorrector
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.observables.ranging import Ranging
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.positioning import Positioning
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.record_queue import RecordQueue
from gnss_icd.reception.tracking.band_tracking import BandTracking
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.wiring import MERGE, OBSERVABLES, PVT, Stage, edges, output
from gnss_icd.records import Record
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal, leaders, search_cost

_TRACKING = Stage("tracking", 0)


class Pipeline:
    def __init__(
        self,
        prns: Mapping[Signal, Sequence[int]],
        band: Band,
        assistance: Assistance,
        date: str | DateHint | None,
        options: Mapping[str, Any],
        handovers: Sequence[Record] | None,
    ) -> None:
        """`options` are the receiver's. If there are `handovers`, they stand in for the search."""
        signals, self._sample_rate = [*prns], band.sample_rate
        self._queues: dict[tuple[Stage, str], RecordQueue] = {}
        self._conditioning, self._ranging = Conditioning(band.sample_rate), Ranging()
        self._positioning = Positioning(PvtSettings.of(options), assistance, options.get("state"))
        queues = self._queue(_TRACKING, "handovers"), self._queue(_TRACKING, "fixes")
        self._tracking = BandTracking(signals, band, TrackingSettings.of(options), *queues)
        queues[0].add(handovers or ())
        self._decoders = {each: SignalDecoder(each, date) for each in signals}
        self._searches: dict[Stage, SearchRounds] = {}
        # The cheapest come first, since their results narrow the others.
        in_turn = dict.fromkeys([*sorted(leaders(signals).values(), key=search_cost), *signals])
        for signal in in_turn if handovers is None else ():
            stage, settings = Stage("acquisition", signal), AcquisitionSettings.of(options)
            inputs = (self._queue(stage, port) for port in SearchRounds.INPUTS)
            self._searches[stage] = SearchRounds(
                signal, band, prns[signal], settings, assistance, *inputs
            )
        # These stages keep the records of all their ports in one order.
        for stage in (OBSERVABLES, PVT, MERGE, output("observables"), output("loops")):
            self._queue(stage)
        self._subscribers: dict[tuple[Stage, str], list[RecordQueue]] = collections.defaultdict(
            list
        )
        for source, port, target, target_port in edges([signals]):
            if queue := self._queues.get((target, target_port)) or self._queues.get((target, "")):
                self._subscribers[source, port].append(queue)
                if target_port == "aiding":
                    self._searches[target].become_aided()
                elif target in self._searches and target_port == "handovers":
                    self._searches[target].note_cheaper(cast(Signal, source.of))
        self.periods: list[NDArray[Any]] = []
        """Tracking's stream records."""

    def run(self, read: Callable[[int, int], NDArray[Any]], length: int) -> list[Record]:
        """Returns the receiver block's records. `read` gives the samples between two indices."""
        conditioned = np.empty(FEEDBACK_LAG, (CF32 if read(0, 0).ndim == 1 else CI16).item)
        for piece in itertools.starmap(read, self._pieces(length)):
            self._conditioning.process(piece, conditioned[: len(piece)])
            self._publish(Stage("conditioner", 0), "events", self._conditioning.take_events())
            self._receive(conditioned[: len(piece)])
        self._tracking.finish(self._outlet(_TRACKING))
        for signal, decoder in self._decoders.items():
            self._publish(Stage("parser", signal), "messages", decoder.finish())
        self._solve(math.inf)
        self._positioning.finish(self._outlet(PVT))
        self._positioning.close()
        weeks = WeekCorrector()
        return [e for own in self._queue(MERGE).take_before(math.inf) for e in weeks.correct(own)]

    def take_output(self, port: str) -> list[Record]:
        """Of "observables" or "loops"."""
        return self._queue(output(port)).take_before(math.inf)

    def _pieces(self, length: int) -> Iterator[tuple[int, int]]:
        """A piece ends wherever tracking gives aiding or takes a fix."""
        first = aidings = 0
        while first < length:
            due = round(aiding_time(aidings) * self._sample_rate)
            end = min(first + FEEDBACK_LAG // 2, due, length)
            yield first, end
            first, aidings = end, aidings + (end == due)

    def _receive(self, samples: NDArray[Any]) -> None:
        for stage, search in self._searches.items():
            search.process(samples, self._outlet(stage))
        streams = self._tracking.process(samples, self._outlet(_TRACKING))
        for (signal, decoder), periods in zip(self._decoders.items(), streams, strict=True):
            self.periods.append(periods)
            self._publish(Stage("parser", signal), "messages", decoder.process(periods))
        self._solve(min(each.reader.reached_t for each in self._decoders.values()))

    def _solve(self, through_t: float) -> None:
        horizon = math.nextafter(through_t, math.inf)
        measured = self._queue(OBSERVABLES).take_before(horizon)
        self._publish(OBSERVABLES, "observables", self._ranging.process(measured, horizon))
        if records := self._queue(PVT).take_before(min(horizon, self._ranging.held_t)):
            self._positioning.process(records, self._outlet(PVT))

    def _queue(self, stage: Stage, port: str = "") -> RecordQueue:
        return self._queues.setdefault((stage, port), RecordQueue())

    def _publish(self, stage: Stage, port: str, records: Iterable[Record]) -> None:
        for record, queue in itertools.product(records, self._subscribers[stage, port]):
            queue.add([record])

    def _outlet(self, stage: Stage) -> Outlet:
        return Outlet(
            lambda port, record: self._publish(stage, port, [record]),
            lambda port: bool(self._subscribers[stage, port]),
            lambda t: None,
        )
