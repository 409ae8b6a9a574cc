# SPDX-License-Identifier: GPL-3.0-or-later
"""Four made-up geostationary satellites, of which one is in view from anywhere but the poles."""

import dataclasses
import functools

from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.orbits.keplerian import KeplerianEphemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.geosynchronous import Slot, UniformDraws, terms_at_epoch

_LONGITUDES_DEG = {128: 83, 131: -117, 136: 5, 137: 145}
_RADIUS_M = 42_164_200.0
_INCLINATION_DEG = 0.05
_DATA_SET_S = 7200


class GeoOrbit(KeplerianEphemeris):
    """For the simulator. The receiver takes no range from these satellites, so it needs none."""

    message = "sbas"
    host = "sbas"


class BuiltInSbas(Constellation):
    system = "sbas"
    prns = tuple(_LONGITUDES_DEG)

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        return _data_set(prn, int(time.seconds // _DATA_SET_S)) if prn in self.prns else None


@functools.lru_cache(maxsize=16)
def _data_set(prn: int, number: int) -> Ephemeris:
    slot = Slot(_LONGITUDES_DEG[prn], _INCLINATION_DEG, 0)
    orbit = GeoOrbit.from_fields(terms_at_epoch(prn, _RADIUS_M, slot, UniformDraws(prn), (2e-4, 0)))
    return dataclasses.replace(orbit, t_gd=0.0).moved_to(GpsTime.from_seconds(number * _DATA_SET_S))
