# SPDX-License-Identifier: GPL-3.0-or-later
"""Narrow signals in a far wider band are tracked at a fraction of its rate."""

import math
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from gnss_icd._kernels import Decimator
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

# The usual taps lie 0.12 chips from the prompt, and more samples do not sharpen their ranges.
_LEAST_SAMPLES_PER_CHIP = 9.5


class Decimation:
    """It counts the samples of the input, while the tracker counts those of `band`."""

    def __init__(self, signals: Sequence[Signal], band: Band, has_usual_taps: bool) -> None:
        halvings = _halvings(signals, band) if has_usual_taps else 0
        self.band, self._factor, self._input_rate = band, 1 << halvings, band.sample_rate
        self._kernel, self._lag = None, 0
        if halvings:
            self.band = Band(band.sample_rate / self._factor, signals[0].carrier_hz)
            self._kernel = Decimator(halvings, band.offset_hz(signals[0]) / band.sample_rate)
            self._lag = self._kernel.inputs_for(1) - self._factor
        self._inputs = self._outputs = 0

    def process(self, samples: NDArray[Any]) -> NDArray[Any]:
        result = self._kernel.process(samples) if self._kernel else samples
        self._inputs, self._outputs = self._inputs + len(samples), self._outputs + len(result)
        return result

    @property
    def lag_s(self) -> float:
        """From the tracker's next sample to the input's."""
        return (self._inputs - self._outputs * self._factor) / self._input_rate

    def known_at(self, sample: Any) -> Any:
        """The index of the input by which the tracker has got to its own."""
        return sample * self._factor + self._lag

    def redated(self, records: NDArray[Any]) -> NDArray[Any]:
        if self._kernel:
            records["sample"] = self.known_at(records["sample"])
            records["t"] = records["sample"] / self._input_rate
        return records


def _halvings(signals: Sequence[Signal], band: Band) -> int:
    modulations = [each.modulation for signal in signals for each in signal.components]
    if len({e.carrier_hz for e in signals}) > 1 or any(e.channels for e in signals):
        return 0
    if any(len(each.subcarrier[0]) > 1 for each in modulations):
        return 0
    least_rate = _LEAST_SAMPLES_PER_CHIP * max(each.chip_rate_hz for each in modulations)
    halvings = math.floor(math.log2(band.sample_rate / least_rate))
    # What the replica has of the band must be there, and the same on both sides of the carrier.
    is_whole = halvings > 0 and band.edge_hz(signals[0]) >= band.sample_rate / (2 << halvings)
    return halvings * is_whole
