# SPDX-License-Identifier: GPL-3.0-or-later
"""The L1C ranging and overlay codes (IS-GPS-800J, 3.2.2) and their signal."""

import dataclasses
import functools
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.registers import polynomial_register
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, boc
from gnss_icd.signals.weil import weil_sequence

_PRIME = 10223
_EXPANSION = to_bits(0b0110100, 7)
_OVERLAY_LENGTH = 1800
_S2_POLYNOMIAL = 0o5001  # 6.3.1.2

TMBOC = dataclasses.replace(  # 3.3
    boc(1, 1),
    subcarrier=tuple(
        (1.0, -1.0) * 6 if chip in (0, 4, 6, 29) else (1.0,) * 6 + (-1.0,) * 6 for chip in range(33)
    ),
)


def _weil_code(component: str, prn: int) -> ChipTable:
    row = code_table(__file__, "gps-l1c-codes")[prn]
    weil = weil_sequence(_PRIME, int(row[f"{component}_weil_index"]))
    return ChipTable(np.insert(weil, int(row[f"{component}_insertion_index"]) - 1, _EXPANSION))


@functools.cache
def _overlay(prn: int) -> Bits:
    row = code_table(__file__, "gps-l1c-overlay")[prn]
    s1 = polynomial_register(
        int(row["s1_polynomial_octal"], 8), int(row["s1_initial_octal"], 8), _OVERLAY_LENGTH
    )
    s2_initial = int(row["s2_initial_octal"] or "0", 8)
    return s1 ^ polynomial_register(_S2_POLYNOMIAL, s2_initial, _OVERLAY_LENGTH)


GPS_L1C = Signal(
    name="gps-l1c",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 100),
    periods_per_symbol=1,
    data=Component(code=functools.partial(_weil_code, "data"), modulation=boc(1, 1), power=0.25),
    pilot=Component(
        code=functools.partial(_weil_code, "pilot"), overlay=_overlay, modulation=TMBOC, power=0.75
    ),
    system="gps",
    message="cnav2",
    prns=range(1, 211),
    default_prns=(*range(1, 33), *range(193, 203)),  # QZSS sends it too
    isc="isc_l1cp",
    rinex_codes=("1L", "1X", "1S"),
    reference_phase_deg=-90,
    search_s=(0.02, 0.05),
    weak_search_s=0.1,
)
