# SPDX-License-Identifier: GPL-3.0-or-later
"""The one code of all satellites (3.3.2.2), and the two bands of frequency channels (3.3.1.1)."""

import dataclasses
import functools
from fractions import Fraction

from gnss_icd._kernels import ChipTable
from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.description import Component, Modulation, Signal

SLOTS = range(1, 32)
"""The constellation has 24. Satellites in test use higher ones."""
_CHIP_RATE_HZ, _CHIPS = 511_000, 511
# Satellites on opposite sides of the Earth share a channel.
_HALF_PLANES = ((1, -4, 5, 6), (-2, -7, 0, -1), (4, -3, 3, 2))
USUAL_CHANNELS = dict(enumerate((each for half in _HALF_PLANES for each in 2 * half), start=1))
USUAL_CHANNELS |= {26: -6, 27: -5}


@functools.cache
def _code() -> ChipTable:
    """It is taken from the seventh of nine stages, which is two chips ahead of the last."""
    return ChipTable(shift_register((5, 9), [1] * 9, _CHIPS + 2)[2:])


GLONASS_L1 = Signal(
    name="glonass-l1",
    carrier_hz=1602e6,
    channel_step_hz=562_500.0,
    channels=USUAL_CHANNELS,
    period_s=Fraction(1, 1000),
    periods_per_symbol=10,
    data=Component(code=lambda prn: _code(), modulation=Modulation(_CHIP_RATE_HZ, _CHIP_RATE_HZ)),
    system="glonass",
    message="glonass",
    prns=SLOTS,
    default_prns=[*USUAL_CHANNELS],
    rinex_codes=("1C", "1P"),
    cold_start_s=(11, 41),
)
GLONASS_L2 = dataclasses.replace(
    GLONASS_L1,
    name="glonass-l2",
    carrier_hz=1246e6,
    channel_step_hz=437_500.0,
    isc="isc_l2",
    rinex_codes=("2C", "2P"),
)
