"""Rounds orbits and models to what LNAV carries, so that the truth is what a receiver is told."""

from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.systems.gps.lnav import layout as lnav
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris


def quantize_ephemeris(ephemeris: Ephemeris) -> Ephemeris:
    fields = ephemeris.to_fields()
    week = fields.pop("week")
    for layout in (lnav.CLOCK, lnav.ORBIT_1, lnav.ORBIT_2):
        fields |= layout.quantize(fields)
    return LnavEphemeris.from_fields(fields | {"week": week})


def quantize_ionosphere(model: Klobuchar) -> Klobuchar:
    return Klobuchar.from_fields(lnav.KLOBUCHAR.quantize(model.to_fields()))
