# SPDX-License-Identifier: GPL-3.0-or-later
"""The BeiDou orbits that the simulator flies: made-up ones for any date, or a file's."""

import dataclasses
import functools
import math

from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
from gnss_icd.messages.common_fields import TIME_STEP_S
from gnss_icd.messages.layout import Layout
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.geosynchronous import (
    Slot,
    UniformDraws,
    terms_at_epoch,
    wandering_clock,
)
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.beidou import fields as common
from gnss_icd.systems.beidou.ephemeris import Bcnav1Ephemeris, BcnavEphemeris
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.legacy import D1Ephemeris, D2Ephemeris
from gnss_icd.systems.beidou.signals import MODERN_PRNS

_DATA_SET_S = 3600
_WEEKS = 1 << common.WEEK.width
# As in the real constellation: a Walker 24/3/1, and three inclined geosynchronous orbits.
_MEO_PRNS = (*range(19, 31), *range(32, 38), *range(41, 47))
_IGSO_SLOTS = {38 + n: Slot(118, 55, 120 * n) for n in range(3)}
# IGSMAIL-8681
_MOVED_PRNS, _MOVED_SINCE = (6, 7, 8, 12), GpsTime.from_seconds(parse_time("2026-04-01"))
_DELAYS = ("t_gd_b1cp", "t_gd_b2ap", "isc_b1cd", "isc_b2ad")
_DATA_SET = Layout(common.ORBIT_1, common.ORBIT_2, common.CLOCK, *map(common.group_delay, _DELAYS))
_IONOSPHERE = Bdgim((17.0, -0.5, 7.5, 4.0, -4.0, 0.0, 0.0, 1.0, 1.5))


def _quantized(ephemeris: BcnavEphemeris) -> BcnavEphemeris:
    values = _DATA_SET.quantize(ephemeris.to_message())
    values["sqrt_a"] = math.sqrt(common.reference_axis_m(ephemeris.sat_type) + values["delta_a"])
    return ephemeris.from_fields(ephemeris.to_fields() | values | {"t_gd": values["t_gd_b1cp"]})


class _Beidou(Constellation):
    usual_ionosphere = _IONOSPHERE

    def fitted_ionosphere(self, fit: IonosphereFit) -> IonosphereModel:
        first = _IONOSPHERE.to_fields()
        return fit.fitted(Bdgim.from_fields, common.IONOSPHERE, first, [*first])


class BuiltInBeidou(_Beidou):
    system = "beidou"
    prns = tuple(sorted((*_MEO_PRNS, *_IGSO_SLOTS)))
    time_offset_s = -5 * 2**-30

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        first, last = (
            (e + -common.BEHIND_GPS_S).week - common.FIRST_GPS_WEEK for e in (start, end)
        )
        if first < 0 or last >= _WEEKS - 1:
            raise InputError(f"BeiDou's weeks span 2006 to 2162, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        number = int((time.seconds - common.BEHIND_GPS_S) // _DATA_SET_S)
        return _data_set(prn, number) if prn in self.prns else None


class RecordedBeidou(_Beidou, RecordedConstellation):
    messages = ("bcnav1", "bcnav2", "d1", "d2")

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        if isinstance(ephemeris, D1Ephemeris):
            ephemeris = _from_legacy(ephemeris)
        assert isinstance(ephemeris, BcnavEphemeris)
        return _quantized(ephemeris)

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        """BeiDou-2 and the geostationary satellites do not, but a D1 record does not say so."""
        is_moved = prn in _MOVED_PRNS and time >= _MOVED_SINCE
        return prn in MODERN_PRNS or is_moved or prn in self._with_bcnav

    @functools.cached_property
    def _with_bcnav(self) -> set[int]:
        sets = (e.ephemeris for e in self._navigation.data_sets)
        return {each.prn for each in sets if isinstance(each, BcnavEphemeris)}

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return Bdgim.from_fields(common.IONOSPHERE.quantize(super().ionosphere(time).to_fields()))


def _from_legacy(legacy: D1Ephemeris) -> BcnavEphemeris:
    sat_type = common.MEO if legacy.sqrt_a < 6000 else common.IGSO
    if isinstance(legacy, D2Ephemeris):
        legacy, sat_type = legacy.untilted(), common.GEO
    orbit = legacy.moved_to(legacy.reference_time + -(legacy.t_oe % TIME_STEP_S))
    issue = orbit.t_oe // TIME_STEP_S % 256
    own = {"sat_type": sat_type, "iode": issue, "iodc": issue, "t_gd_b2ap": 0.0}
    own["omega"] = math.remainder(orbit.omega, math.tau)
    return Bcnav1Ephemeris.from_fields(orbit.to_fields() | own)


@functools.lru_cache(maxsize=256)
def _data_set(prn: int, number: int) -> Ephemeris:
    time = GpsTime.from_seconds(number * _DATA_SET_S + common.BEHIND_GPS_S)
    orbit, issue = _orbit_at_epoch(prn).moved_to(time), number % 256
    clock = wandering_clock(400 + prn, time)
    return _quantized(dataclasses.replace(orbit, **clock, iode=issue, iodc=issue))


def _orbit_at_epoch(prn: int) -> BcnavEphemeris:
    uniform, sat_type = UniformDraws(400 + prn), common.IGSO if prn in _IGSO_SLOTS else common.MEO
    a_ref_m = common.reference_axis_m(sat_type)
    if sat_type == common.IGSO:
        terms = terms_at_epoch(prn, a_ref_m, _IGSO_SLOTS[prn], uniform)
    else:
        place, plane = divmod(_MEO_PRNS.index(prn), 3)
        latitude_deg = 45 * place + 15 * plane
        slot = Slot(70 + 120 * plane + latitude_deg, 55, latitude_deg)
        terms = terms_at_epoch(prn, a_ref_m, slot, uniform)
        # All share one mean motion, so the pattern never decays.
        terms |= {"sqrt_a": math.sqrt(a_ref_m), "delta_n": 3.5e-9, "omega_dot": -6.6e-9}
    own = {"sat_type": sat_type, "iode": 0, "iodc": 0, "t_gd_b2ap": uniform(2e-8)}
    return Bcnav1Ephemeris.from_fields(terms | own)
