# SPDX-License-Identifier: GPL-3.0-or-later
"""The I5 and Q5 codes (IS-GPS-705J, 3.3.2) and the L5 signal."""

import functools
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, bpsk

NH10 = to_bits(0b0000110101, 10)
NH20 = to_bits(0b00000100110101001110, 20)

_LENGTH = 10230


@functools.cache
def _xa_and_xb() -> tuple[Bits, Bits]:
    """XA is cut one chip short. XB runs its natural period, also within the code."""
    return (
        shift_register((9, 10, 12, 13), [1] * 13, 8190),
        shift_register((1, 3, 4, 6, 7, 8, 12, 13), [1] * 13, 8191),
    )


def _code(channel: str, prn: int) -> ChipTable:
    xa, xb = _xa_and_xb()
    advance = int(code_table(__file__, "gps-l5-codes")[prn][f"{channel}_xb_advance_chips"])
    return ChipTable(np.resize(xa, _LENGTH) ^ np.resize(np.roll(xb, -advance), _LENGTH))


GPS_L5 = Signal(
    name="gps-l5",
    carrier_hz=L5_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=10,
    data=Component(
        code=functools.partial(_code, "i5"),
        overlay=lambda prn: NH10,
        modulation=bpsk(10),
        power=0.5,
    ),
    pilot=Component(
        code=functools.partial(_code, "q5"),
        overlay=lambda prn: NH20,
        modulation=bpsk(10),
        power=0.5,
        phase_deg=-90,  # 3.3.1.5
    ),
    system="gps",
    message="cnav",
    prns=range(1, 211),
    default_prns=(*range(1, 33), *range(193, 203)),  # QZSS sends it too
    isc="isc_l5q5",
    phase_drifts=True,  # on Block IIF, with the sunlight
    rinex_codes=("5Q", "5X", "5I"),
    search_s=(0.008, 0.03),
    weak_search_s=0.15,
    is_usual=True,
)
