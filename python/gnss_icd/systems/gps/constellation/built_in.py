# SPDX-License-Identifier: GPL-3.0-or-later
"""A made-up GPS constellation that is valid at any date."""

import dataclasses
import functools
import math
import random

from gnss_icd.navigation.constants import EARTH_GM
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime
from gnss_icd.simulation.orbits.geosynchronous import UniformDraws
from gnss_icd.systems.gps.constellation.group_delays import LnavConstellation
from gnss_icd.systems.gps.constellation.quantization import ISSUES, quantize_ephemeris
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris

_SATELLITES_IN_PLANE = (6, 5, 5, 6, 5, 5)
_PHASE_OF_PLANE_DEG = (0, 39, 7, 26, 64, 21)
_MEAN_MOTION = 1.45855e-4  # rad/s: two turns in a sidereal day

# A set is sent for two hours and refers to their end (IS-GPS-200D, Table 20-XIII).
DATA_SET_S = 2 * 3600

# Clocks and inclinations wander along a slow sine, which keeps them in range for ever.
_WANDER_RATE = math.tau / (1500 * DAY_S)


class BuiltInGps(LnavConstellation):
    prns = tuple(range(1, sum(_SATELLITES_IN_PLANE) + 1))

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // DATA_SET_S)) if prn in self.prns else None


@functools.lru_cache(maxsize=256)
def _data_set(prn: int, number: int) -> Ephemeris:
    time = GpsTime.from_seconds((number + 1) * DATA_SET_S)
    draw = random.Random(-prn * 1000).random
    clock_swing_s, clock_phase = 5e-4 * draw(), math.tau * draw()
    tilt_swing, tilt_phase = math.radians(1.5) * draw(), math.tau * draw()
    wander = _WANDER_RATE * time.seconds
    orbit = _orbit_at_epoch(prn).moved_to(time)
    issue = (number + 7 * prn) % ISSUES
    return quantize_ephemeris(
        dataclasses.replace(
            orbit,
            i0=orbit.i0 + tilt_swing * math.sin(wander + tilt_phase),
            i_dot=tilt_swing * _WANDER_RATE * math.cos(wander + tilt_phase),
            af0=clock_swing_s * math.sin(wander + clock_phase),
            af1=clock_swing_s * _WANDER_RATE * math.cos(wander + clock_phase),
            iode=issue,
            iodc=issue,  # gnss-sdr compares all ten bits with the IODE.
        )
    )


def _orbit_at_epoch(prn: int) -> LnavEphemeris:
    """All share one mean motion and one nodal drift, so the pattern never decays."""
    slots = [(plane, n) for plane, count in enumerate(_SATELLITES_IN_PLANE) for n in range(count)]
    plane, slot = slots[13 * prn % len(slots)]
    latitude = math.radians(_PHASE_OF_PLANE_DEG[plane] + 360 * slot / _SATELLITES_IN_PLANE[plane])
    uniform = UniformDraws(prn)
    omega = uniform(math.pi)
    sqrt_a = (EARTH_GM / (_MEAN_MOTION - 4.5e-9) ** 2) ** (1 / 6) + uniform(0.01)
    return LnavEphemeris(
        prn=prn,
        week=0,
        t_oe=0,
        sqrt_a=sqrt_a,
        e=0.01 + uniform(0.009),
        m0=latitude - omega,
        omega0=math.radians(60 * plane),
        i0=math.radians(55),
        omega=omega,
        delta_n=_MEAN_MOTION - math.sqrt(EARTH_GM) / sqrt_a**3,
        omega_dot=-8e-9,
        i_dot=0.0,
        cuc=uniform(6e-6),
        cus=6e-6 + uniform(5e-6),
        crc=250 + uniform(100),
        crs=uniform(120),
        cic=uniform(2e-7),
        cis=uniform(2e-7),
        t_oc=0,
        af0=0.0,
        af1=0.0,
        af2=0.0,
        t_gd=uniform(1.2e-8),
        iode=0,
        iodc=0,
    )
