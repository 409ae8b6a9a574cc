"""Chooses between the built-in orbits, an almanac's and those of a navigation file."""

from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.simulation.orbits.constellation import Constellation
from gnss_icd.simulation.orbits.recorded import RecordedConstellation
from gnss_icd.systems.gps.constellation.built_in import BuiltInGps
from gnss_icd.systems.gps.constellation.from_almanac import AlmanacConstellation
from gnss_icd.systems.gps.constellation.group_delays import LnavConstellation
from gnss_icd.systems.gps.constellation.quantization import quantize_ephemeris, quantize_ionosphere


class RecordedLnav(LnavConstellation, RecordedConstellation):
    message = "lnav"

    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        return quantize_ephemeris(ephemeris)

    def ionosphere(self, time: GpsTime) -> Klobuchar:
        return quantize_ionosphere(super().ionosphere(time))


def gps_constellation(file: NavigationFile | None, date: str | None) -> Constellation:
    if file is None:
        return BuiltInGps()
    if file.almanacs:
        return AlmanacConstellation(file.name, file.almanacs_near(date))
    return RecordedLnav(file, "gps")
