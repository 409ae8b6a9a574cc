# SPDX-License-Identifier: GPL-3.0-or-later
"""The data set of NavIC L5 in RINEX and in RTCM 3."""

from collections.abc import Callable

from gnss_icd.datatypes import Values
from gnss_icd.formats.rinex.nav_records import RinexRecord, orbit_lines
from gnss_icd.formats.rtcm.messages import BitField
from gnss_icd.messages.items import Unsigned
from gnss_icd.messages.layout import Fields, Fixed, Layout
from gnss_icd.navigation.orbits.accuracy import ura, ura_index
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.systems.navic.l5 import layout as l5
from gnss_icd.systems.navic.l5.ephemeris import NavicL5Ephemeris, l5_fit_interval_s

# Message 1041 is the data of subframes 1 and 2, with their spare bits at the end.
_RTCM = Layout(Unsigned("prn", 6), l5.CLOCK, l5.ORBIT, Fixed(4))


class NavicL5InRinex(RinexRecord):
    tag = "LNAV"
    lines = (*orbit_lines("iodec", "t_oe"), "i_dot - week", "accuracy_m health t_gd", "sent_tow")
    whole_numbers = ("iodec",)
    is_in_version_3 = True

    def more_numbers(self, ephemeris: NavicL5Ephemeris) -> Values:
        return {"accuracy_m": ura(ephemeris.ura_index).nominal_m}

    def more_fields(self, values: Values) -> Values:
        return {
            "ura_index": ura_index(values["accuracy_m"]),
            "fit_interval_s": l5_fit_interval_s(values["iodec"]),
        }


def rtcm_ephemeris(ephemeris: Ephemeris) -> list[BitField]:
    if not isinstance(ephemeris, NavicL5Ephemeris):
        return []
    values = ephemeris.to_message() | {"week": ephemeris.week % 1024}
    return [(1041, 12), (_RTCM.build(_RTCM.pick(values)), _RTCM.width)]


def read_rtcm(
    parse: Callable[[Layout], Fields], weeks: WeekGuess, near: object
) -> Ephemeris | None:
    values = parse(_RTCM)
    week = weeks.resolve(values["week"], 10)
    return NavicL5Ephemeris.from_message(values["prn"], week, values) if values["prn"] else None
