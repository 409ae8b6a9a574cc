# SPDX-License-Identifier: GPL-3.0-or-later
"""The Gold codes of NavIC L5 (4.1) and their signal."""

from fractions import Fraction

from gnss_icd._kernels import ChipTable
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, bpsk

_LENGTH = 1023


def _code(prn: int) -> ChipTable:
    # Table 7 prints stage 10 first.
    digits = code_table(__file__, "navic-l5-codes")[prn]["g2_initial_binary"]
    g2 = shift_register((2, 3, 6, 8, 9, 10), [int(each) for each in reversed(digits)], _LENGTH)
    return ChipTable(shift_register((3, 10), [1] * 10, _LENGTH) ^ g2)


NAVIC_L5 = Signal(
    name="navic-l5",
    carrier_hz=L5_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=20,
    data=Component(code=_code, modulation=bpsk(1)),
    system="navic",
    message="navic-l5",
    prns=range(1, 15),
    default_prns=range(1, 15),
    isc="isc_l5",
    rinex_codes=("5A", "5X"),
    cold_start_s=(25, 61),
)
