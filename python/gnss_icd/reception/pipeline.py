"""The whole receiver for one band, on one thread and without GNU Radio.

It wires the same stages as the receiver block does. They run in turn over each piece of the input,
which meets every rule under "Results do not depend on timing" in docs/architecture.md.
"""

import collections
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Record
from gnss_icd.formats.samples.sample_types import CF32, CI16
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.acquisition.handover import aiding_time
from gnss_icd.reception.acquisition.rounds import FEEDBACK_LAG, SearchRounds
from gnss_icd.reception.decoding.signal_decoder import SignalDecoder
from gnss_icd.reception.decoding.week_corrector import WeekCorrector
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.observables.ranging import Ranging
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.positioning import Positioning
from gnss_icd.reception.record_queue import RecordQueue
from gnss_icd.reception.tracking.band_tracking import BandTracking
from gnss_icd.reception.tracking.loop_settings import LoopSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal, leaders, search_cost

Queues = tuple[RecordQueue, RecordQueue, RecordQueue]
NewSearch = Callable[[Signal, Queues], SearchRounds]


class Pipeline:
    def __init__(
        self,
        signals: Sequence[Signal],
        band: Band,
        search: NewSearch | Sequence[Record],
        loops: LoopSettings,
        positioning: Positioning,
        interval_s: float,
        date: str | DateHint | None,
    ) -> None:
        """`search` makes each signal's search, or else is the hand-overs that stand in for it."""
        self._sample_rate, self._positioning = band.sample_rate, positioning
        self._conditioning, self._ranging = Conditioning(band.sample_rate), Ranging()
        self._handovers, self._fixes, self._records = RecordQueue(), RecordQueue(), RecordQueue()
        self._to_ranging, self._to_positioning = RecordQueue(), RecordQueue()
        self._tracking = BandTracking(
            signals, band, interval_s, loops, self._handovers, self._fixes
        )
        self._decoders = {each: SignalDecoder(each, date) for each in signals}
        self._aiding: dict[str, list[RecordQueue]] = collections.defaultdict(list)
        """By the name of the leading signal, the queues of the searches that it aids."""
        self._events: list[RecordQueue] = []
        self._searches: list[tuple[SearchRounds, list[RecordQueue]]] = []
        """Each with the queues that take its hand-overs."""
        if callable(search):
            self._add_searches(signals, search)
        else:
            self._handovers.add(search)
        self.loops: list[Record] = []
        self.observables: list[Record] = []
        self.periods: list[NDArray[Any]] = []
        """Tracking's stream records."""

    def run(self, read: Callable[[int, int], NDArray[Any]], length: int) -> list[Record]:
        """Returns the receiver block's records. `read` gives the samples between two indices."""
        conditioned = np.empty(FEEDBACK_LAG, (CF32 if read(0, 0).ndim == 1 else CI16).item)
        for piece in itertools.starmap(read, self._pieces(length)):
            self._conditioning.process(piece, conditioned[: len(piece)])
            self._records.add(self._conditioning.take_events())
            self._receive(conditioned[: len(piece)])
        self._tracking.finish(self._tracking_outlet)
        for signal, decoder in self._decoders.items():
            self._take_messages(signal, decoder.finish())
        self._solve(math.inf)
        self._positioning.finish(self._positioning_outlet)
        weeks = WeekCorrector()
        return [e for own in self._records.take_before(math.inf) for e in weeks.correct(own)]

    def _add_searches(self, signals: Sequence[Signal], new_search: NewSearch) -> None:
        """The cheapest come first, since their results narrow the others."""
        first, earlier = leaders(signals), list[list[RecordQueue]]()
        for signal in dict.fromkeys([*sorted(first.values(), key=search_cost), *signals]):
            events, aiding, others = RecordQueue(), RecordQueue(), RecordQueue()
            self._events.append(events)
            search = new_search(signal, (events, aiding, others))
            self._searches.append((search, takers := [self._handovers]))
            if (leader := first.get(signal.system, signal)) is signal:
                for each in earlier:
                    each.append(others)
                earlier.append(takers)
            else:
                search.become_aided()
                self._aiding[leader.name].append(aiding)

    def _pieces(self, length: int) -> Iterator[tuple[int, int]]:
        """One ends wherever tracking gives aiding or takes a fix."""
        first = aidings = 0
        while first < length:
            due = round(aiding_time(aidings) * self._sample_rate)
            end = min(first + FEEDBACK_LAG // 2, due, length)
            yield first, end
            first, aidings = end, aidings + (end == due)

    def _receive(self, samples: NDArray[Any]) -> None:
        for search, takers in self._searches:
            ports = {"acquisitions": [self._records], "handovers": takers}
            search.process(samples, _outlet_to(ports))
        streams = self._tracking.process(samples, self._tracking_outlet)
        for (signal, decoder), periods in zip(self._decoders.items(), streams, strict=True):
            self.periods.append(periods)
            self._take_messages(signal, decoder.process(periods))
        self._solve(min(each.reached_t for each in self._decoders.values()))

    def _take_messages(self, signal: Signal, messages: Sequence[Record]) -> None:
        queues = self._to_ranging, self._to_positioning, self._records
        for queue in (*queues, *self._aiding.get(signal.name, ())):
            queue.add(messages)

    def _solve(self, through_t: float) -> None:
        horizon = math.nextafter(through_t, math.inf)
        observables = list(self._ranging.process(self._to_ranging.take_before(horizon), horizon))
        self.observables += observables
        self._to_positioning.add(observables)
        if records := self._to_positioning.take_before(min(horizon, self._ranging.held_t)):
            self._positioning.process(records, self._positioning_outlet)

    @property
    def _tracking_outlet(self) -> Outlet:
        queues = _outlet_to(
            {
                "measurements": [self._to_ranging],
                "events": [self._records, *self._events],
                "predictions": self._events,
            }
        )

        def publish(port: str, record: Record) -> None:
            if port == "loops":
                self.loops.append(record)
            elif port == "aiding":
                for queue in self._aiding.get(record["signal"], ()):
                    queue.add([record])
            else:
                queues.publish(port, record)

        heard = {"loops": True, "aiding": bool(self._aiding)}
        return Outlet(publish, lambda port: heard.get(port, False), lambda t: None)

    @property
    def _positioning_outlet(self) -> Outlet:
        ports = {"fixes": [self._records, self._fixes], "events": [self._records]}
        return _outlet_to(ports | {"predictions": [self._fixes]})


def _outlet_to(ports: Mapping[str, Sequence[RecordQueue]]) -> Outlet:
    def publish(port: str, record: Record) -> None:
        for queue in ports[port]:
            queue.add([record])

    return Outlet(publish, lambda port: bool(ports.get(port)), lambda t: None)
