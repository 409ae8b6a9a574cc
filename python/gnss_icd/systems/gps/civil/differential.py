# SPDX-License-Identifier: GPL-3.0-or-later
"""The differential corrections of CNAV and CNAV-2 (IS-GPS-705J, 20.3.3.7)."""

from collections.abc import Iterator, Mapping
from typing import Any

from gnss_icd.navigation.orbits.accuracy import Accuracy, differential_ura
from gnss_icd.navigation.orbits.corrections import corrected
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime, wrap
from gnss_icd.reception.pvt.corrections import Corrected, Corrector, EpochContext, is_in_force
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from gnss_icd.systems.gps.civil.parts import NO_DC_PRN

_FOR_LNAV = 1

Correction = Mapping[str, Any]
"""A clock packet and an orbit packet in one, with their message's `t_op_d` and `t_od`."""


class DifferentialCorrections(Corrector):
    """Types 13 and 14 bring the two packets apart, and they count only as a pair."""

    def __init__(self) -> None:
        self._halves: dict[tuple[str, int, int], dict[str, Any]] = {}
        self._pairs: dict[tuple[str, int, int], Correction] = {}

    def add(
        self, message: str, prn: int, fields: Mapping[str, Any], t: float | None = None
    ) -> None:
        for packet in _packets(fields):
            lnav = packet["dc_data_type"] == _FOR_LNAV
            key = "lnav" if lnav else message, packet["prn"], packet["dc_data_type"]
            times = {name: fields[name] for name in ("t_op_d", "t_od")}
            held = self._halves.get(key, {})
            held = held if times.items() <= held.items() else {}
            self._halves[key] = held = held | packet | times
            if "delta_af0" in held and "delta_alpha" in held:
                self._pairs[key] = held

    def correct(self, own: Corrected, now: EpochContext) -> None:
        own.links = [
            each._replace(
                ephemeris=corrected(each.ephemeris, found), accuracy=accuracy(found, now.time)
            )
            if (found := self.find(each.ephemeris))
            else each
            for each in own.links
        ]

    def find(self, ephemeris: Ephemeris) -> Correction | None:
        key = ephemeris.message, ephemeris.prn, int(ephemeris.message == "lnav")
        pair = self._pairs.get(key)
        return pair if pair and applies(pair, ephemeris) else None


def _packets(fields: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for packet in fields.get("corrections") or ():
        if packet["prn"] != NO_DC_PRN and packet.get("edc_prn", packet["prn"]) == packet["prn"]:
            yield dict(packet)


def applies(correction: Correction, ephemeris: Ephemeris) -> bool:
    """Not to a data set that was predicted after the correction (20.3.3.7.3)."""
    if not is_in_force(correction, ephemeris):
        return False
    return not isinstance(ephemeris, CnavEphemeris) or bool(
        wrap(correction["t_op_d"] - ephemeris.t_op, WEEK_S) >= 0
    )


def accuracy(correction: Correction, time: GpsTime) -> Accuracy:
    age_s = time - time.nearest(correction["t_op_d"])
    return differential_ura(correction["udra_index"], correction["udra_dot_index"], age_s)
