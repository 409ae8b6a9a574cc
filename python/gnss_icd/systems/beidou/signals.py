# SPDX-License-Identifier: GPL-3.0-or-later
"""BeiDou's codes and signals."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import B1_HZ, B3_HZ, E5B_HZ, L1_HZ, L5_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, boc, bpsk
from gnss_icd.signals.weil import weil_sequence

PRNS = range(1, 64)
MODERN_PRNS = range(19, 59)
"""Most senders of these signals have one. Since April 2026 some have lower ones (IGSMAIL-8681)."""
GEO_PRNS = (*range(1, 6), *range(59, 64))
_LIKELIEST_FIRST = (*MODERN_PRNS, *(prn for prn in PRNS if prn not in MODERN_PRNS))
_NOT_GEO = [prn for prn in _LIKELIEST_FIRST if prn not in GEO_PRNS]
"""The geostationary satellites send neither B1C nor B2a, and another message on B2b."""
_LENGTH = 10230
_G1_LENGTH = 8190
_B1I_LENGTH = 2046
_NEUMAN_HOFMAN = to_bits(0b0000_0100_1101_0100_1110, 20)
_TAPS = {
    "b1i": ((1, 7, 8, 9, 10, 11), (1, 2, 3, 4, 5, 8, 9, 11)),
    "b3i": ((1, 3, 4, 13), (1, 5, 6, 7, 9, 10, 12, 13)),
    "b2b": ((1, 9, 10, 13), (3, 4, 6, 9, 12, 13)),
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
    return _gold_code(*_TAPS[component], stages)


def _one_code(signal: str, prn: int) -> ChipTable:
    stages = code_table(__file__, "beidou-b1i-b3i-b2b-codes")[prn][f"{signal}_stages"]
    return _gold_code(*_TAPS[signal], stages)


def _b1i_code(prn: int) -> ChipTable:
    """BDS-SIS-ICD 2.0, 4.3. G2's output is a sum of stages, each ahead of the last by its place."""
    stages = code_table(__file__, "beidou-b1i-b3i-b2b-codes")[prn]["b1i_g2_stages"].split()
    g1, g2 = (shift_register(each, [0, 1] * 5 + [0], _B1I_LENGTH + 10) for each in _TAPS["b1i"])
    terms = [g1[:_B1I_LENGTH], *(g2[11 - int(each) :][:_B1I_LENGTH] for each in stages)]
    return ChipTable(np.bitwise_xor.reduce(terms))


def _gold_code(g1_taps: Sequence[int], g2_taps: Sequence[int], stages: str) -> ChipTable:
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
    default_prns=_NOT_GEO,
    isc="isc_b1cp",
    rinex_codes=("1P", "1X", "1D"),
    search_s=(0.02, 0.05),
    weak_search_s=0.1,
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
    default_prns=_NOT_GEO,
    isc="isc_b2ap",
    rinex_codes=("5P", "5X", "5D"),
    search_s=(0.008, 0.03),
    weak_search_s=0.15,
    cold_start_s=(10, 64),
)

BEIDOU_B2B = Signal(
    name="beidou-b2b",
    carrier_hz=E5B_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=1,
    data=Component(code=functools.partial(_one_code, "b2b"), modulation=bpsk(10)),
    system="beidou",
    message="bcnav3",
    prns=PRNS,
    default_prns=_NOT_GEO,
    isc="isc_b2b",
    rinex_codes=("7D", "7Z"),
    search_s=(0.008, 0.03),
    cold_start_s=(3, 6),
)


def _with_d1_and_d2(code: Callable[[int], ChipTable], chip_rate: int, **own: Any) -> Signal:
    """The geostationary satellites send D2, ten times as fast as D1 and without its overlay."""
    data = Component(code=code, modulation=bpsk(chip_rate))
    d2 = Signal(
        period_s=Fraction(1, 1000),
        periods_per_symbol=2,
        data=data,
        system="beidou",
        message="d2",
        prns=GEO_PRNS,
        default_prns=GEO_PRNS,
        cold_start_s=(30, 42),
        **own,
    )
    return dataclasses.replace(
        d2,
        periods_per_symbol=20,
        data=dataclasses.replace(data, overlay=lambda prn: _NEUMAN_HOFMAN),
        message="d1",
        prns=PRNS,
        default_prns=PRNS if d2.has_own_satellites else _LIKELIEST_FIRST,
        cold_start_s=(18, 37),
        other_form=d2,
    )


BEIDOU_B1I = _with_d1_and_d2(
    _b1i_code,
    2,
    name="beidou-b1i",
    carrier_hz=B1_HZ,
    isc="isc_b1i",
    # RINEX 3.02 has it in band 1.
    rinex_codes=("2I", "2X", "1I"),
)
BEIDOU_B2I = _with_d1_and_d2(
    _b1i_code,
    2,
    name="beidou-b2i",
    carrier_hz=E5B_HZ,
    isc="isc_b2i",
    rinex_codes=("7I", "7X"),
    has_own_satellites=True,  # BeiDou-2's
)
BEIDOU_B3I = _with_d1_and_d2(
    functools.partial(_one_code, "b3i"),
    10,
    name="beidou-b3i",
    carrier_hz=B3_HZ,
    rinex_codes=("6I", "6X"),
    search_s=(0.008, 0.03),
)
