"""A made-up NavIC constellation in the real one's slots, valid from NavIC's epoch on."""

import dataclasses
import functools
import math
import random

from gnss_icd.errors import InputError
from gnss_icd.messages import navic
from gnss_icd.messages.civil_parts import GEOSYNCHRONOUS_A_REF_M
from gnss_icd.navigation.constants import EARTH_GM, EARTH_ROTATION
from gnss_icd.navigation.data_sets import NavicEphemeris, navic_fit_interval_s
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import DAY_S, GpsTime
from gnss_icd.navigation.ionosphere import Klobuchar
from gnss_icd.navigation.utc import UtcParameters
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.simulation import built_in
from gnss_icd.simulation.constellation import Constellation

# Longitude, inclination and argument of latitude at the GPS epoch, in degrees: three satellites
# that are nearly geostationary, and two pairs that are inclined.
_SLOTS = (
    (55, 29, 0), (55, 29, 180), (83, 4, 45), (111.75, 29, 90), (111.75, 29, 270),
    (32.5, 4, 165), (129.5, 4, 285),
)  # fmt: skip
_NODE_RATE = -2e-9  # rad/s
_DATA_SET_S = 7200
_NORMAL_ISSUES = 6  # Table 19
_WANDER_RATE = math.tau / (1200 * DAY_S)


def _ionosphere_on_l5() -> Klobuchar:
    """The built-in model's daytime bulge. The model fixes the night's delay, on L5 for NavIC."""
    model = built_in.IONOSPHERE
    scaled = Klobuchar(tuple(each * (L1_HZ / L5_HZ) ** 2 for each in model.alpha), model.beta)
    return Klobuchar.from_fields(navic.KLOBUCHAR.quantize(scaled.to_fields()), L5_HZ)


class BuiltInNavic(Constellation):
    system = "navic"
    prns = tuple(range(1, len(_SLOTS) + 1))
    default_start = built_in.BuiltInConstellation.default_start
    time_offset_s = 700 * 2**-35

    def __init__(self) -> None:
        self._ionosphere = _ionosphere_on_l5()

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        if start.week < navic.FIRST_GPS_WEEK:
            raise InputError(f"NavIC time begins on 1999-08-22, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // _DATA_SET_S)) if prn in self.prns else None

    nearest_data_set = data_set

    def ionosphere(self, time: GpsTime) -> Klobuchar:
        return self._ionosphere

    def utc(self, time: GpsTime) -> UtcParameters:
        utc = UtcParameters.from_table(time)
        return dataclasses.replace(utc, wn_ot=time.week, a0=self.time_offset_s)


@functools.lru_cache(maxsize=64)
def _data_set(prn: int, number: int) -> Ephemeris:
    time = GpsTime.from_seconds(number * _DATA_SET_S)
    draw = random.Random(-prn * 1000 - 1).random
    swing_s, wander = 5e-4 * draw(), math.tau * draw() + _WANDER_RATE * time.seconds
    fields = _orbit_at_epoch(prn).moved_to(time).to_fields() | {
        "af0": swing_s * math.sin(wander),
        "af1": swing_s * _WANDER_RATE * math.cos(wander),
        "iodec": number % _NORMAL_ISSUES,
    }
    fields |= navic.SUBFRAME2.quantize(fields | {"week": 0}) | {"week": time.week}
    return NavicEphemeris.from_fields(fields)


def _orbit_at_epoch(prn: int) -> NavicEphemeris:
    """It turns with the Earth for ever."""
    longitude, inclination, latitude = map(math.radians, _SLOTS[prn - 1])
    generator = random.Random(500 + prn)

    def spread(extent: float) -> float:
        return extent * (2 * generator.random() - 1)

    omega = spread(math.pi)
    sqrt_a = math.sqrt(GEOSYNCHRONOUS_A_REF_M + round(spread(1500)))
    return NavicEphemeris(
        prn=prn,
        week=0,
        t_oe=0,
        sqrt_a=sqrt_a,
        e=0.0012 + spread(0.0008),
        m0=latitude - omega,
        omega0=longitude - latitude,
        i0=inclination,
        omega=omega,
        delta_n=EARTH_ROTATION - _NODE_RATE - math.sqrt(EARTH_GM) / sqrt_a**3,
        omega_dot=_NODE_RATE,
        i_dot=0.0,
        cuc=spread(2e-5),
        cus=spread(2e-5),
        crc=spread(500),
        crs=spread(500),
        cic=spread(3e-7),
        cis=spread(3e-7),
        t_oc=0,
        af0=0.0,
        af1=0.0,
        af2=0.0,
        t_gd=spread(5e-9),
        rsf=prn % 2,
        # With an RSF of 0 the pilot is the reference, so the data's correction is zero too.
        isc_l1p_or_s=(correction := spread(7e-9)),
        isc_l1d=correction * (prn % 2),
        iodec=0,
        fit_interval_s=navic_fit_interval_s(0),
    )
