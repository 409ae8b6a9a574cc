# SPDX-License-Identifier: GPL-3.0-or-later
"""The C/A code (ICD-GPS-200C, 3.3.2.3) and its signals on L1 and L2."""

import dataclasses
import functools
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L1_HZ, L2_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, bpsk

_G1_TAPS = (3, 10)
_G2_TAPS = (2, 3, 6, 8, 9, 10)


@functools.cache
def _maximal_sequence(taps: tuple[int, ...]) -> Bits:
    return shift_register(taps, [1] * 10, 1023)


def ca_code(prn: int) -> ChipTable:
    delay = int(code_table(__file__, "gps-l1ca-codes")[prn]["g2_delay_chips"])
    return ChipTable(_maximal_sequence(_G1_TAPS) ^ np.roll(_maximal_sequence(_G2_TAPS), delay))


GPS_L1CA = Signal(
    name="gps-l1ca",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=20,
    data=Component(code=ca_code, modulation=bpsk(1), phase_deg=-90),  # behind P, 3.3.1.5
    system="gps",
    message="lnav",
    prns=range(1, 211),
    default_prns=(*range(1, 33), *range(193, 203)),  # QZSS sends it too
    isc="isc_l1ca",
    isc_sigma_m=0.5,
    rinex_codes=("1C",),
    reference_phase_deg=-90,
    is_usual=True,
)

GPS_L2CA = dataclasses.replace(
    GPS_L1CA,
    name="gps-l2ca",
    carrier_hz=L2_HZ,
    data=Component(code=ca_code, modulation=bpsk(1)),
    default_prns=range(1, 33),
    isc=None,
    rinex_codes=("2C",),
    reference_phase_deg=0,
    is_usual=False,
    is_on_air=False,
)
