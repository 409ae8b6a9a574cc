# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans each round of one signal's search from what is known, and carries it out."""

import collections
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from gnss_icd.datatypes import Samples
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.acquisition.acquirer import Acquirer, Request
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan, is_in_any_sky
from gnss_icd.reception.acquisition.handover import Handover, Hint
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_schedule import Kind, Round, SearchSchedule
from gnss_icd.reception.acquisition.visibility import FixPrediction
from gnss_icd.records import AcquisitionRecord, Event, Prediction, Record, is_a, of_type
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import SIGNALS, Signal

_SWEEP_S = 0.008
_COSTLY_BATCH = 4
_WEAK_SKY_DBHZ = 36.0
_COLLAPSED_DBHZ = 30.0
# A channel that was shed under load is not searched for this long, or the load would return.
_SHED_S = 60.0
# Two inputs may differ in time, and then only a hand-over's Doppler holds. With two oscillators the
# Doppler fails too, and after some rounds the signal gets its own search.
HINTED_SPAN_HZ = 100.0
_MOST_FAILED_HANDOVERS = 3


@dataclass(frozen=True)
class Plan:
    t: float
    samples: int
    round: Round = field(default_factory=dict)
    hints: Sequence[Hint] = ()
    is_recheck: bool = False
    """Whether the hints are an earlier round's detections, too old to hand over unchecked."""

    @property
    def is_empty(self) -> bool:
        return not (self.hints or any(self.round.values()))


