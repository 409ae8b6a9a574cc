# SPDX-License-Identifier: GPL-3.0-or-later
"""The P code (ICD-GPS-200C, 3.3.2.2) and its signals on L1 and L2."""

import dataclasses
import functools
from fractions import Fraction

from gnss_icd._kernels import PCode
from gnss_icd.datatypes import Bits
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L1_HZ, L2_HZ
from gnss_icd.signals.description import Component, Signal, bpsk

_SEQUENCES = 37
# The taps, the code vector at each epoch (stage 12 first) and the chips in a short cycle.
_REGISTERS = (
    ((6, 8, 11, 12), "001001001000", 4092),  # X1A
    ((1, 2, 5, 8, 9, 10, 11, 12), "010101010100", 4093),  # X1B
    ((1, 3, 4, 5, 7, 8, 9, 10, 11, 12), "100100100101", 4092),  # X2A
    ((2, 3, 4, 8, 9, 12), "010101010100", 4093),  # X2B
)


@functools.cache
def _short_cycles() -> list[Bits]:
    return [
        shift_register(taps, [int(stage) for stage in reversed(vector)], length)
        for taps, vector, length in _REGISTERS
    ]


def p_code(prn: int) -> PCode:
    """From PRN 38 on, the codes repeat a day ahead (IS-GPS-200N, 3.2.1.1.1 and 6.3.6.2.1)."""
    days, place = divmod(prn - 1, _SEQUENCES)
    return PCode(_short_cycles(), delay=place + 1, advance_days=days)


GPS_L1P = Signal(
    name="gps-l1p",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=20,
    data=Component(code=p_code, modulation=bpsk(10)),
    system="gps",
    message="lnav",
    prns=range(1, 211),
    default_prns=range(1, 33),
    search_s=(0.02, 0.02),
    rinex_codes=("1P", "1W", "1Y"),
    reference_phase_deg=-90,
    is_on_air=False,
)

GPS_L2P = dataclasses.replace(
    GPS_L1P,
    name="gps-l2p",
    carrier_hz=L2_HZ,
    data_can_be_off=True,
    bias_sigma_m=2.5,  # They track the real one without its key, and compare it with C/A.
    rinex_codes=("2P", "2W", "2Y", "2D"),
    reference_phase_deg=0,
)
