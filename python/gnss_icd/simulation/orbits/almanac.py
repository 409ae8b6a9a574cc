# SPDX-License-Identifier: GPL-3.0-or-later
"""The orbits that the almanacs of all messages are made from. They change once a day."""

import dataclasses
from collections.abc import Callable

from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime

_LEAD_S = 70 * 3600  # IS-GPS-200D, Table 20-XIII
_STEP_S = 4096


def almanac_time(time: GpsTime, step_s: int = _STEP_S) -> GpsTime:
    lead = _day(time) + _LEAD_S
    return GpsTime(lead.week, int(lead.tow) // step_s * step_s)


def almanac_orbit(
    constellation: Constellation,
    prn: int,
    time: GpsTime,
    step_s: int = _STEP_S,
    convert: Callable[[Ephemeris], Ephemeris] = lambda ephemeris: ephemeris,
) -> KeplerianEphemeris | None:
    ephemeris = constellation.nearest_data_set(prn, _day(time))
    if not isinstance(ephemeris := ephemeris and convert(ephemeris), KeplerianEphemeris):
        return None
    # An almanac has no terms for these rates, so they are not carried forward either.
    orbit = dataclasses.replace(
        ephemeris, delta_n=0.0, i_dot=0.0, af2=0.0, a_dot=0.0, delta_n_dot=0.0
    )
    return orbit.moved_to(almanac_time(time, step_s) + SYSTEMS[orbit.time_system].behind_gps_s)


def _day(time: GpsTime) -> GpsTime:
    return time + -(time.tow % DAY_S)
