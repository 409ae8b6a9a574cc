# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal of one satellite, as segments for the synthesis kernel."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import EmittedComponent, Emitter
from gnss_icd.datatypes import Vector
from gnss_icd.messages.broadcast.streams import SymbolStream
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal, to_signs
from gnss_icd.simulation.channel.link import Delay
from gnss_icd.simulation.channel.surroundings import Paths

NODES = tuple(Fraction(n, 3) for n in range(4))
"""Where in a segment the delay is computed. A cubic through them gives the rest."""

FLOAT_NODES = np.array(NODES, float)
_NODES_TO_CUBIC = np.linalg.inv(np.vander(FLOAT_NODES, increasing=True))
# Periods before and after a segment whose filter tails may reach into it.
_SPARE_PERIODS = 2


def cubic_through(value_at: Callable[[Vector], Vector], start_s: float, length_s: float) -> Vector:
    """The coefficients of a segment's cubic for a function of the time into the output."""
    return _NODES_TO_CUBIC @ value_at(start_s + length_s * FLOAT_NODES)


def weights_at(share: float | Vector) -> Vector:
    """Of the values at the NODES, for the cubic's value at this share of a segment."""
    weights: Vector = np.power.outer(share, range(len(NODES))) @ _NODES_TO_CUBIC
    return weights


class Emission:
    def __init__(
        self, signal: Signal, prn: int, band: Band, broadcast: SymbolStream | None, amplitude: float
    ) -> None:
        self.signal = signal
        self._prn = prn
        self._offset_hz = Fraction(band.offset_hz(signal))
        self._broadcast = broadcast
        self._amplitude = amplitude
        self._sent = [*signal.components]
        if signal.wide_pilot and band.passes(signal, signal.wide_pilot):
            self._sent.append(signal.wide_pilot)
        self._replicas = [band.replica(signal, each, prn, isolated=True) for each in self._sent]

    def emitters(
        self,
        start: Fraction,
        length_s: Fraction,
        delays: Sequence[Delay],
        gain: float,
        paths: Paths,
    ) -> Iterator[Emitter]:
        """For the segment that begins at time `start`, with a delay at each of the NODES."""
        code_s = np.array([delay.code_s(self.signal) for delay in delays])
        carrier_s = np.array([delay.carrier_s(self.signal) for delay in delays])
        if paths.is_direct[0]:
            yield self._emitter(start, length_s, code_s, carrier_s, gain)
        for each in paths.reflections:
            late_s = code_s + each.code_s[0], carrier_s + each.carrier_s[0]
            yield self._emitter(start, length_s, *late_s, complex(gain * each.gains[0]))

    def _emitter(
        self, start: Fraction, length_s: Fraction, code_s: Vector, carrier_s: Vector, gain: complex
    ) -> Emitter:
        signal, carrier_hz = self.signal, self.signal.carrier_hz
        elapsed_s = float(length_s) * FLOAT_NODES

        # Whole periods and cycles are taken out exactly, so the floats keep their precision.
        sent = (start - SYSTEMS[signal.system].behind_gps_s - Fraction(code_s[0])) / signal.period_s
        first_period = math.floor(sent) - _SPARE_PERIODS
        run_s = elapsed_s - (code_s - code_s[0])
        periods = _NODES_TO_CUBIC @ (run_s / float(signal.period_s))
        periods[0] = float(sent - first_period)
        cycles = _NODES_TO_CUBIC @ (-carrier_hz * (carrier_s - carrier_s[0]))
        cycles[0] = float((self._offset_hz * start) % 1) - (carrier_hz * carrier_s[0]) % 1
        cycles[1] += float(self._offset_hz * length_s)

        count = math.ceil(periods.sum()) + _SPARE_PERIODS
        components = self._components(first_period, count, gain)
        return Emitter(
            components,
            first_period,
            periods.tolist(),
            cycles.tolist(),
            1 / float(signal.period_s),
            carrier_hz,
        )

    def _components(self, first_period: int, count: int, gain: complex) -> list[EmittedComponent]:
        signal = self.signal
        periods = np.arange(first_period, first_period + count)
        emitted = []
        for component, replica in zip(self._sent, self._replicas, strict=True):
            bits = np.zeros(count, np.uint8)
            if component is signal.data and self._broadcast:
                symbols = periods // signal.periods_per_symbol
                first, last = int(symbols[0]), int(symbols[-1])
                bits ^= self._broadcast(first, last - first + 1)[symbols - first]
            if component.overlay:
                overlay = component.overlay(self._prn)
                bits ^= overlay[periods % len(overlay)]
            amplitude = gain * self._amplitude * component.amplitude
            emitted.append(EmittedComponent(replica, amplitude, to_signs(bits)))
        return emitted
