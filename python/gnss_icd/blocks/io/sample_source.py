# SPDX-License-Identifier: GPL-3.0-or-later
"""The sample source."""

import dataclasses
import math

from gnss_icd.blocks.radio_tags import tag_rate
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, WORK_DONE, Block, Ports
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples.descriptions import describe, nearest_band
from gnss_icd.formats.samples.sample_formats import find_format
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.signals.carriers import L1_HZ

# A call must return this soon even if a pipe has stalled, or the flowgraph could not be stopped.
_PATIENCE_S = 0.1


class sample_source(Block):
    def __init__(
        self,
        path: Pathname | SampleReader,
        sample_format: str = "cf32",
        conjugate: bool = False,
        max_samples: int = 0,
        min_samples: int = 1,
        band_hz: float = L1_HZ,
        sample_type: str = "cf32",
        bit_order: str = "",
        coding: str = "",
    ) -> None:
        """Reads a recording once. Out: samples, tagged "rx_rate" if the file gives its rate.

        The path "-" is standard input. SigMF, ION metadata, PocketSDR's tags and WAV say their own
        format, and of several bands the one nearest to `band_hz` is read. `max_samples` ends it
        early, unless it is 0. Samples of 1, 2 or 4 bits have a `bit_order` and a `coding`; usually
        the top bits come first, as sign and magnitude.

        The output's `sample_type` is "cf32", or "ci16" or "ci8" if that holds the file's samples
        exactly. Integers are the faster way into the receiver.

        In Python, `min_samples` refuses a shorter input at once.
        """
        output = find_sample_type(sample_type)
        super().__init__(out_sig=[output.item])
        if max_samples < 0:
            raise InputError(f"the number of samples must not be negative, but is {max_samples}")
        self._rate: float | None = None
        if isinstance(path, SampleReader):
            self._reader = path
        else:
            own = nearest_band(describe(path), band_hz)
            self._rate, stored = (
                own.sample_rate,
                own.format or find_format(sample_format, bit_order, coding),
            )
            own = dataclasses.replace(own, format=stored)
            self._reader = SampleReader(own.inverted() if conjugate else own)
        try:
            self._reader.format.check_fits(output)
        except InputError:
            self._reader.close()
            raise
        self._reader.require(min_samples, "the receiver")
        self._head = b""
        """The first bytes as they are stored, in which a wrong setting can be found."""
        self._left = max_samples or math.inf
        self._is_ending = False
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _end_stream(self) -> None:
        """For the command: the blocks after it finish with all that they have been sent."""
        self._is_ending = True

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._rate:
            tag_rate(self, self._rate)
            self._rate = None
        count = 0
        if self._left and not self._is_ending:
            if (ready := self._reader.available(len(outputs[0]), _PATIENCE_S)) is None:
                return 0
            self._head = self._head or self._reader.peek(ready)
            count = int(min(self._reader.read_into(outputs[0][:ready]), self._left))
        self._left -= count
        if not count:
            self._reader.close()
            self._left = 0
        return count or WORK_DONE
