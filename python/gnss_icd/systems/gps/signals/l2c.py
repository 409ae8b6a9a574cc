# SPDX-License-Identifier: GPL-3.0-or-later
"""The CM and CL codes (IS-GPS-200N, 3.3.2.4) and the L2C signal."""

import functools
from fractions import Fraction

from gnss_icd._kernels import ChipTable
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.carriers import L2_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, multiplexed_bpsk

_TAPS = (3, 4, 5, 6, 9, 11, 13, 16, 19, 21, 24, 27)
_LENGTHS = {"cm": 10230, "cl": 767250}


def _code(name: str, prn: int) -> ChipTable:
    # The table gives states of a modular register. Its first outputs start a plain one.
    state = int(code_table(__file__, "gps-l2c-codes")[prn][f"{name}_octal"], 8)
    feedback, outputs = sum(1 << tap - 1 for tap in _TAPS), []
    for _ in range(max(_TAPS)):
        outputs.append(state & 1)
        state = state >> 1 ^ feedback * outputs[-1]
    return ChipTable(shift_register(_TAPS, outputs[::-1], _LENGTHS[name]))


GPS_L2C = Signal(
    name="gps-l2c",
    carrier_hz=L2_HZ,
    # A fifth of CM: loops that closed only every 20 ms could not follow a cheap oscillator.
    period_s=Fraction(1, 250),
    periods_per_symbol=5,
    data=Component(
        code=functools.partial(_code, "cm"),
        modulation=multiplexed_bpsk(0),
        power=0.5,
        phase_deg=-90,  # behind P, as CNAV's phasing flag says (3.3.1.5.1)
    ),
    pilot=Component(
        code=functools.partial(_code, "cl"),
        modulation=multiplexed_bpsk(1),
        power=0.5,
        phase_deg=-90,
    ),
    system="gps",
    message="cnav",
    prns=(*range(1, 64), *range(159, 211)),
    default_prns=(*range(1, 33), *range(193, 203)),  # QZSS sends it too
    isc="isc_l2c",
    rinex_codes=("2L", "2X", "2S"),
    search_s=(0.04, 0.1),
    weak_search_s=0.2,
    cold_start_s=(38, 63),
)
