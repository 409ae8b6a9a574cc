# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses between the built-in orbits, an almanac's and those of a navigation file."""

import dataclasses

from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.messages.broadcast.constellation import Constellation
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.gps.civil.ephemeris import CnavEphemeris
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from gnss_icd.systems.gps.constellation.from_almanac import AlmanacConstellation
from gnss_icd.systems.gps.constellation.group_delays import LnavConstellation
from gnss_icd.systems.gps.constellation.quantization import (
    as_lnav,
    quantize_ephemeris,
    quantize_ionosphere,
)
from gnss_icd.systems.gps.signals.ca import GPS_L1CA


class RecordedGps(LnavConstellation, RecordedConstellation):
    messages = ("lnav", "cnav", "cnav2")

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        if not isinstance(ephemeris, CnavEphemeris):
            return quantize_ephemeris(ephemeris)
        # Real L5 is flagged while it is pre-operational, which says nothing of the satellite.
        health = 0 if ephemeris.is_healthy(GPS_L1CA) else 0b111
        ephemeris = dataclasses.replace(ephemeris, health=health, t_gd=ephemeris.t_gd or 0.0)
        # The record was broadcast as it is, so only its LNAV form can fail to fit.
        as_lnav(ephemeris)
        return ephemeris

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        """A QZSS satellite may send L1C/B in place of C/A."""
        ephemeris = self.nearest_data_set(prn, time)
        return not ephemeris or ephemeris.is_flagged or ephemeris.is_healthy(signal)

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return quantize_ionosphere(super().ionosphere(time))


def gps_constellation(file: NavigationFile | None, date: str | None) -> Constellation:
    if file is None:
        return BuiltInGps()
    if file.almanacs:
        return AlmanacConstellation(file.name, file.almanacs_near(date))
    return RecordedGps(file, "gps")
