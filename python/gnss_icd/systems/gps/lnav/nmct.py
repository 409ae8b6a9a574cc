# SPDX-License-Identifier: GPL-3.0-or-later
"""LNAV's navigation message correction table (IS-GPS-200D, 20.3.3.4.4 and 20.3.3.5.1.9)."""

from collections.abc import Mapping
from typing import Any

from gnss_icd.navigation.time.gps_time import WEEK_S, wrap
from gnss_icd.reception.pvt.corrections import Corrected, Corrector, EpochContext

_UNENCRYPTED = 0
# Each sender tells of its own half of the PRNs (IS-GPS-200N, 40.3.3.5.1.9).
_PRNS = (range(1, 32), range(33, 64))
_TWO_HOURS_S = 7200
# The table is sent every 12.5 minutes; one that was missed twice may be of another upload.
_LIFE_S = 1600


def validity_tow(t_oe: int, aodo: int | None) -> int | None:
    """t_nmct, from the sender's subframe 2. None if its table is invalid."""
    return None if aodo is None else (t_oe + -t_oe % _TWO_HOURS_S - aodo) % WEEK_S


def range_deviations_m(sender: int, fields: Mapping[str, Any]) -> dict[int, float]:
    """The ERD of each PRN that has one. It is taken off the pseudorange (20.3.3.5.2.6)."""
    others = [prn for prns in _PRNS if sender in prns for prn in prns if prn != sender]
    if fields["availability"] != _UNENCRYPTED or not others:
        return {}
    known = {prn: erd for prn, erd in zip(others, fields["erd"], strict=True) if erd is not None}
    return known | {sender: 0.0}


class CorrectionTables(Corrector):
    def __init__(self) -> None:
        self._validity_tows: dict[int, int | None] = {}
        self._tables: dict[int, tuple[int, int | None, dict[int, float]]] = {}

    def add(
        self, message: str, prn: int, fields: Mapping[str, Any], t: float | None = None
    ) -> None:
        if "aodo" in fields:
            self._validity_tows[prn] = validity_tow(fields["t_oe"], fields["aodo"])
        elif "erd" in fields:
            table = range_deviations_m(prn, fields)
            self._tables[prn] = fields["tow"], self._validity_tows.get(prn), table

    def correct(self, own: Corrected, now: EpochContext) -> None:
        """The table is applied to all of GPS's ranges or to none (20.3.3.4.4)."""
        deviations_m = self.newest(now.time.tow)
        if not all(
            each.ephemeris.message == "lnav"
            and not each.accuracy
            and each.ephemeris.prn in deviations_m
            for each in own.links
            if each.ephemeris.time_system == "gps"
        ):
            return
        own.links = [
            e._replace(deviation_m=deviations_m[e.ephemeris.prn])
            if e.ephemeris.time_system == "gps"
            else e
            for e in own.links
        ]

    def newest(self, tow: float) -> dict[int, float]:
        """Satellites that were uploaded together with its sender need no correction."""
        tables = [
            (wrap(valid - tow, WEEK_S), valid, table)
            for prn, (heard, valid, table) in self._tables.items()
            if table and valid is not None and valid == self._validity_tows[prn]
            if abs(wrap(tow - heard, WEEK_S)) < _LIFE_S
        ]
        if not tables:
            return {}
        _, valid, table = max(tables, key=lambda each: each[0])
        return table | {prn: 0.0 for prn, own in self._validity_tows.items() if own == valid}
