# SPDX-License-Identifier: GPL-3.0-or-later
"""A made-up QZSS constellation in the real one's slots, valid at any date."""

import functools

from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.geosynchronous import (
    Slot,
    UniformDraws,
    terms_at_epoch,
    wandering_clock,
)
from gnss_icd.systems.gps.constellation.group_delays import LnavConstellation
from gnss_icd.systems.gps.constellation.quantization import ISSUES, quantize_ephemeris
from gnss_icd.systems.gps.lnav.ephemeris import LnavEphemeris
from gnss_icd.systems.gps.parameters import parameters_of

# Three take turns above Japan, and one is geostationary.
_SLOTS = {
    194: Slot(139, 41, 0),
    195: Slot(139, 41, 120),
    196: Slot(139, 41, 240),
    199: Slot(127, 0.05, 0),
}
_WITH_L1CB_ALONE = {197: Slot(139, 41, 60), 200: Slot(90.5, 0.05, 0), 201: Slot(185, 3, 0)}


class BuiltInQzss(LnavConstellation):
    system = "qzss"
    prns = tuple(sorted(_SLOTS | _WITH_L1CB_ALONE))

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        return prn in _SLOTS or signal.has_own_satellites

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        number = int(time.seconds // parameters_of(prn).data_set_s)
        return _data_set(prn, number) if prn in self.prns else None


@functools.lru_cache(maxsize=64)
def _data_set(prn: int, number: int) -> Ephemeris:
    system = parameters_of(prn)
    time, issue = GpsTime.from_seconds((number + 1) * system.data_set_s), number % ISSUES
    nominal = system.nominal_orbit(prn)
    ellipse = (nominal.e, nominal.omega) if nominal and nominal.e else None
    terms = terms_at_epoch(
        prn, system.a_ref_m, (_SLOTS | _WITH_L1CB_ALONE)[prn], UniformDraws(prn), ellipse
    )
    terms |= {"iode": issue, "iodc": issue, "fit_interval_s": system.fit_interval_s["lnav"]}
    fields = LnavEphemeris.from_fields(terms).moved_to(time).to_fields()
    return quantize_ephemeris(LnavEphemeris.from_fields(fields | wandering_clock(prn, time)))
