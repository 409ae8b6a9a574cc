# SPDX-License-Identifier: GPL-3.0-or-later
"""The conditioner block."""

from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.radio_tags import BEHIND, OVERFLOW, RadioClock, in_order, rate_in
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.frontend.spectra import SpectrumWatch
from gnss_icd.signals.band import MAX_SAMPLE_RATE

_LEAST_RATE = 1e6
_HEAD_BYTES = 2 << 20
# Each call wakes every block after this one, which costs more than the samples do.
_BYTES_PER_CALL = 4 << 20
# From this rate on, tracking needs larger calls to keep several cores busy.
_HIGH_RATE, _BYTES_PER_FAST_CALL = 16e6, 8 << 20
# A rate that is off by less looks like an oscillator's error, and is found as one.
_RATE_TOLERANCE = 20e-6


class conditioner(Block):
    def __init__(
        self, sample_rate: float = 4e6, sample_type: str = "cf32", *, center_hz: float | None = None
    ) -> None:
        """Takes DC, tones, sweeps, pulses and NaN out of a radio's samples, and reports its faults.

        In: samples of `sample_type`. Out: cf32 for cf32, and ci16 for either integer type. On
        `events`: interference, clipping, gain_step, zeros, not_finite, overrun and dropped_samples.
        A gap that "rx_time" tags show is filled with zeros, up to 10 s, so that time runs on. An
        "rx_rate" tag that contradicts `sample_rate` is an error.

        On `spectra` it gives the input's spectrum and histogram once a second, for the displays.
        `center_hz` only labels their frequencies.
        """
        self._type = find_sample_type(sample_type)
        super().__init__([self._type.item], [self._type.conditioned.item], ["events", "spectra"])
        if not _LEAST_RATE <= sample_rate <= MAX_SAMPLE_RATE:
            raise InputError(f"the sample rate must be 1e6 to 500e6 Hz, not {sample_rate:g}")
        self._sample_rate = sample_rate
        self._clock = RadioClock(sample_rate)
        self._conditioning = Conditioning(sample_rate)
        self._spectra = SpectrumWatch(sample_rate, center_hz or None)
        self._head = b""
        """The first samples as they came, in which a wrong setting can be found."""
        self._tags_done = -1
        self._missing = 0
        self._was_behind = False
        self.set_tag_propagation_policy(gr.TPP_DONT)
        size = _BYTES_PER_CALL if sample_rate < _HIGH_RATE else _BYTES_PER_FAST_CALL
        call = size // self._type.conditioned.item.itemsize
        self._ask_for_large_calls(call, call)

    def _needs(self) -> int:
        return 1 if self._conditioning.sample else PROBE

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count, first = min(len(inputs[0]), len(outputs[0])), self._items_read
        for tag in in_order(e for e in self._tags(count) if e.offset > self._tags_done):
            if self._missing and tag.offset > self._tags_done:
                break
            if tag.offset > first and self._clock.gap(tag):
                count = max(tag.offset - first, 0 if first else PROBE)
                if count == tag.offset - first:
                    self._tags_done = min(self._tags_done, tag.offset - 1)
                    break
            self._take(tag, first)

        if self._missing and first:
            count = min(self._missing, len(outputs[0]))
            self._missing -= count
            self._conditioning.process(np.zeros(count, self._type.item), outputs[0][:count])
        else:
            self._watch(inputs[0][:count])
            self._conditioning.process(inputs[0][:count], outputs[0][:count])
            self.consume(0, count)
        for event in self._conditioning.take_events():
            self._publish("events", event)
        self._announce_now_and_then(self._conditioning.sample / self._sample_rate)
        return count

    def _watch(self, samples: NDArray[Any]) -> None:
        if (room := _HEAD_BYTES - len(self._head)) > 0:
            self._head += samples.reshape(-1).view(np.uint8)[:room].tobytes()
        if self._is_heard("spectra"):
            for record in self._spectra.add(samples, self._conditioning.sample):
                self._publish("spectra", record)

    def _take(self, tag: gr.tag_t, first: int) -> None:
        self._tags_done = tag.offset
        self.add_item_tag(0, self.nitems_written(0) + tag.offset - first, tag.key, tag.value)
        gap = self._clock.gap(tag)
        self._missing += self._clock.take(tag)
        if (rate := rate_in(tag)) is not None:
            self._check_rate(rate)
        elif gap:
            what = "are missing" if gap > 0 else "came twice"
            self._conditioning.report("dropped_samples", f"by rx_time, {abs(gap)} samples {what}")
        elif pmt.eq(tag.key, OVERFLOW):
            self._conditioning.report("dropped_samples", "the radio's driver has lost samples")
        elif pmt.eq(tag.key, BEHIND) and not self._was_behind:
            self._was_behind = True
            self._conditioning.report("overrun", "the processor is falling behind the radio")

    def _check_rate(self, rate: float) -> None:
        if not abs(rate / self._sample_rate - 1) <= _RATE_TOLERANCE:
            raise InputError(
                f"the source says that its rate is {rate:.10g} Hz, but the receiver is set to "
                f"{self._sample_rate:.10g}"
            )
