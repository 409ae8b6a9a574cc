# SPDX-License-Identifier: GPL-3.0-or-later
"""RTCM 3's ephemeris messages 1019 and 1044, whose fields are LNAV's own in another order."""

from collections.abc import Callable

from gnss_icd.formats.rtcm.messages import BitField
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris, has_long_fit, lnav_fit_interval_s
from gnss_icd.systems.gps.parameters import parameters_of

RTCM_ORBIT = "crs delta_n m0 cuc e cus sqrt_a t_oe cic omega0 cis i0 crc omega omega_dot"
CIVIL_SIGNAL_IDS = {
    "2S": 15,
    "2L": 16,
    "2X": 17,
    "5I": 22,
    "5Q": 23,
    "5X": 24,
    "1S": 30,
    "1L": 31,
    "1X": 32,
}


class LnavInRtcm:
    def __init__(self, system: str, message_number: int, prn_bits: int, names: str) -> None:
        items = lnav.CLOCK.items | lnav.ORBIT_1.items | lnav.ORBIT_2.items
        self._system, self._number = system, message_number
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

    def read(
        self, parse: Callable[[Layout], Fields], weeks: WeekGuess, near: object
    ) -> Ephemeris | None:
        values = parse(self._layout)
        prn = SYSTEMS[self._system].prns[0] + values["number"] - 1
        if prn not in SYSTEMS[self._system].prns:
            return None
        fit_s = lnav_fit_interval_s(parameters_of(prn), values["long_fit_interval"], values["iodc"])
        own = {"prn": prn, "week": weeks.resolve(values["week"], 10), "fit_interval_s": fit_s}
        return LnavEphemeris.from_fields(values | own)
