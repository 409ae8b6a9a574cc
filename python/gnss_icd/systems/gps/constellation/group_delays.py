# SPDX-License-Identifier: GPL-3.0-or-later
"""The made-up delays between one GPS satellite's signals."""

import functools
import random

from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ

_STEP_S = 2**-35
_SPREAD_S = 3e-9


@functools.lru_cache(maxsize=256)
def inter_signal_corrections(prn: int, t_gd: float) -> dict[str, float]:
    """Data and pilot have the same. That of L1 C/A is zero, because LNAV cannot carry one."""
    draw = random.Random(7000 + prn).random

    def correction(carrier_hz: float) -> float:
        # The delay grows with the square of the wavelength, as T_GD implies, give or take a little.
        seconds = (1 - (L1_HZ / carrier_hz) ** 2) * t_gd + _SPREAD_S * (2 * draw() - 1)
        return min(max(round(seconds / _STEP_S), -4095), 4095) * _STEP_S

    l1c, l2c, l5 = map(correction, (L1_HZ, L2_HZ, L5_HZ))
    return {
        "isc_l1ca": 0.0,
        "isc_l1cp": l1c,
        "isc_l1cd": l1c,
        "isc_l2c": l2c,
        "isc_l5i5": l5,
        "isc_l5q5": l5,
    }


class LnavConstellation(Constellation):
    """All the messages are made from its data sets. LNAV's give no delay but T_GD."""

    system = "gps"

    def group_delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        delays = ephemeris.delays()
        return {"t_gd": 0.0} | inter_signal_corrections(ephemeris.prn, delays["t_gd"]) | delays
