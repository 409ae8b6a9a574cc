# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's modulators. Each input has one chip or symbol a byte, and logic 0 becomes +1."""

from gnss_icd.blocks.transmit.modulators import SignalModulator
from gnss_icd.errors import InputError
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.synthesis.modulation import all_components
from gnss_icd.systems.beidou.signals import BEIDOU_B1C, BEIDOU_B2A, GEO_PRNS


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


class d1_modulator(SignalModulator):
    def __init__(
        self, signal: str = "beidou-b1i", sample_rate: float = 5e6, band_limited: bool = True
    ) -> None:
        """BeiDou B1I, B2I or B3I, as the satellites that are not geostationary send it.

        In: chips, D1's symbols at 50 a second, and the Neuman-Hofman code. Out: complex baseband of
        unit power before the band limit.
        """
        found = _with_d1(signal)
        super().__init__(found, all_components(found), sample_rate, band_limited)


class d2_modulator(SignalModulator):
    def __init__(
        self, signal: str = "beidou-b1i", sample_rate: float = 5e6, band_limited: bool = True
    ) -> None:
        """BeiDou B1I, B2I or B3I, as the geostationary satellites send it.

        In: chips, and D2's symbols at 500 a second. Out: complex baseband of unit power before the
        band limit.
        """
        found = _with_d1(signal).of(GEO_PRNS[0])
        super().__init__(found, all_components(found), sample_rate, band_limited)


def _with_d1(signal: str) -> Signal:
    if (found := find_signal(signal)).message != "d1":
        raise InputError(f"{found.name} carries neither D1 nor D2")
    return found
