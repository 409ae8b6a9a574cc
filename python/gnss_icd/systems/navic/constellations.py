# SPDX-License-Identifier: GPL-3.0-or-later
"""The NavIC orbits that the simulator flies: made-up ones in the real slots, or a file's."""

import functools

from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import IONOSPHERE, Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
from gnss_icd.messages.common_fields import KLOBUCHAR
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.simulation.orbits.geosynchronous import (
    Slot,
    UniformDraws,
    terms_at_epoch,
    wandering_clock,
)
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.navic import layout as navic
from gnss_icd.systems.navic.conversions import L1_ISSUES, as_l1, as_l5
from gnss_icd.systems.navic.ephemeris import NavicEphemeris, navic_fit_interval_s

# Three satellites that are nearly geostationary, and two pairs that are inclined.
_SLOTS = (
    (55, 29, 0), (55, 29, 180), (83, 4, 45), (111.75, 29, 90), (111.75, 29, 270),
    (32.5, 4, 165), (129.5, 4, 285),
)  # fmt: skip
_LONG_DAY_ALPHA, _LONG_DAY_BETA = (2**-26, 0.0, 0.0, 0.0), (127 * 2.0**11, 0.0, 0.0, 0.0)


def _ionosphere_on_l5() -> Klobuchar:
    """The built-in model's daytime bulge. The model fixes the night's delay, on L5 for NavIC."""
    model = IONOSPHERE
    scaled = Klobuchar(tuple(each * (L1_HZ / L5_HZ) ** 2 for each in model.alpha), model.beta)
    return Klobuchar.from_fields(navic.KLOBUCHAR.quantize(scaled.to_fields()), L5_HZ)


class _Navic(Constellation):
    usual_ionosphere = _ionosphere_on_l5()

    def fitted_ionosphere(self, fit: IonosphereFit) -> IonosphereModel:
        """The model's night is too low for L5, so its day is drawn out to cover the night."""
        make = functools.partial(Klobuchar.from_fields, reference_hz=L5_HZ)
        first = Klobuchar(_LONG_DAY_ALPHA, _LONG_DAY_BETA).to_fields()
        return fit.fitted(make, KLOBUCHAR, first, ["alpha0", "alpha1", "alpha2", "beta0"])


class BuiltInNavic(_Navic):
    system = "navic"
    prns = tuple(range(1, len(_SLOTS) + 1))
    time_offset_s = 700 * 2**-35

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        if start.week < navic.FIRST_GPS_WEEK:
            raise InputError(f"NavIC time begins on 1999-08-22, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // navic.DATA_SET_S)) if prn in self.prns else None


class RecordedNavic(_Navic, RecordedConstellation):
    messages = ("navic-l1", "navic-l5")

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        on_l1, on_l5 = as_l1(ephemeris), as_l5(ephemeris)
        return on_l1 if isinstance(ephemeris, NavicEphemeris) else on_l5

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return Klobuchar.from_fields(
            KLOBUCHAR.quantize(super().ionosphere(time).to_fields()), L5_HZ
        )


@functools.lru_cache(maxsize=64)
def _data_set(prn: int, number: int) -> Ephemeris:
    time, uniform = GpsTime.from_seconds(number * navic.DATA_SET_S), UniformDraws(500 + prn)
    terms = terms_at_epoch(prn, navic.A_REF_M, Slot(*_SLOTS[prn - 1]), uniform) | {
        "rsf": prn % 2,
        # With an RSF of 0 the pilot is the reference, so the data's correction is zero too.
        "isc_l1p_or_s": (correction := uniform(7e-9)),
        "isc_l1d": correction * (prn % 2),
        "iodec": number % L1_ISSUES,
        "fit_interval_s": navic_fit_interval_s(0),
    }
    fields = NavicEphemeris.from_fields(terms).moved_to(time).to_fields()
    return as_l1(NavicEphemeris.from_fields(fields | wandering_clock(prn, time)))
