# SPDX-License-Identifier: GPL-3.0-or-later
"""Rounds orbits and models to what LNAV carries, so that the truth is what a receiver is told."""

import functools

from gnss_icd.messages.common_fields import KLOBUCHAR, TIME_STEP_S
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.orbits.refitting import without_rates
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris
from gnss_icd.systems.gps.parameters import parameters_of

ISSUES = 240  # higher values mark extended operations (IS-GPS-200D, Table 20-XII)


def quantize_ephemeris(ephemeris: Ephemeris) -> Ephemeris:
    fields = ephemeris.to_fields()
    week = fields.pop("week")
    for layout in (lnav.CLOCK, lnav.ORBIT_1, lnav.ORBIT_2):
        fields |= layout.quantize(fields)
    return LnavEphemeris.from_fields(fields | {"week": week})


@functools.lru_cache(maxsize=256)
def as_lnav(ephemeris: Ephemeris) -> Ephemeris:
    """LNAV's nearest description of a data set that came from another message."""
    if isinstance(ephemeris, LnavEphemeris):
        return ephemeris
    assert isinstance(ephemeris, KeplerianEphemeris)
    orbit = without_rates(ephemeris.moved_to(ephemeris.reference_time + -(ephemeris.t_oe % 16)))
    issue = ephemeris.t_oe // TIME_STEP_S % ISSUES
    fields = orbit.to_fields() | {
        "iode": issue,
        "iodc": issue,
        "ura_index": max(ephemeris.ura_index, 0),
        "health": LnavEphemeris.unhealthy * bool(ephemeris.health),
        "fit_interval_s": parameters_of(ephemeris.prn).fit_interval_s["lnav"],
    }
    return quantize_ephemeris(LnavEphemeris.from_fields(fields))


def quantize_ionosphere(model: IonosphereModel) -> Klobuchar:
    return Klobuchar.from_fields(KLOBUCHAR.quantize(model.to_fields()))
