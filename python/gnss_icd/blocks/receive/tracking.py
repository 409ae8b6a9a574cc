"""The tracking block."""

import contextlib
import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.receive.acquisition import HANDOVER_TAG
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, Block, Ports
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.pmts import Pmt, from_pmt
from gnss_icd.blocks.runtime.radio_tags import QUEUE, QueueLevel
from gnss_icd.blocks.runtime.record_streams import RECORD_ITEM, RECORDS_PER_CALL, as_items
from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.reception.acquisition.handover import aiding_time
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.code_carrier import CodeCarrierMonitor
from gnss_icd.reception.tracking.correlation_shapes import CorrelationShapes
from gnss_icd.reception.tracking.loop_settings import DISCRIMINATORS, LoopSettings
from gnss_icd.reception.tracking.shedding import Shedding, least_useful
from gnss_icd.reception.tracking.stability import StabilityMonitor
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal, leaders

_INTERVALS_S = (0.01, 60.0)
_HANDOVERS = pmt.intern("handovers")
_FIXES = pmt.intern("fixes")
# A fix is acted on this long after its time, and is waited for, so that results repeat.
_FIX_LAG_S = 2.0
_WORK_CALLED_PRODUCE = -2


@dataclass
class _Output:
    """What the block keeps for one signal."""

    signal: Signal
    shapes: CorrelationShapes
    code_carrier: CodeCarrierMonitor
    gives_aiding: bool
    unsent: list[NDArray[Any]] = field(default_factory=list)


