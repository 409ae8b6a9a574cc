"""The BPSK modulator."""

import numpy as np
from gnuradio import gr

from gnss_icd.blocks.base import SAMPLES_PER_CALL, Block, Ports
from gnss_icd.errors import InputError
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal, to_signs
from gnss_icd.simulation.chip_sampler import ChipSampler


class bpsk_modulator(Block):
    """Spreads symbols with a code, at the signal's rates, and samples the result at any rate.

    In: chips and symbols, one byte each, 0 or 1. Out: complex baseband with logic 0 as +1.
    Unless `band_limited`, the chips are rectangles, whose spectrum aliases.
    """

    def __init__(
        self, signal: str | Signal = "gps-l1ca", sample_rate: float = 4e6, band_limited: bool = True
    ) -> None:
        super().__init__([np.uint8, np.uint8], [np.complex64])
        signal = find_signal(signal)
        band = Band.holding(signal, sample_rate, None)
        chip_rate_hz = signal.data.modulation.chip_rate_hz
        self._chips_per_symbol = int(chip_rate_hz * signal.period_s * signal.periods_per_symbol)
        self._chips_into_symbol = 0
        self._sampler = ChipSampler(chip_rate_hz, band.sample_rate, band_limited)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._buffer_output(2 * SAMPLES_PER_CALL)

    def _needs(self) -> int:
        return 0 if self._sampler.available else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if not self._sampler.available:
            self._spread(inputs)
        count = min(self._sampler.available, len(outputs[0]))
        outputs[0][:count] = self._sampler.pull(count)
        return count

    def _spread(self, inputs: Ports) -> None:
        chips, symbols = inputs
        count = min(len(chips), len(symbols) * self._chips_per_symbol - self._chips_into_symbol)
        places = (self._chips_into_symbol + np.arange(count)) // self._chips_per_symbol
        if np.any((chips[:count] | symbols[places]) > 1):
            raise InputError("the modulator takes one chip or symbol a byte, 0 or 1; unpack them")
        self._sampler.push(to_signs(chips[:count] ^ symbols[places]).astype(np.float32))
        spent, self._chips_into_symbol = divmod(
            self._chips_into_symbol + count, self._chips_per_symbol
        )
        self.consume(0, count)
        self.consume(1, spent)
