# SPDX-License-Identifier: GPL-3.0-or-later
"""The modulators as one function."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits, Samples
from gnss_icd.errors import InputError
from gnss_icd.fec.bits import as_bits
from gnss_icd.messages.broadcast.streams import SymbolStream
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Component, Signal
from gnss_icd.simulation.synthesis.modulation import Baseband, all_components, one_component

_STEP_S = Fraction(1, 4)


def modulate(
    symbols: ArrayLike,
    signal: str | Signal,
    prn: int,
    sample_rate: float,
    *,
    component: str | None = None,
    center_hz: float | None = None,
    band_limited: bool = True,
) -> Samples:
    """One satellite's baseband while its `symbols` last, as the signal's modulator gives it.

    The symbols are logic values. Codes and overlays begin with the first sample. The power is one
    before the band limit, of which the `component` "data" or "pilot" has its share. A satellite
    with a frequency channel lies on its usual one, and by default at 0 Hz.
    """
    found, bits = find_signal(signal), as_bits(np.ravel(symbols))
    if not len(bits):
        raise InputError("there are no symbols to modulate")
    own = found.of(found.check_prn(prn)).on(found.channels.get(prn))
    band = Band.holding(own, sample_rate, center_hz)
    parts = {"data": own.data} | ({"pilot": own.pilot} if own.pilot else {})
    if component and component not in parts:
        raise InputError(f"{own.name} has no component {component!r}, only {', '.join(parts)}")
    sent = [parts[component]] if component else [*parts.values()]
    inputs = one_component(own, sent[0], sent[0].amplitude) if component else all_components(own)
    baseband = Baseband(inputs, band.sample_rate, band_limited, band.offset_hz(own))
    out = np.empty(math.ceil(len(bits) * own.symbol_s * Fraction(sample_rate)), np.complex64)
    sources = [source for each in sent for source in _sources(own, each, prn, bits)]
    firsts, done = np.zeros(len(sources), int), 0
    while done < len(out):
        counts = (math.ceil(rate * _STEP_S) + 1 for rate in inputs.rates_hz)
        firsts += baseband.push(
            [
                source(int(first), count)
                for source, first, count in zip(sources, firsts, counts, strict=True)
            ]
        )
        baseband.fill(piece := out[done : done + baseband.available])
        done += len(piece)
    return out


def _sources(signal: Signal, component: Component, prn: int, bits: Bits) -> list[SymbolStream]:
    """In the order of the modulator's inputs. Past their end, the symbols repeat."""
    sources: list[SymbolStream] = [component.code(prn).chips]
    sources += [ChipTable(bits).chips] if component is signal.data else []
    return sources + ([ChipTable(component.overlay(prn)).chips] if component.overlay else [])
