# SPDX-License-Identifier: GPL-3.0-or-later
"""The sample sink."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.blocks.radio_tags import RadioClock, in_order
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.datatypes import Samples
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_types import as_floats, find_sample_type
from gnss_icd.formats.samples.sigmf import SigmfOutput, stem_of
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.navigation.time.utc import UtcParameters

_ZEROS_AT_ONCE = 1 << 20


class sample_sink(Block):
    def __init__(
        self,
        path: Pathname,
        sample_format: str = "cf32",
        sample_rate: float = 0,
        center_hz: float = 0,
        start: str | None = None,
        sample_type: str = "cf32",
        bit_order: str = "",
        coding: str = "",
    ) -> None:
        """Writes a recording. In: samples of `sample_type`; floats have a full scale of 1.0.

        "-" is standard output. A path that ends in .sigmf-data or .sigmf-meta gives a SigMF pair,
        and .sigmf an archive; they need `sample_rate`, and keep `center_hz` and `start` too.
        Samples of 1, 2 or 4 bits have a `bit_order` and a `coding`, as in the sample source.
        A gap that "rx_time" tags show is filled with zeros, up to 10 s, so that time runs on.
        """
        super().__init__(in_sig=[find_sample_type(sample_type).item])
        self._format = find_format(sample_format, bit_order, coding)
        time = GpsTime.from_seconds(parse_time(start)) if start else None
        utc = UtcParameters.from_table(time).to_iso(time) if time else None
        recording = Recording(path, self._format, sample_rate, center_hz, start=utc)
        self._output = Output(path) if stem_of(path) is None else SigmfOutput(path, recording)
        self._clock = RadioClock(sample_rate)
        self._partial_unit = np.empty(0, np.complex64)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        samples, done = inputs[0], 0
        for tag in in_order(self._tags(len(samples))):
            if missing := self._clock.take(tag):
                self._write(samples[done : (done := tag.offset - self._items_read)])
                for first in range(0, missing, _ZEROS_AT_ONCE):
                    count = min(missing - first, _ZEROS_AT_ONCE)
                    self._write(np.zeros((count, *samples.shape[1:]), samples.dtype))
        self._write(samples[done:])
        self.consume(0, len(samples))
        return 0

    def _write(self, samples: NDArray[Any]) -> None:
        if self._format.is_native(samples):
            self._output.write(samples.ravel().view(np.uint8).data)
        else:
            self._output.write(self._encode(as_floats(samples)))

    def _encode(self, samples: Samples) -> bytes | memoryview:
        if len(self._partial_unit):
            samples = np.concatenate((self._partial_unit, samples))
        whole = len(samples) - len(samples) % self._format.unit_samples
        self._partial_unit = samples[whole:].copy()
        return self._format.encode(samples[:whole])

    def _finish(self) -> None:
        self._output.write(self._format.encode(self._partial_unit))
        self._partial_unit = self._partial_unit[:0]

    def _close(self) -> None:
        self._output.close()
