# SPDX-License-Identifier: GPL-3.0-or-later
"""Tracks the signals of one band, and reports on them at fixed times."""

import itertools
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import BREAK_LATENCY_S, RECORD
from gnss_icd.reception.acquisition.handover import aiding_time
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.outlet import Outlet
from gnss_icd.reception.record_queue import RecordQueue
from gnss_icd.reception.spoofing.peak_watch import PeakWatch
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.code_carrier import CodeCarrierMonitor
from gnss_icd.reception.tracking.correlation_shapes import CorrelationShapes
from gnss_icd.reception.tracking.epochs import Epochs
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.tracking.shedding import Shedding, least_useful
from gnss_icd.reception.tracking.stability import StabilityMonitor
from gnss_icd.records import (
    AcquisitionRecord,
    Break,
    Fix,
    InputKeys,
    Prediction,
    is_a,
    of_type,
)
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal, leaders, search_cost, searched_alone

# A fix is applied this long after its time, and tracking waits for it, so that results are
# repeatable.
_FIX_LAG_S = 2.0
_CLEARED_AFTER_S = BREAK_LATENCY_S + 0.02
# A tick makes each later stage work through all satellites, so fast epochs share one.
_LEAST_TICK_S = 0.095
# numpy joins whole items much faster than their fields.
_ITEM = np.dtype(f"V{RECORD.itemsize}")


@dataclass
class _Output:
    """What is kept for one signal."""

    signal: Signal
    shapes: CorrelationShapes
    code_carrier: CodeCarrierMonitor
    gives_aiding: bool
    peaks: PeakWatch | None
    unsent: list[NDArray[Any]] = field(default_factory=list)

    def take_unsent(self) -> NDArray[Any]:
        parts, self.unsent = [each.view(_ITEM) for each in self.unsent], []
        records: NDArray[Any] = np.concatenate([np.empty(0, _ITEM), *parts]).view(RECORD)
        return records


