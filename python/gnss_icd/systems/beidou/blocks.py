# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's modulators. Each input has one chip or symbol a byte, and logic 0 becomes +1."""

from gnss_icd.blocks.transmit.modulators import SignalModulator, all_components
from gnss_icd.systems.beidou.signals import BEIDOU_B1C, BEIDOU_B2A


class qmboc_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 4e6, band_limited: bool = True) -> None:
        """BeiDou B1C: the data on BOC(1,1), and three times their power on QMBOC(6,1,4/33).

        In: data chips, symbols at 100 a second, pilot chips and the secondary code. Out: complex
        baseband of unit power before the band limit, which below 14 Msps takes BOC(6,1) out.
        """
        super().__init__(BEIDOU_B1C, all_components(BEIDOU_B1C), sample_rate, band_limited)


class b2a_modulator(SignalModulator):
    def __init__(self, sample_rate: float = 20e6, band_limited: bool = True) -> None:
        """BeiDou B2a: data and pilot on BPSK(10) at equal power, the pilot 90 degrees ahead.

        In: data chips, symbols at 200 a second, their secondary code, pilot chips and theirs. Out:
        complex baseband of unit power before the band limit.
        """
        super().__init__(BEIDOU_B2A, all_components(BEIDOU_B2A), sample_rate, band_limited)