class tracking(Block):
    """Tracks every satellite that acquisition hands over, together or each with its own loops.

    `signal` may list several of one band. They then share one pass over the samples, which several
    threads make if the load calls for it.

    In: samples of `sample_type`, and the `handovers` of each acquisition block that reads the same
    samples; or else acquisition's tagged output. Out: a stream for each signal, with a record for
    each code period of each satellite; `measurements` of all of them every `interval_s`, and lock
    `events`. `aiding` is for the acquisition of the same satellites' other signals,
    `correlations` for the displays, and `loops` has each channel's correlations, discriminators,
    NCOs and bandwidths. Nothing is computed for a port that is not connected.

    Vector `tracking` follows the oscillator with all satellites together. Given the PVT sink's
    `fixes`, it shares the antenna's motion too. "auto" is vector, unless the PLL's bandwidth or
    order is set. Bandwidths are noise bandwidths, and the spacing is from early to late. What is
    "auto" or 0 follows the C/N0 or the signal. A "double-delta" `discriminator` resists echoes.

    The PVT sink's `predictions` may come in on `fixes` too. They go on to acquisition's `events`.

    If code and carrier show an inverted spectrum, it says so and corrects the `measurements`. If it
    falls behind the radio source, it gives up the least useful channels and says so.
    """

    def __init__(
        self,
        signal: str | Signal | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        interval_s: float = 1.0,
        sample_type: str = "cf32",
        tracking: str = AUTO,
        pll_bandwidth_hz: Setting = AUTO,
        fll_bandwidth_hz: Setting = AUTO,
        dll_bandwidth_hz: Setting = AUTO,
        pll_order: int | str | None = AUTO,
        spacing_chips: Setting = AUTO,
        discriminator: str = DISCRIMINATORS[0],
        integration_s: Setting = AUTO,
    ) -> None:
        names = [signal] if isinstance(signal, Signal) else signal
        signals = find_signals(names, [tuned_band(sample_rate, center_hz)])
        super().__init__(
            [find_sample_type(sample_type).item],
            [RECORD_ITEM] * len(signals),
            publishes=["measurements", "events", "aiding", "correlations", "loops", "predictions"],
        )
        band = Band.holding(signals, sample_rate, center_hz)
        if not _INTERVALS_S[0] <= interval_s <= _INTERVALS_S[1]:
            raise InputError(
                f"the interval must be {_INTERVALS_S[0]:g} to {_INTERVALS_S[1]:g} s, "
                f"not {interval_s:g}"
            )
        loops = LoopSettings(
            tracking,
            pll_bandwidth_hz,
            fll_bandwidth_hz,
            dll_bandwidth_hz,
            pll_order,
            spacing_chips,
            discriminator,
            integration_s,
        )
        self._channels = Channels(signals, band, len(os.sched_getaffinity(0)), loops, interval_s)
        self._stability = StabilityMonitor()
        first = leaders(signals)
        self._outputs = {
            each.name: _Output(
                each,
                CorrelationShapes(each, band),
                CodeCarrierMonitor(each),
                gives_aiding=first.get(each.system, each) is each,
            )
            for each in signals
        }
        self._sample_rate = band.sample_rate
        self._interval_s = interval_s
        self._measurements = 0
        self._aidings = 0
        self._shedding = Shedding()
        self._inbox, self._fixes = Inbox(self.name()), Inbox(self.name())
        self.message_port_register_in(_FIXES)
        self.set_msg_handler(_FIXES, self._on_fix)
        self.message_port_register_in(_HANDOVERS)
        self.set_msg_handler(_HANDOVERS, self._on_handover)
        # GNU Radio would end this block with acquisition, while samples are still to come.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(SAMPLES_PER_CALL, RECORDS_PER_CALL)

    def stop(self) -> bool:
        self._inbox.open_links.clear()
        self._fixes.open_links.clear()
        return super().stop()

    def _accept_link(self, port: Pmt) -> int:
        return (self._fixes if pmt.eq(port, _FIXES) else self._inbox).accept_link()

    def _finish(self) -> None:
        self._send_loops(math.nextafter(self._channels.t, math.inf))

    def _on_system(self, message: Pmt) -> None:
        pass

    def _on_handover(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._inbox.put(message):
                self._note_arrival("handovers", record)

    def _on_fix(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._fixes.put(message):
                self._note_arrival("fixes", record)

    def _latest_fix_t(self, t: float) -> float:
        """That of the last measurement whose fix is acted on at `t`."""
        return math.floor((t - _FIX_LAG_S) / self._interval_s) * self._interval_s

    def _horizon(self) -> float:
        """No sample is tracked before all the hand-overs and fixes that bear on it have come."""
        t = aiding_time(self._aidings)
        if self._latest_fix_t(t) < max(self._fixes.horizon, self._interval_s):
            t = aiding_time(self._aidings + 1)
        return min(self._inbox.horizon, t - 1 / self._sample_rate)

    def _needs(self) -> int:
        return 0 if any(each.unsent for each in self._outputs.values()) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._needs():
            known = self._horizon() * self._sample_rate - self._channels.sample
            if not (count := round(min(max(known, 0), len(inputs[0])))):
                return self._await_news()
            self._take(inputs[0][:count])
            self.consume(0, count)
            self._announce_to("events", (self._channels.sample + 0.5) / self._sample_rate)
        for port, own in enumerate(self._outputs.values()):
            if own.unsent:
                items = np.concatenate(own.unsent)
                count = min(len(items), len(outputs[port]))
                outputs[port][:count] = items[:count]
                own.unsent = [items[count:]] if count < len(items) else []
                self.produce(port, count)
        return _WORK_CALLED_PRODUCE

    def _take(self, samples: NDArray[Any]) -> None:
        first, level, handovers = self._channels.sample, None, {}
        for tag in self._tags(len(samples)):
            if pmt.eq(tag.key, HANDOVER_TAG):
                record = from_pmt(tag.value)
                handovers[tag.offset - self._items_read, record["signal"], record["prn"]] = record
            elif pmt.eq(tag.key, QUEUE):
                level = QueueLevel.from_tag(tag.value)
        for record in self._inbox.take_before((first + len(samples) - 0.5) / self._sample_rate):
            if record.get("type") == "acquisition" and record.get("signal") in self._outputs:
                offset = round(record["t"] * self._sample_rate) - first
                handovers[max(offset, 0), record["signal"], record["prn"]] = self._caught_up(
                    record, -offset
                )
        done = 0
        for (offset, name, _), record in sorted(handovers.items(), key=lambda each: each[0]):
            if name in self._outputs:
                self._track(samples[done:offset])
                done = offset
                self._channels.start(record, self._outputs[name].signal)
        self._track(samples[done:])
        if level:
            self._shed(level)

    def _caught_up(self, handover: Record, late_samples: int) -> Record:
        """A block that is not ours may send a hand-over for a sample that has passed."""
        if late_samples <= 0:
            return handover
        signal = self._outputs[handover["signal"]].signal
        detection = Detection.from_record(handover).later(signal, late_samples / self._sample_rate)
        return detection.to_record(signal, self._channels.t)

    def _track(self, samples: NDArray[Any]) -> None:
        channels, outputs = self._channels, self._outputs.values()
        is_watched, is_aiding = self._is_heard("correlations"), self._is_heard("aiding")
        channels.keep_loop_states(self._is_heard("loops"))
        while len(samples):
            measure_t = (self._measurements + 1) * self._interval_s
            aiding_t = aiding_time(self._aidings)
            t = min(measure_t, aiding_t, *(each.code_carrier.next_check_t for each in outputs))
            due = round(t * self._sample_rate)
            run, samples = samples[: due - channels.sample], samples[due - channels.sample :]
            records = channels.process(run)
            for own in outputs:
                its = records
                if len(outputs) > 1:
                    its = records.compress(records["signal"] == own.signal.number)
                if len(its):
                    own.unsent.append(as_items(its))
                if is_watched:
                    own.shapes.add(run, its)
            for event in channels.take_events():
                self._publish("events", event)
            if channels.sample == due:
                self._measurements += t == measure_t
                self._aidings += t == aiding_t
                aids = is_aiding and t == aiding_t
                if t == aiding_t:
                    self._look_around(t)
                if t in (measure_t, aiding_t):
                    self._send_loops(t)
                for own in outputs:
                    self._report(own, t, t == measure_t, aids and own.gives_aiding)
                if t == measure_t or aids:
                    self._announce_through(t)

    def _look_around(self, t: float) -> None:
        """Once a second."""
        channels = self._channels
        records = self._fixes.take_before(math.nextafter(self._latest_fix_t(t), math.inf))
        if fixes := [each for each in records if each.get("type") == "fix"]:
            channels.note_fix(fixes[-1])
        # Acquisition keeps step with this block already, so it needs no link to the PVT sink.
        for each in (each for each in records if each.get("type") == "prediction"):
            self._publish("predictions", each | {"t": t})
        measurements = [channels.measure(t, each.signal) for each in self._outputs.values()]
        self._stability.add(measurements, channels.directions)

    def _send_loops(self, t: float) -> None:
        for record in self._channels.take_loop_states(t):
            self._publish("loops", record)

    def _report(self, own: _Output, t: float, measures: bool, aids: bool) -> None:
        checks = t == own.code_carrier.next_check_t
        if not (checks or measures or aids):
            return
        measured = self._channels.measure(t, own.signal, with_history=measures)
        for event in own.code_carrier.check(measured) if checks else ():
            self._publish("events", event)
        if measures:
            band = {
                "interval_s": self._interval_s,
                "allan_deviation": self._stability.allan_deviation,
            }
            self._publish("measurements", own.code_carrier.corrected(measured) | band)
            if self._is_heard("correlations"):
                self._publish("correlations", own.shapes.record(measured))
        if aids:
            self._publish("aiding", measured)
        if measures or aids:
            own.unsent.append(as_items(self._channels.tick(t, own.signal)))

    def _shed(self, level: QueueLevel) -> None:
        channels, outputs = self._channels, self._outputs
        if (excess := self._shedding.excess(channels.t, level.held_s, level.is_behind)) is not None:
            measurements = [channels.measure(signal=each.signal) for each in outputs.values()]
            first = {name for name, each in outputs.items() if each.gives_aiding}
            for name, measured in least_useful(measurements, first, excess):
                self._publish("events", channels.shed(outputs[name].signal, measured))
