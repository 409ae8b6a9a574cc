# SPDX-License-Identifier: GPL-3.0-or-later
"""RTCM 3's ephemeris messages 1019 and 1044, whose fields are LNAV's own in another order."""

from gnss_icd.formats.outputs.rtcm_messages import BitField
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris, has_long_fit

RTCM_ORBIT = "crs delta_n m0 cuc e cus sqrt_a t_oe cic omega0 cis i0 crc omega omega_dot"


class LnavInRtcm:
    def __init__(self, message_number: int, prn_bits: int, names: str) -> None:
        items = lnav.CLOCK.items | lnav.ORBIT_1.items | lnav.ORBIT_2.items
        self._number = message_number
        self._layout = Layout(Unsigned("number", prn_bits), *(items[e] for e in names.split()))

    def __call__(self, ephemeris: Ephemeris) -> list[BitField]:
        if not isinstance(ephemeris, LnavEphemeris):
            return []
        values = ephemeris.to_fields() | {
            "number": ephemeris.satellite.number,
            "week": ephemeris.week % 1024,
            "long_fit_interval": has_long_fit(ephemeris),
        }
        body = self._layout.build(self._layout.pick(values))
        return [(self._number, 12), (body, self._layout.width)]
