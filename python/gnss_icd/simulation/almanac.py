"""The orbits that the almanacs of all messages are made from. They change once a day."""

import dataclasses
import math

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import DAY_S, GpsTime
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.simulation.constellation import Constellation

_LEAD_S = 70 * 3600  # IS-GPS-200D, Table 20-XIII
_STEP_S = 4096


def almanac_time(time: GpsTime) -> GpsTime:
    lead = _day(time) + _LEAD_S
    return GpsTime(lead.week, int(lead.tow) // _STEP_S * _STEP_S)


def almanac_orbit(constellation: Constellation, prn: int, time: GpsTime) -> Ephemeris | None:
    ephemeris = constellation.nearest_data_set(prn, _day(time))
    if ephemeris is None:
        return None
    # An almanac has no terms for these rates, so they are not carried forward either.
    orbit = dataclasses.replace(ephemeris, delta_n=0.0, i_dot=0.0, af2=0.0)
    return orbit.moved_to(almanac_time(time))


def almanac_fields(orbit: Ephemeris) -> Fields:
    """With the terms that GPS's almanacs count from the nominal orbit."""
    system = SYSTEMS[orbit.system]
    nominal = system.nominal_orbit(orbit.prn)
    e_ref, i_ref = (nominal.e_ref, nominal.i_ref) if nominal else (0.0, 0.0)
    return orbit.to_fields() | {
        "e": orbit.e - e_ref,
        "delta_i": orbit.i0 - i_ref,
        "delta_a": orbit.sqrt_a**2 - system.a_ref_m,
        "phi0": math.remainder(orbit.m0 + orbit.omega, math.tau),
    }


def _day(time: GpsTime) -> GpsTime:
    return time + -(time.tow % DAY_S)
