# SPDX-License-Identifier: GPL-3.0-or-later
"""The IZ4 ranging and overlay codes of NavIC L1 (NavIC L1 SPS ICD, 4) and their signal."""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Modulation, Signal, composite_boc

_LENGTH = 10230
_OVERLAY_LENGTH = 1800

# The shares of the power in the BOC(1,1) and the BOC(6,1) part of each component (3.3).
_PILOT_POWERS = (6 / 11, 4 / 110)
_DATA_POWERS = (4 / 11, 6 / 110)


def _coupled_registers(
    r0: str, r1: str, feedback_taps: Sequence[int], coupling_taps: Sequence[int], count: int
) -> Bits:
    """The output of R1. The initial contents are binary digits, tap 0 first.

    Equations 14-17 and 22-24 add up the products of all pairs of R0's feedback taps, and that is
    bit 1 of the number of ones among them.
    """
    feedback, coupling = (sum(1 << tap for tap in taps) for taps in (feedback_taps, coupling_taps))
    first, second, last_tap = int(r0[::-1], 2), int(r1[::-1], 2), len(r0) - 1
    output = bytearray(count)
    for n in range(count):
        output[n] = second & 1
        ones = (first & feedback).bit_count()
        total = (ones >> 1) + (first & coupling ^ second & feedback).bit_count()
        first = first >> 1 | (ones & 1) << last_tap
        second = second >> 1 | (total & 1) << last_tap
    return np.frombuffer(output, np.uint8)


@functools.cache
def _iz4_code(component: str, prn: int) -> ChipTable:
    row = code_table(__file__, f"navic-l1-{component}")[prn]
    r0, r1 = (f"{int(row[name], 8):055b}" for name in ("r0_octal", "r1_octal"))
    output = _coupled_registers(
        r0, r1, (0, 5, 10, 20, 40, 45, 50), (0, 15, 25, 30, 35, 40), _LENGTH
    )
    cycle = np.array([int(digit) for digit in row["c_binary"]], np.uint8)
    return ChipTable(output ^ np.resize(cycle, _LENGTH))


@functools.cache
def _overlay(prn: int) -> Bits:
    row = code_table(__file__, "navic-l1-overlay")[prn]
    return _coupled_registers(
        row["r0_binary"], row["r1_binary"], (0, 1, 2, 5), (0, 2, 3, 6), _OVERLAY_LENGTH
    )


def _sboc(powers: tuple[float, float], fast_sign: int) -> Modulation:
    slow, fast = (math.sqrt(power / sum(powers)) for power in powers)
    return composite_boc(slow, fast_sign * fast)


NAVIC_L1 = Signal(
    name="navic-l1",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 100),
    periods_per_symbol=1,
    data=Component(
        code=functools.partial(_iz4_code, "data"),
        modulation=_sboc(_DATA_POWERS, +1),
        power=sum(_DATA_POWERS),
        phase_deg=90,
    ),
    pilot=Component(
        code=functools.partial(_iz4_code, "pilot"),
        overlay=_overlay,
        modulation=_sboc(_PILOT_POWERS, -1),
        power=sum(_PILOT_POWERS),
    ),
    message="navic-l1",
    prns=range(1, 65),
    default_prns=range(1, 15),
    system="navic",
    isc="isc_l1p",
    rinex_codes=("1P", "1X", "1D"),
    rinex_version=4,
    reference_phase_deg=90,
    search_s=(0.02, 0.05),
    weak_search_s=0.1,
)