class Searcher:
    """`search` may run on another thread, while only `note_event` is called."""

    def __init__(
        self, signal: Signal, band: Band, acquirer: Acquirer, plan: DopplerPlan, prns: Sequence[int]
    ) -> None:
        self._signal, self._acquirer = signal, acquirer
        self._schedule = SearchSchedule(
            plan,
            prns,
            acquirer.is_costly,
            lambda kind, request: acquirer.work(request, self._seconds(kind)),
            signal.is_for_ranging,
        )
        self._may_follow = acquirer.is_costly or not is_in_any_sky(signal)
        self._has_cheaper = False
        self._handover = Handover(signal, band)
        self._failed_handovers = self._hinted_rounds = 0
        """Rounds of hand-overs from another input: since the last success, and in all."""
        self._lock_changes: collections.deque[Event] = collections.deque()
        self._shed: collections.deque[Event] = collections.deque()
        self._shared_events: collections.deque[Event | Prediction] = collections.deque()
        """Predictions, and the locks of other systems' satellites."""
        self._strongest_dbhz = 0.0
        self._handover_times: dict[int, float] = {}

    def note_event(self, event: Record) -> None:
        if is_a(event, Prediction):
            self._shared_events.append(event)
        elif not is_a(event, Event):
            return
        elif event.get("signal") != self._signal.name:
            if self._is_of_another_system(event) and event["kind"] in ("lock_gained", "lock_lost"):
                self._shared_events.append(event)
        elif event["kind"] in ("lock_lost", "coasting_ended", "lock_gained") or (
            event["kind"] == "phase_lock_lost" and event["cn0_dbhz"] < _COLLAPSED_DBHZ
        ):
            self._lock_changes.append(event)
        elif event["kind"] == "channel_shed":
            self._shed.append(event | {"t": event["t"] + _SHED_S})

    def note_cheaper(self, signal: Signal) -> None:
        """That signal is searched first, in the same samples."""
        self._has_cheaper |= is_in_any_sky(signal)

    def note_aiding(self, record: Record) -> None:
        self._handover.add(record)

    def note_handover(self, prn: int, t: float) -> None:
        self._handover_times[prn] = t

    def plan(self, t: float, known_t: float, gives_way: bool) -> Plan:
        """Acts on the events up to `known_t`. A round that `gives_way` only follows the aiding."""
        for events in (self._lock_changes, self._shed):
            while events and events[0]["t"] <= known_t:
                self._act_on(events.popleft())
        while self._shared_events and self._shared_events[0]["t"] <= known_t:
            self._take_in(self._shared_events.popleft())
        hints = [each for each in self._handover.hints(t) if self._schedule.lacks(each.prn)]
        wanted: Round = {}
        is_led = self._has_cheaper or self._handover.is_from_this_input
        self._schedule.follows = self._may_follow and is_led
        if not self._signal.has_long_code and not gives_way:
            is_aided = self._failed_handovers < _MOST_FAILED_HANDOVERS
            wanted = self._schedule.next_round(
                t, self._handover.known_prns(t) if is_aided else set()
            )
            if hints and is_aided and self._handover.is_from_another_input:
                wanted[Kind.DEEP] += self._at_any_delay(hints)
        kinds = [Kind.DEEP if hints else Kind.QUICK, *(kind for kind in wanted if wanted[kind])]
        seconds = max(map(self._seconds, kinds))
        return Plan(t, self._acquirer.samples_for(seconds), wanted, hints)

    def _at_any_delay(self, hints: Sequence[Hint]) -> list[Request]:
        """Once some PRNs are tracked, the rest take turns, as they may not send this signal."""
        self._hinted_rounds += 1
        if self._schedule.tracked_count:
            hints = [hints[self._hinted_rounds % len(hints)]]
        else:
            self._failed_handovers += 1
        dopplers_hz = {each.prn: each.places[0].doppler_hz for each in hints}
        return [
            Request(prn, hz - HINTED_SPAN_HZ, hz + HINTED_SPAN_HZ)
            for prn, hz in dopplers_hz.items()
        ]

    def narrowed(self, plan: Plan, handovers: Sequence[Record]) -> Plan:
        """Narrows the plan's Doppler ranges by other systems' acquisitions in the same samples."""
        if not (
            others := [*filter(self._is_of_another_system, of_type(handovers, AcquisitionRecord))]
        ):
            return plan
        for each in others:
            self._found_other(each)
        quick = self._schedule.narrowed(plan.round.get(Kind.QUICK, ()), plan.t)
        return replace(plan, round=plan.round | {Kind.QUICK: quick})

    def plan_recheck(self, t: float, found: Sequence[Detection]) -> Plan:
        """The code delays of `found` count from `t`."""
        hints = [Hint(each.prn, (each,)) for each in found]
        samples = self._acquirer.samples_for(self._deep_s)
        return Plan(t, samples, hints=hints, is_recheck=True)

    def search(self, plan: Plan, window: Samples, pause: Callable[[], None]) -> list[Detection]:
        """`pause` is called between the batches of a search, and may take its time."""
        acquirer, t = self._acquirer, plan.t
        lengths = {kind: acquirer.samples_for(self._seconds(kind)) for kind in plan.round}
        found = self._note(acquirer.find_hinted(window, plan.hints), t)
        for hint in plan.hints if plan.is_recheck else ():
            if all(hint.prn != each.prn for each in found):
                self._schedule.lost(hint.prn, t, hint.places[0].doppler_hz)
        for kind, requests in plan.round.items():
            wanted = [each for each in requests if all(each.prn != known.prn for known in found)]
            # What one costly batch finds narrows the Dopplers for the next.
            size = _COSTLY_BATCH if acquirer.is_costly else max(len(wanted), 1)
            for first in range(0, len(wanted), size):
                pause()
                batch = wanted[first : first + size]
                if first and kind is Kind.QUICK:
                    batch = self._schedule.narrowed(batch, t, first)
                found += self._note(acquirer.find(window[: lengths[kind]], batch), t)
        hinted_hz = {each.prn: each.places[0].doppler_hz for each in plan.hints}
        if any(abs(e.doppler_hz - hinted_hz.get(e.prn, math.inf)) < HINTED_SPAN_HZ for e in found):
            self._failed_handovers = 0
        return found

    @property
    def _deep_s(self) -> float:
        """Lengthens the deep search if even the strongest satellite is near the detection limit."""
        is_weak_sky = 0 < self._strongest_dbhz < _WEAK_SKY_DBHZ
        return max(self._signal.search_s[1], self._signal.weak_search_s if is_weak_sky else 0)

    def _seconds(self, kind: Kind) -> float:
        quick_s, deep_s = self._signal.search_s
        return {
            Kind.QUICK: quick_s,
            Kind.DEEP: self._deep_s,
            Kind.BRIEF_SWEEP: min(quick_s, _SWEEP_S),
            Kind.DEEP_SWEEP: max(deep_s, self._signal.weak_search_s),
        }[kind]

    def _take_in(self, news: Event | Prediction) -> None:
        if news["type"] == "prediction":
            self._schedule.predicted(FixPrediction(self._signal, news))
        elif news["kind"] == "lock_gained":
            self._found_other(news)
        else:
            self._schedule.lost_other(_name_in(news))

    def _is_of_another_system(self, record: AcquisitionRecord | Event) -> bool:
        other = SIGNALS.get(record.get("signal", ""))
        if other is None or other.name == self._signal.name:
            return False
        return other.system != self._signal.system or self._signal.has_own_satellites

    def _found_other(self, record: AcquisitionRecord | Event) -> None:
        shift = record["doppler_hz"] / SIGNALS[record["signal"]].of(record["prn"]).carrier_hz
        self._schedule.found_other(_name_in(record), shift * self._signal.carrier_hz)

    def _act_on(self, event: Event) -> None:
        # The event may be about a track that has been replaced since.
        if event["t"] > self._handover_times.get(event["prn"], 0.0):
            # A channel that coasts may be drifting off, so its satellite is looked for meanwhile.
            tell = {
                "phase_lock_lost": self._schedule.fading,
                "lock_gained": self._schedule.regained,
            }.get(event["kind"], self._schedule.lost)
            tell(event["prn"], event["t"], event["doppler_hz"])

    def _note(self, found: list[Detection], t: float) -> list[Detection]:
        deep_s = self._deep_s
        for each in found:
            self._schedule.found(each.prn, t, each.doppler_hz)
            self._strongest_dbhz = max(self._strongest_dbhz, each.cn0_dbhz)
        if self._deep_s > deep_s:
            self._schedule.repeat_deep_searches()
        return found


def _name_in(record: AcquisitionRecord | Event) -> str:
    return str(Satellite.of(SIGNALS[record["signal"]].system, record["prn"]))
