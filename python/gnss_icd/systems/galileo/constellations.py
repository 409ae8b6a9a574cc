# SPDX-License-Identifier: GPL-3.0-or-later
"""The Galileo orbits that the simulator flies: made-up ones for any date, or a file's."""

import dataclasses
import functools
import math

from gnss_icd.errors import InputError
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit
from gnss_icd.messages.layout import Layout
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.geosynchronous import UniformDraws, wandering_clock
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.galileo import fields as common
from gnss_icd.systems.galileo.ephemeris import USUAL_SISA_INDEX, InavEphemeris
from gnss_icd.systems.galileo.ionosphere import NtcmG

GM = 3.986004418e14  # Table 62
_DATA_SET_S = 600
_ISSUES = 128
# Walker 24/3/1, and a spare in each plane.
_SLOTS = (*range(8), 0.5)
_PLANES = 3
_DELTA_N = 3e-9
_DATA_SET = Layout(common.ORBIT, common.CLOCK, common.BGD_E5A, common.BGD_E5B)
_IONOSPHERE = NtcmG(120.0, 0.25, 2**-8)


def _quantized(ephemeris: Ephemeris) -> Ephemeris:
    values = _DATA_SET.quantize(ephemeris.to_fields())
    return dataclasses.replace(
        ephemeris, **values, t_gd=values.get("bgd_e1_e5b", values["bgd_e1_e5a"])
    )


class _Galileo(Constellation):
    usual_ionosphere = _IONOSPHERE

    def fitted_ionosphere(self, fit: IonosphereFit) -> IonosphereModel:
        """The model takes one number from its three terms."""
        return fit.fitted(NtcmG.from_fields, common.IONOSPHERE, _IONOSPHERE.to_fields(), ["ai0"])


class BuiltInGalileo(_Galileo):
    system = "galileo"
    prns = tuple(range(1, _PLANES * len(_SLOTS) + 1))
    time_offset_s = 3 * 2**-30

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        if not 0 <= start.week - common.FIRST_GPS_WEEK <= end.week - common.FIRST_GPS_WEEK < 4096:
            raise InputError(f"Galileo's weeks span 1999-08-22 to 2078, so it cannot give {start}")

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // _DATA_SET_S)) if prn in self.prns else None


class RecordedGalileo(_Galileo, RecordedConstellation):
    messages = ("inav", "fnav")

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        return _quantized(ephemeris)

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return NtcmG.from_fields(common.IONOSPHERE.quantize(super().ionosphere(time).to_fields()))


@functools.lru_cache(maxsize=256)
def _data_set(prn: int, number: int) -> Ephemeris:
    time = GpsTime.from_seconds(number * _DATA_SET_S)
    orbit = _orbit_at_epoch(prn).moved_to(time)
    clock = wandering_clock(300 + prn, time)
    return _quantized(dataclasses.replace(orbit, **clock, iod_nav=number % _ISSUES))


def _orbit_at_epoch(prn: int) -> InavEphemeris:
    """All share one mean motion and one nodal drift, so the pattern never decays."""
    place, plane = divmod(prn - 1, _PLANES)
    uniform = UniformDraws(300 + prn)
    omega, sqrt_a = uniform(math.pi), common.NOMINAL_SQRT_A + 0.03 + uniform(0.005)
    bgd_s = uniform(5e-9)
    return InavEphemeris(
        prn=prn,
        week=0,
        t_oe=0,
        sqrt_a=sqrt_a,
        e=3e-4 + uniform(2e-4),
        m0=math.radians(45 * _SLOTS[place] + 15 * plane) - omega,
        omega0=math.radians(25 + 120 * plane),
        i0=common.NOMINAL_INCLINATION + math.radians(uniform(1)),
        omega=omega,
        delta_n=_DELTA_N + math.sqrt(GM) * ((common.NOMINAL_SQRT_A + 0.03) ** -3 - sqrt_a**-3),
        omega_dot=-5.5e-9,
        i_dot=0.0,
        cuc=uniform(6e-6),
        cus=8e-6 + uniform(4e-6),
        crc=150 + uniform(100),
        crs=uniform(130),
        cic=uniform(8e-8),
        cis=uniform(8e-8),
        t_oc=0,
        af0=0.0,
        af1=0.0,
        af2=0.0,
        ura_index=USUAL_SISA_INDEX,
        iod_nav=0,
        bgd_e1_e5a=bgd_s,
        bgd_e1_e5b=bgd_s + uniform(1e-9),
    )