class BandTracking:
    """Publishes on the message ports of the tracking block."""

    def __init__(
        self,
        signals: Sequence[Signal],
        band: Band,
        settings: TrackingSettings,
        handovers: RecordQueue,
        fixes: RecordQueue,
    ) -> None:
        self._channels = Channels(signals, band, len(os.sched_getaffinity(0)), settings)
        self._stability = StabilityMonitor()
        first, alone = leaders(signals), searched_alone(signals)
        main = min(alone, key=search_cost, default=None)
        self._outputs = {
            each.name: _Output(
                each,
                CorrelationShapes(each, band),
                CodeCarrierMonitor(each),
                gives_aiding=first.get(each.system, each) is each,
                peaks=PeakWatch(each, self._channels.tracked_band, each is main)
                if each in alone
                else None,
            )
            for each in signals
        }
        self._sample_rate, self._center_hz = band.sample_rate, band.center_hz
        self._interval_s = settings.interval_s
        self._epochs = Epochs(settings.interval_s, settings.epochs == "aligned")
        self._host_start_s: float | None = None
        """The host's time of sample 0, by the latest samples of a radio."""
        self._aidings = 0
        self._ticked_t = -math.inf
        self._cleared_t = math.inf
        """By this time, any break before the last measurement has been found."""
        self.is_awaited = False
        """Whether an acquisition waits at the aiding times, even if not for the port "aiding"."""
        self._shedding = Shedding()
        self._handovers, self._fixes = handovers, fixes

    @property
    def events_horizon(self) -> float:
        """Every event from before this time has been published."""
        return (self._channels.sample + 0.5) / self._sample_rate

    def may_take(self, count: int) -> int:
        """How many of the samples the hand-overs and fixes received so far cover."""
        t = aiding_time(self._aidings)
        if self._latest_fix_t(t) < max(self._fixes.horizon, self._interval_s):
            t = aiding_time(self._aidings + 1)
        horizon = min(self._handovers.horizon, t - 1 / self._sample_rate)
        return round(min(max(horizon * self._sample_rate - self._channels.sample, 0), count))

    def process(self, samples: NDArray[Any], outlet: Outlet) -> list[NDArray[Any]]:
        """Returns each signal's stream records."""
        first, handovers = self._channels.sample, {}
        for record in self._handovers.take_before((first + len(samples) - 0.5) / self._sample_rate):
            if is_a(record, AcquisitionRecord) and record.get("signal") in self._outputs:
                offset = round(record["t"] * self._sample_rate) - first
                key = max(offset, 0), record["signal"], record["prn"]
                handovers[key] = self._caught_up(record, -offset)
        done = 0
        for (offset, name, _), record in sorted(handovers.items(), key=lambda each: each[0]):
            self._track(samples[done:offset], outlet)
            done = offset
            self._channels.start(record, self._outputs[name].signal)
        self._track(samples[done:], outlet)
        # Each note wakes every subscriber, so only the last tick gets one.
        if math.isfinite(self._ticked_t):
            outlet.announce_through(self._ticked_t)
        return [each.take_unsent() for each in self._outputs.values()]

    def note_host_time(self, ahead: int, host_time_s: float) -> None:
        """Of the sample that lies so far ahead of the next."""
        self._host_start_s = host_time_s - (self._channels.sample + ahead) / self._sample_rate

    def finish(self, outlet: Outlet) -> None:
        self._send_loops(math.nextafter(self._channels.t, math.inf), outlet)

    def note_queue(self, share: float) -> None:
        """How full a radio's queue is."""
        for each in self._outputs.values():
            if each.peaks:
                each.peaks.queue_share = share

    def shed(self, held_s: float, is_behind: bool, outlet: Outlet) -> None:
        """Gives up the least useful channels if a radio's queue calls for it."""
        channels, outputs = self._channels, self._outputs
        if (excess := self._shedding.excess(channels.t, held_s, is_behind)) is not None:
            measurements = [channels.measure(signal=each.signal) for each in outputs.values()]
            first = {name for name, each in outputs.items() if each.gives_aiding}
            for name, measured in least_useful(measurements, first, excess):
                outlet.publish("events", channels.shed(outputs[name].signal, measured))

    def _latest_fix_t(self, t: float) -> float:
        """The time of the last measurement whose fix is applied at `t`."""
        return self._epochs.last_until(t - _FIX_LAG_S)

    def _caught_up(self, handover: AcquisitionRecord, late_samples: int) -> AcquisitionRecord:
        """A user's block may send a hand-over for a sample that has passed."""
        if late_samples <= 0:
            return handover
        signal = self._outputs[handover["signal"]].signal
        detection = Detection.from_record(handover).later(signal, late_samples / self._sample_rate)
        return detection.to_record(signal, self._channels.t)

    def _track(self, samples: NDArray[Any], outlet: Outlet) -> None:
        channels, outputs = self._channels, self._outputs.values()
        is_watched, is_aiding = outlet.is_heard("correlations"), outlet.is_heard("aiding")
        channels.keep_loop_states(outlet.is_heard("loops"))
        watches = [each.peaks for each in outputs if each.peaks]
        while len(samples):
            measure_t = self._epochs.next_t
            aiding_t = aiding_time(self._aidings)
            checks_t = (each.code_carrier.next_check_t for each in outputs)
            looks_t = (each.next_t for each in watches)
            t = min(measure_t, aiding_t, self._cleared_t, *checks_t, *looks_t)
            due = round(t * self._sample_rate)
            run, samples = samples[: due - channels.sample], samples[due - channels.sample :]
            records = channels.process(run)
            for own in outputs:
                its = records
                if len(outputs) > 1:
                    its = records.compress(records["signal"] == own.signal.number)
                if len(its):
                    own.unsent.append(its)
                if own.peaks:
                    own.peaks.add(channels.tracked_samples, its)
                if is_watched:
                    own.shapes.add(run, its)
            for event in channels.take_events():
                outlet.publish("events", event)
            for break_t, own in itertools.product(channels.take_breaks(), outputs):
                outlet.publish("measurements", _break_record(break_t, own.signal))
            if channels.sample == due:
                if t == measure_t:
                    self._epochs.advance()
                self._aidings += t == aiding_t
                aids = is_aiding and t == aiding_t
                if t == aiding_t:
                    self._take_fixes(t, outlet)
                if t in (measure_t, aiding_t):
                    self._send_loops(t, outlet)
                for own in outputs:
                    self._report(own, t, t == measure_t, aids and own.gives_aiding, outlet)
                is_due = t == measure_t and t > self._ticked_t + _LEAST_TICK_S
                if is_due or t == self._cleared_t or aids or (t == aiding_t and self.is_awaited):
                    self._tick(t, t == measure_t)

    def _tick(self, t: float, measured: bool) -> None:
        """It also tells how far breaks have been checked, which the observables wait for."""
        for own in self._outputs.values():
            own.unsent.append(self._channels.tick(t, own.signal))
        self._ticked_t = t
        if measured and self._interval_s > _CLEARED_AFTER_S:
            self._cleared_t = t + _CLEARED_AFTER_S
        elif t == self._cleared_t:
            self._cleared_t = math.inf

    def _take_fixes(self, t: float, outlet: Outlet) -> None:
        """Applies the fixes that are due, and once a second measures the oscillator's stability."""
        channels = self._channels
        records = self._fixes.take_through(latest_t := self._latest_fix_t(t))
        self._epochs.forget_before(latest_t)
        if fixes := of_type(records, Fix):
            channels.note_fix(fixes[-1])
            self._epochs.steer(fixes[-1], t)
        # Acquisition keeps step with tracking already, so it needs no link to the PVT sink.
        for each in of_type(records, Prediction):
            outlet.publish("predictions", each | {"t": t})
        measurements = [channels.measure(t, each.signal) for each in self._outputs.values()]
        self._stability.add(measurements, channels.directions)

    def _send_loops(self, t: float, outlet: Outlet) -> None:
        for record in self._channels.take_loop_states(t):
            outlet.publish("loops", record)

    def _report(self, own: _Output, t: float, measures: bool, aids: bool, outlet: Outlet) -> None:
        checks = t == own.code_carrier.next_check_t
        if own.peaks and t == own.peaks.next_t:
            own.peaks.step(
                self._channels.measure(t, own.signal)["satellites"], self._channels.lag_s(t)
            )
        if not (checks or measures or aids):
            return
        measured = self._channels.measure(t, own.signal, with_history=measures)
        for event in own.code_carrier.check(measured) if checks else ():
            outlet.publish("events", event)
        if measures:
            band: InputKeys = {
                "center_hz": self._center_hz,
                "interval_s": self._interval_s,
                "allan_deviation": self._stability.allan_deviation,
            }
            if own.peaks and (found := own.peaks.take_result()):
                band["second_peaks"] = found
            if self._host_start_s is not None:
                band["host_time_s"] = self._host_start_s + t
            outlet.publish("measurements", {**own.code_carrier.corrected(measured), **band})
            if outlet.is_heard("correlations") and (shapes := own.shapes.record(measured)):
                outlet.publish("correlations", shapes)
        if aids:
            outlet.publish("aiding", measured)


def _break_record(break_t: float, signal: Signal) -> Break:
    t = break_t + BREAK_LATENCY_S
    return {"type": "break", "t": t, "signal": signal.name, "break_t": break_t, "satellites": []}
