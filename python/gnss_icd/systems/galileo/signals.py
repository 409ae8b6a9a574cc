# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes (Galileo OS SIS ICD, 3; E6-B/C Codes Technical Note) and the signals (2.3)."""

import dataclasses
import functools
import math
from fractions import Fraction

from gnss_icd._kernels import ChipTable
from gnss_icd.datatypes import Bits
from gnss_icd.fec.bits import to_bits
from gnss_icd.fec.registers import polynomial_register
from gnss_icd.signals.carriers import E5B_HZ, E6_HZ, L1_HZ, L5_HZ
from gnss_icd.signals.code_tables import code_table
from gnss_icd.signals.description import Component, Signal, bpsk, composite_boc

PRNS = range(1, 51)
SV_IDS = range(1, 37)
"""Those that the almanac has room for."""
_CS20 = to_bits(0x842E9, 20)  # Table 19
_CS4 = to_bits(0xE, 4)
_CS25 = to_bits(0x380AD90, 28)[:25]
_ALPHA, _BETA = math.sqrt(10 / 11), math.sqrt(1 / 11)
_E1_LENGTH = 4092
_E5_LENGTH = 10230
_E6_LENGTH = 5115
_E5_TAPS = {  # Table 14
    ("e5a", "i"): (0o40503, 0o50661),
    ("e5a", "q"): (0o40503, 0o50661),
    ("e5b", "i"): (0o64021, 0o51445),
    ("e5b", "q"): (0o64021, 0o43143),
}


def _e1_code(component: str, prn: int) -> ChipTable:
    digits = code_table(__file__, "galileo-e1-codes")[prn][f"{component}_hex"]
    return ChipTable(to_bits(int(digits, 16), _E1_LENGTH))


def _e6_code(component: str, prn: int) -> ChipTable:
    digits = code_table(__file__, "galileo-e6-codes")[prn][f"{component}_hex"]
    return ChipTable(to_bits(int(digits, 16), 4 * len(digits))[:_E6_LENGTH])


def _e5_code(band: str, component: str, prn: int) -> ChipTable:
    start = int(code_table(__file__, f"galileo-{band}-codes")[prn][f"{component}_start_octal"], 8)
    first_taps, second_taps = _E5_TAPS[band, component]
    first = polynomial_register(first_taps, 0o37777, _E5_LENGTH)
    return ChipTable(first ^ polynomial_register(second_taps, start, _E5_LENGTH))


@functools.cache
def _cs100(band: str, prn: int) -> Bits:
    digits = code_table(__file__, f"galileo-{band}-codes")[prn]["q_secondary_hex"]
    return to_bits(int(digits, 16), 100)


GALILEO_E1 = Signal(
    name="galileo-e1",
    carrier_hz=L1_HZ,
    period_s=Fraction(1, 250),
    periods_per_symbol=1,
    data=Component(
        code=functools.partial(_e1_code, "e1b"), modulation=composite_boc(_ALPHA, _BETA), power=0.5
    ),
    pilot=Component(
        code=functools.partial(_e1_code, "e1c"),
        overlay=lambda prn: _CS25,
        modulation=composite_boc(_ALPHA, -_BETA),
        power=0.5,
        phase_deg=180,  # Equation 11 subtracts it.
    ),
    system="galileo",
    message="inav",
    prns=PRNS,
    default_prns=SV_IDS,
    rinex_codes=("1C", "1X", "1B"),
    search_s=(0.02, 0.06),
    weak_search_s=0.16,
    cold_start_s=(15, 33),
)

GALILEO_E5A = Signal(
    name="galileo-e5a",
    carrier_hz=L5_HZ,
    period_s=Fraction(1, 1000),
    periods_per_symbol=20,
    data=Component(
        code=functools.partial(_e5_code, "e5a", "i"),
        overlay=lambda prn: _CS20,
        modulation=bpsk(10),
        power=0.5,
    ),
    pilot=Component(
        code=functools.partial(_e5_code, "e5a", "q"),
        overlay=functools.partial(_cs100, "e5a"),
        modulation=bpsk(10),
        power=0.5,
        phase_deg=90,  # Equation 3
    ),
    system="galileo",
    message="fnav",
    prns=PRNS,
    default_prns=SV_IDS,
    isc="isc_e5a",
    rinex_codes=("5Q", "5X", "5I"),
    search_s=(0.008, 0.03),
    weak_search_s=0.15,
    cold_start_s=(41, 61),
)

GALILEO_E5B = dataclasses.replace(
    GALILEO_E5A,
    name="galileo-e5b",
    carrier_hz=E5B_HZ,
    periods_per_symbol=4,
    data=Component(
        code=functools.partial(_e5_code, "e5b", "i"),
        overlay=lambda prn: _CS4,
        modulation=bpsk(10),
        power=0.5,
    ),
    pilot=Component(
        code=functools.partial(_e5_code, "e5b", "q"),
        overlay=functools.partial(_cs100, "e5b"),
        modulation=bpsk(10),
        power=0.5,
        phase_deg=90,
    ),
    message="inav",
    isc="isc_e5b",
    rinex_codes=("7Q", "7X", "7I"),
    cold_start_s=(15, 33),
)

GALILEO_E6 = dataclasses.replace(
    GALILEO_E5A,
    name="galileo-e6",
    carrier_hz=E6_HZ,
    periods_per_symbol=1,
    data=Component(code=functools.partial(_e6_code, "e6b"), modulation=bpsk(5), power=0.5),
    pilot=Component(
        code=functools.partial(_e6_code, "e6c"),
        overlay=functools.partial(_cs100, "e5a"),
        modulation=bpsk(5),
        power=0.5,
        phase_deg=180,  # It is subtracted, as on E1.
    ),
    message="has",
    isc="isc_e6",  # which no message gives
    rinex_codes=("6C", "6X", "6B"),
)
