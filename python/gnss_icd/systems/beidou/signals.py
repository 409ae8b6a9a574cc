# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes of B1C and B2a, and their signals."""

import dataclasses
import functools
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, boc, bpsk
from gnss_icd.signals.weil import weil_sequence

PRNS = range(1, 64)
MODERN_PRNS = range(19, 59)
"""Most senders of these signals have one. Since April 2026 some have lower ones (IGSMAIL-8681)."""
_LIKELIEST_FIRST = (*MODERN_PRNS, *(prn for prn in PRNS if prn not in MODERN_PRNS))
_LENGTH = 10230
_G1_LENGTH = 8190
_B2A_TAPS = {
    "data": ((1, 5, 11, 13), (3, 5, 9, 11, 12, 13)),
    "pilot": ((3, 6, 7, 13), (1, 5, 7, 8, 12, 13)),
}


def _weil(signal: str, component: str, prime: int, length: int, prn: int) -> Bits:
    row = code_table(__file__, f"beidou-{signal}-codes")[prn]
    sequence = weil_sequence(prime, int(row[f"{component}_weil_index"]))
    return np.roll(sequence, 1 - int(row[f"{component}_first_chip"]))[:length]


def _b1c_code(component: str, prn: int) -> ChipTable:
    return ChipTable(_weil("b1c", component, 10243, _LENGTH, prn))


def _b2a_code(component: str, prn: int) -> ChipTable:
    stages = code_table(__file__, "beidou-b2a-codes")[prn][f"{component}_stages"]
    g1_taps, g2_taps = _B2A_TAPS[component]
    g1 = np.resize(shift_register(g1_taps, [1] * len(stages), _G1_LENGTH), _LENGTH)
    return ChipTable(g1 ^ shift_register(g2_taps, [*map(int, stages)], _LENGTH))


# QMBOC(6,1,4/33) has BOC(1,1) 90 degrees ahead of the data, and BOC(6,1) in phase with them.
_B1C_PILOT = Component(
    code=functools.partial(_b1c_code, "pilot"),
    overlay=functools.cache(functools.partial(_weil, "b1c", "overlay", 3607, 1800)),
    modulation=boc(1, 1),
    power=29 / 44,
    phase_deg=90,
)

BEIDOU_B1C = Signal(
    name="beidou-b1c",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 100),
    periods_per_symbol=1,
    data=Component(code=functools.partial(_b1c_code, "data"), modulation=boc(1, 1), power=1 / 4),
    pilot=_B1C_PILOT,
    wide_pilot=dataclasses.replace(_B1C_PILOT, modulation=boc(6, 1), power=1 / 11, phase_deg=0),
    system="beidou",
    message="bcnav1",
    prns=PRNS,
    default_prns=_LIKELIEST_FIRST,
    rinex_codes=("1P", "1X", "1D"),
    search_s=(0.02, 0.05),
    weak_search_s=0.1,
    demo_rate=4e6,
)

BEIDOU_B2A = Signal(
    name="beidou-b2a",
    carrier_hz=L5_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=5,
    data=Component(
        code=functools.partial(_b2a_code, "data"),
        overlay=lambda prn: to_bits(0b00010, 5),
        modulation=bpsk(10),
        power=0.5,
    ),
    pilot=Component(
        code=functools.partial(_b2a_code, "pilot"),
        overlay=functools.cache(functools.partial(_weil, "b2a", "overlay", 1021, 100)),
        modulation=bpsk(10),
        power=0.5,
        phase_deg=90,
    ),
    system="beidou",
    message="bcnav2",
    prns=PRNS,
    default_prns=_LIKELIEST_FIRST,
    isc="isc_b2ap",
    rinex_codes=("5P", "5X", "5D"),
    search_s=(0.008, 0.03),
    weak_search_s=0.15,
    cold_start_s=(10, 64),
)
