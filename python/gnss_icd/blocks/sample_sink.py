"""The sample sink."""

import numpy as np

from gnss_icd.blocks.base import Block, Ports
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.samples import find_format


class sample_sink(Block):
    """Writes complex samples, full scale 1.0, as a raw recording. "-" is standard output."""

    def __init__(self, path: Pathname, sample_format: str = "cf32") -> None:
        super().__init__(in_sig=[np.complex64])
        self._format = find_format(sample_format)
        self._output = Output(path)
        self._partial_unit = np.empty(0, np.complex64)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        samples = inputs[0]
        if len(self._partial_unit):
            samples = np.concatenate((self._partial_unit, samples))
        whole = len(samples) - len(samples) % self._format.unit_samples
        self._output.write(self._format.encode(samples[:whole]))
        self._partial_unit = samples[whole:].copy()
        self.consume(0, len(inputs[0]))
        return 0

    def _finish(self) -> None:
        self._output.write(self._format.encode(self._partial_unit))
        self._partial_unit = self._partial_unit[:0]
