"""A made-up NavIC constellation in the real one's slots, valid from NavIC's epoch on."""

import dataclasses
import functools

from gnss_icd.errors import InputError
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.simulation.orbits.constellation import IONOSPHERE, Constellation
from gnss_icd.simulation.orbits.geosynchronous import (
    Slot,
    UniformDraws,
    terms_at_epoch,
    wandering_clock,
)
from gnss_icd.simulation.orbits.orbit_sources import warn_of_built_in
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic.ephemeris import NavicEphemeris, navic_fit_interval_s

# Three satellites that are nearly geostationary, and two pairs that are inclined.
_SLOTS = (
    (55, 29, 0), (55, 29, 180), (83, 4, 45), (111.75, 29, 90), (111.75, 29, 270),
    (32.5, 4, 165), (129.5, 4, 285),
)  # fmt: skip
_NORMAL_ISSUES = 6  # Table 19


def _ionosphere_on_l5() -> Klobuchar:
    """The built-in model's daytime bulge. The model fixes the night's delay, on L5 for NavIC."""
    model = IONOSPHERE
    scaled = Klobuchar(tuple(each * (L1_HZ / L5_HZ) ** 2 for each in model.alpha), model.beta)
    return Klobuchar.from_fields(navic.KLOBUCHAR.quantize(scaled.to_fields()), L5_HZ)


class BuiltInNavic(Constellation):
    system = "navic"
    prns = tuple(range(1, len(_SLOTS) + 1))
    time_offset_s = 700 * 2**-35

    def __init__(self) -> None:
        self._ionosphere = _ionosphere_on_l5()

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        if start.week < navic.FIRST_GPS_WEEK:
            raise InputError(f"NavIC time begins on 1999-08-22, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // navic.DATA_SET_S)) if prn in self.prns else None

    def ionosphere(self, time: GpsTime) -> Klobuchar:
        return self._ionosphere

    def utc(self, time: GpsTime) -> UtcParameters:
        utc = UtcParameters.from_table(time)
        return dataclasses.replace(utc, wn_ot=time.week, a0=self.time_offset_s)


def navic_constellation(file: NavigationFile | None, date: str | None) -> Constellation:
    warn_of_built_in(file, "navic")
    return BuiltInNavic()


@functools.lru_cache(maxsize=64)
def _data_set(prn: int, number: int) -> Ephemeris:
    time, uniform = GpsTime.from_seconds(number * navic.DATA_SET_S), UniformDraws(500 + prn)
    terms = terms_at_epoch(prn, navic.A_REF_M, Slot(*_SLOTS[prn - 1]), uniform) | {
        "rsf": prn % 2,
        # With an RSF of 0 the pilot is the reference, so the data's correction is zero too.
        "isc_l1p_or_s": (correction := uniform(7e-9)),
        "isc_l1d": correction * (prn % 2),
        "iodec": number % _NORMAL_ISSUES,
        "fit_interval_s": navic_fit_interval_s(0),
    }
    fields = NavicEphemeris.from_fields(terms).moved_to(time).to_fields()
    fields |= wandering_clock(prn, time)
    fields |= navic.SUBFRAME2.quantize(fields | {"week": 0}) | {"week": time.week}
    return NavicEphemeris.from_fields(fields)
