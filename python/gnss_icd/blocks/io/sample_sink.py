"""The sample sink."""

import numpy as np

from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.datatypes import Samples
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.samples.recording import Recording
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_types import as_floats, find_sample_type
from gnss_icd.formats.samples.sigmf import SigmfOutput, stem_of
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.navigation.time.utc import UtcParameters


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
        """
        super().__init__(in_sig=[find_sample_type(sample_type).item])
        self._format = find_format(sample_format, bit_order, coding)
        time = GpsTime.from_seconds(parse_time(start)) if start else None
        utc = UtcParameters.from_table(time).to_iso(time) if time else None
        recording = Recording(path, self._format, sample_rate, center_hz, start=utc)
        self._output = Output(path) if stem_of(path) is None else SigmfOutput(path, recording)
        self._partial_unit = np.empty(0, np.complex64)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._format.is_native(inputs[0]):
            self._output.write(inputs[0].ravel().view(np.uint8).data)
        else:
            self._output.write(self._encode(as_floats(inputs[0])))
        self.consume(0, len(inputs[0]))
        return 0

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
