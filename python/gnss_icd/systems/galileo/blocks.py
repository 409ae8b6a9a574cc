# SPDX-License-Identifier: GPL-3.0-or-later
"""Galileo's modulators. Each input has one chip or symbol a byte, and logic 0 becomes +1."""

from gnss_icd.blocks.transmit.modulators import SignalModulator
from gnss_icd.simulation.synthesis.modulation import all_components
from gnss_icd.systems.galileo.signals import GALILEO_E1, GALILEO_E5A, GALILEO_E5B, GALILEO_E6


class cboc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """Galileo E1: CBOC(6,1,1/11), E1-B minus E1-C. BOC(6,1) is in phase on B and opposed on C.

        In: E1-B chips, symbols at 250 a second, E1-C chips and the secondary code. Out: complex
        baseband of unit power before the band limit, which below 14 Msps takes BOC(6,1) out.
        """
        super().__init__(GALILEO_E1, all_components(GALILEO_E1), sample_rate, band_limited)


class e5a_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 20e6, band_limited: bool = True) -> None:
        """Galileo E5a by itself, as a QPSK: I and Q at equal power, Q 90 degrees ahead.

        In: E5a-I chips, symbols at 50 a second, CS20, E5a-Q chips and CS100. Out: complex baseband
        of unit power before the band limit.
        """
        super().__init__(GALILEO_E5A, all_components(GALILEO_E5A), sample_rate, band_limited)


class e5b_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 20e6, band_limited: bool = True) -> None:
        """Galileo E5b by itself, as a QPSK: I and Q at equal power, Q 90 degrees ahead.

        In: E5b-I chips, symbols at 250 a second, CS4, E5b-Q chips and CS100. Out: complex baseband
        of unit power before the band limit.
        """
        super().__init__(GALILEO_E5B, all_components(GALILEO_E5B), sample_rate, band_limited)


class e6_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 12e6, band_limited: bool = True) -> None:
        """Galileo E6: E6-B minus E6-C, both BPSK(5) and at equal power.

        In: E6-B chips, symbols at 1000 a second, E6-C chips and CS100. Out: complex baseband of
        unit power before the band limit.
        """
        super().__init__(GALILEO_E6, all_components(GALILEO_E6), sample_rate, band_limited)
