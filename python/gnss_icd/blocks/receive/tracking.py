"""The tracking block."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.blocks.receive.acquisition import HANDOVER_TAG
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL
from gnss_icd.blocks.runtime.pmts import from_pmt
from gnss_icd.blocks.runtime.record_streams import RecordProducer
from gnss_icd.errors import InputError
from gnss_icd.reception.acquisition.handover import aiding_time
from gnss_icd.reception.tracking.channels import Channels
from gnss_icd.reception.tracking.code_carrier import CodeCarrierMonitor
from gnss_icd.reception.tracking.correlation_shapes import CorrelationShapes
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

_INTERVALS_S = (0.01, 60.0)


class tracking(RecordProducer):
    """Tracks every satellite that acquisition hands over, with an FLL, a PLL and an aided DLL.

    In: the tagged samples from acquisition. Out: a stream record for each code period of each
    satellite, `measurements` of all of them every `interval_s`, and lock `events`. `aiding` is
    for the acquisition of the same satellites' other signals, and `correlations` for the
    displays. Nothing is computed for a port that is not connected.

    If code and carrier show an inverted spectrum, it says so and corrects the `measurements`.
    """

    def __init__(
        self,
        signal: str | Signal = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        interval_s: float = 1.0,
    ) -> None:
        super().__init__(
            np.complex64,
            SAMPLES_PER_CALL,
            publishes=["measurements", "events", "aiding", "correlations"],
        )
        self._signal = find_signal(signal)
        band = Band.holding(self._signal, sample_rate, center_hz)
        if not _INTERVALS_S[0] <= interval_s <= _INTERVALS_S[1]:
            raise InputError(
                f"the interval must be {_INTERVALS_S[0]:g} to {_INTERVALS_S[1]:g} s, "
                f"not {interval_s:g}"
            )
        self._channels = Channels(self._signal, band)
        self._shapes = CorrelationShapes(self._signal, band)
        self._sample_rate = band.sample_rate
        self._interval_s = interval_s
        self._measurements = 0
        self._aidings = 0
        self._code_carrier = CodeCarrierMonitor(self._signal)

    def _convert(self, items: NDArray[Any]) -> Sequence[NDArray[Any]]:
        runs = []
        done = 0
        for tag in self._tags(len(items), HANDOVER_TAG):
            handover = from_pmt(tag.value)
            if handover["signal"] == self._signal.name:
                offset = tag.offset - self._items_read
                runs += self._track(items[done:offset])
                done = offset
                self._channels.start(handover)
        return runs + self._track(items[done:])

    def _track(self, samples: NDArray[Any]) -> list[NDArray[Any]]:
        channels, runs, is_watched = self._channels, [], self._is_heard("correlations")
        while len(samples):
            measure_t = (self._measurements + 1) * self._interval_s
            aiding_t = aiding_time(self._aidings) if self._is_heard("aiding") else math.inf
            check_t = self._code_carrier.next_check_t
            t = min(measure_t, aiding_t, check_t)
            due = round(t * self._sample_rate)
            run, samples = samples[: due - channels.sample], samples[due - channels.sample :]
            runs.append(channels.process(run))
            if is_watched:
                self._shapes.add(run, runs[-1])
            for event in channels.take_events():
                self._publish("events", event)
            if channels.sample == due:
                measured = channels.measure(t)
                if t == check_t:
                    for event in self._code_carrier.check(measured):
                        self._publish("events", event)
                if t == measure_t:
                    self._measurements += 1
                    self._publish("measurements", self._code_carrier.corrected(measured))
                    if is_watched:
                        self._publish("correlations", self._shapes.record(measured))
                if t == aiding_t:
                    self._aidings += 1
                    self._publish("aiding", measured)
                if t in (measure_t, aiding_t):
                    self._announce_through(t)
                    runs.append(channels.tick(t))
        return runs
