# SPDX-License-Identifier: GPL-3.0-or-later
"""The BeiDou orbits that the simulator flies: made-up ones for any date, or a file's."""

import dataclasses
import functools
import math

from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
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
from gnss_icd.systems.beidou.conversions import as_bcnav, as_legacy
from gnss_icd.systems.beidou.ephemeris import Bcnav1Ephemeris
from gnss_icd.systems.beidou.ionosphere import Bdgim
from gnss_icd.systems.beidou.legacy import D1Ephemeris
from gnss_icd.systems.beidou.signals import GEO_PRNS, MODERN_PRNS

_DATA_SET_S = 3600
_WEEKS = 1 << common.WEEK.width
# As in the real constellation: a Walker 24/3/1, three inclined geosynchronous orbits, and four
# of the geostationary ones.
_MEO_PRNS = (*range(19, 31), *range(32, 38), *range(41, 47))
_IGSO_SLOTS = {38 + n: Slot(118, 55, 120 * n) for n in range(3)}
_GEO_SLOTS = {n: Slot(e, 1, 0) for n, e in ((5, 58.75), (59, 140), (60, 80), (61, 110.5))}
# IGSMAIL-8681
_MOVED_PRNS, _MOVED_SINCE = (6, 7, 8, 12), GpsTime.from_seconds(parse_time("2026-04-01"))
_DELAYS_ONLY_IN = {"d1": ("isc_b1i", "isc_b2i"), "bcnav3": ("isc_b2b",)}
_IONOSPHERE = Bdgim((17.0, -0.5, 7.5, 4.0, -4.0, 0.0, 0.0, 1.0, 1.5))


class _Beidou(Constellation):
    usual_ionosphere = _IONOSPHERE

    def group_delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        """Where nothing else is known, the signals of a band are alike."""
        delays = ephemeris.delays()
        of_b2 = delays.get("isc_b2ap", 0.0)
        return dict.fromkeys(("isc_b2ap", "isc_b2i", "isc_b2b"), of_b2) | delays

    def fitted_ionosphere(self, fit: IonosphereFit) -> IonosphereModel:
        first = _IONOSPHERE.to_fields()
        return fit.fitted(Bdgim.from_fields, common.IONOSPHERE, first, [*first])


class BuiltInBeidou(_Beidou):
    system = "beidou"
    prns = tuple(sorted((*_MEO_PRNS, *_IGSO_SLOTS, *_GEO_SLOTS)))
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

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        """Unlike the real ones, they all send B2I."""
        return prn not in GEO_PRNS or signal.other_form is not None


class RecordedBeidou(_Beidou, RecordedConstellation):
    messages = ("bcnav1", "bcnav2", "d1", "d2")

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        """It raises unless the record fits the other messages too."""
        legacy, bcnav = as_legacy(ephemeris), as_bcnav(ephemeris)
        # D1 and D2 have no issue of data: a receiver matches subframes by these two times.
        if legacy.t_oc != legacy.t_oe:
            raise InputError("its t_oc and t_oe differ, so it is made of two data sets")
        return legacy if isinstance(ephemeris, D1Ephemeris) else bcnav

    def group_delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        return super().group_delays(ephemeris) | self._filed_delays.get(ephemeris.prn, {})

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        """A D1 record does not tell BeiDou-2 from BeiDou-3."""
        is_moved = prn in _MOVED_PRNS and time >= _MOVED_SINCE
        is_modern = prn >= MODERN_PRNS[0] or is_moved or prn in self._with_bcnav
        if signal.other_form:
            return not (is_modern and signal.has_own_satellites)
        return is_modern and (prn not in GEO_PRNS or prn in self._with_bcnav)

    @functools.cached_property
    def _with_bcnav(self) -> set[int]:
        return {
            each.ephemeris.prn
            for message in ("bcnav1", "bcnav2", "bcnav3")
            for each in self._navigation.sets_of(self.system, message)
        }

    @functools.cached_property
    def _filed_delays(self) -> dict[int, dict[str, float]]:
        """Those that only the records of other messages than the flown ones give."""
        delays: dict[int, dict[str, float]] = {}
        for message, names in _DELAYS_ONLY_IN.items():
            for each in (e.ephemeris for e in self._navigation.sets_of(self.system, message)):
                if each.prn in self._with_bcnav:
                    delays.setdefault(each.prn, {}).update({e: each.delays()[e] for e in names})
        return delays

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        if not isinstance(model := super().ionosphere(time), Bdgim):
            return self.usual_ionosphere
        return Bdgim.from_fields(common.IONOSPHERE.quantize(model.to_fields()))


@functools.lru_cache(maxsize=256)
def _data_set(prn: int, number: int) -> Ephemeris:
    time = GpsTime.from_seconds(number * _DATA_SET_S + common.BEHIND_GPS_S)
    orbit, issue = _orbit_at_epoch(prn).moved_to(time), number % 256
    clock = wandering_clock(400 + prn, time)
    return as_bcnav(dataclasses.replace(orbit, **clock, iode=issue, iodc=issue))


def _orbit_at_epoch(prn: int) -> Bcnav1Ephemeris:
    uniform, slots = UniformDraws(400 + prn), _IGSO_SLOTS | _GEO_SLOTS
    sat_type = common.GEO if prn in _GEO_SLOTS else common.IGSO if prn in slots else common.MEO
    a_ref_m = common.reference_axis_m(sat_type)
    if prn in slots:
        terms = terms_at_epoch(prn, a_ref_m, slots[prn], uniform)
    else:
        place, plane = divmod(_MEO_PRNS.index(prn), 3)
        latitude_deg = 45 * place + 15 * plane
        slot = Slot(70 + 120 * plane + latitude_deg, 55, latitude_deg)
        terms = terms_at_epoch(prn, a_ref_m, slot, uniform)
        # All share one mean motion, so the pattern never decays.
        terms |= {"sqrt_a": math.sqrt(a_ref_m), "delta_n": 3.5e-9, "omega_dot": -6.6e-9}
    own = {"sat_type": sat_type, "iode": 0, "iodc": 0, "t_gd_b2ap": uniform(2e-8)}
    return Bcnav1Ephemeris.from_fields(terms | own)
