# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the fields of NavIC L5's subframes into facts and corrections."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gnss_icd.messages.facts import BroadcastWeek, Fact, TimeOffsets
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.accuracy import differential_ura
from gnss_icd.navigation.orbits.almanac import make_almanac
from gnss_icd.navigation.orbits.corrections import corrected
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_arbitrary_bits
from gnss_icd.reception.pvt.corrections import Corrected, Corrector, EpochContext, is_in_force
from gnss_icd.reception.pvt.links import Link
from gnss_icd.signals.carriers import L5_HZ
from gnss_icd.systems.navic.facts import OTHER_SYSTEMS, grid_region_in
from gnss_icd.systems.navic.l5.ephemeris import NavicL5Ephemeris

# The message names no area, but its real coefficients are fitted to India and give nonsense far
# from it. These are the limits of ISRO's extended service area.
_SERVICE_AREA_DEG = (-30, 50, 30, 130)


def l5_facts(prn: int, fields: Fields, time: GpsTime | None) -> Iterator[Fact]:
    if has_arbitrary_bits(fields):
        return
    if "week" in fields:
        yield BroadcastWeek(fields["week"])
    if "points" in fields:
        yield grid_region_in(fields)
    if "alpha0" in fields:
        yield l5_klobuchar(Klobuchar.from_fields(fields).terms)
    if "delta_t_ls" in fields:
        yield UtcParameters.from_fields(fields)
    if time and fields.get("gnss_id") in OTHER_SYSTEMS:
        reference = GpsTime(nearest_week(fields["wn_gnss"], 10, time.week), fields["t_gnss"])
        offset = TimeOffset(reference, *(fields[f"a{n}_gnss"] for n in range(3)))
        yield TimeOffsets({OTHER_SYSTEMS[fields["gnss_id"]]: offset})
    if time and fields.get("prn_a"):
        reference = GpsTime(nearest_week(fields["wn_a"], 10, time.week), fields["t_oa"])
        almanac = make_almanac("navic", "full", reference, {**fields, "prn": fields["prn_a"]})
        if almanac.is_orbit():
            yield almanac


def l5_klobuchar(terms: Sequence[float]) -> Klobuchar:
    """It gives the delay on L5 (6.2.5.2)."""
    model = Klobuchar.from_terms(terms)
    return dataclasses.replace(model, reference_hz=L5_HZ, limits_deg=_SERVICE_AREA_DEG)


class L5Corrections(Corrector):
    """Type 14, for the data set whose IODEC it names (6.2.6 and Appendix I)."""

    def __init__(self) -> None:
        self._latest: dict[int, Mapping[str, Any]] = {}

    def add(
        self, message: str, prn: int, fields: Mapping[str, Any], t: float | None = None
    ) -> None:
        if "prn_dc" in fields:
            self._latest[fields["prn_dc"]] = fields

    def correct(self, own: Corrected, now: EpochContext) -> None:
        if self._latest:
            own.links = [self._corrected(each, now.time) for each in own.links]

    def find(self, ephemeris: Ephemeris) -> Mapping[str, Any] | None:
        found = self._latest.get(ephemeris.prn)
        if not (found and isinstance(ephemeris, NavicL5Ephemeris)):
            return None
        # An IODEC comes again, a day or a week later.
        is_named = found["iodec"] == ephemeris.iodec
        return found if is_named and is_in_force(found, ephemeris) else None

    def _corrected(self, each: Link, time: GpsTime) -> Link:
        if not (found := self.find(each.ephemeris)):
            return each
        age_s = time - time.nearest(found["t_od"])
        accuracy = differential_ura(found["udra_index"], found["udra_dot_index"], age_s)
        orbit = corrected(each.ephemeris, found)
        return each._replace(ephemeris=orbit, accuracy=accuracy)
