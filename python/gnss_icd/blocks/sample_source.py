"""The sample source."""

import math

import numpy as np

from gnss_icd.blocks.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.sample_reader import SampleReader
from gnss_icd.formats.samples import find_format


class sample_source(Block):
    """Reads a raw recording once, as complex samples. The path "-" is standard input.

    `max_samples` ends it early, unless it is 0. `min_samples` refuses a shorter input at once.
    """

    def __init__(
        self,
        path: Pathname,
        sample_format: str = "cf32",
        conjugate: bool = False,
        max_samples: int = 0,
        min_samples: int = 1,
    ) -> None:
        super().__init__(out_sig=[np.complex64])
        if max_samples < 0:
            raise InputError(f"the number of samples must not be negative, but is {max_samples}")
        self._reader = SampleReader(path, find_format(sample_format), conjugate)
        self._reader.require(min_samples, "the receiver")
        self._left = max_samples or math.inf
        self.set_output_multiple(self._reader.format.unit_samples)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        count = int(min(self._reader.read_into(outputs[0]), self._left)) if self._left else 0
        self._left -= count
        if not count:
            self._reader.close()
            self._left = 0
        return count or WORK_DONE
