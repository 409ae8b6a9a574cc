"""What the simulator asks of a set of satellites."""

from abc import ABC, abstractmethod

from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.ionosphere import Klobuchar
from gnss_icd.navigation.systems import GPS
from gnss_icd.navigation.utc import UtcParameters

CUTOVER_GRID_S = 30
"""Data sets change on frame boundaries (IS-GPS-200D, 20.3.4.1)."""


class Constellation(ABC):
    """Every value is one that the navigation message can carry exactly."""

    system = GPS
    prns: tuple[int, ...]
    default_start: int
    """Seconds since the GPS epoch."""
    time_offset_s = 0.0
    """The system's time, on which its orbits and clocks run, less GPS time."""
    l2p_data = True

    def faults(self, prn: int, time: GpsTime) -> set[str]:
        """The kinds that the satellite has."""
        return set()

    @abstractmethod
    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        """Raises unless there are orbits from `start` to `end`."""

    @abstractmethod
    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """The one on the air at `time`."""

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """However stale; it is good for an almanac."""
        return self.data_set(prn, time)

    @abstractmethod
    def ionosphere(self, time: GpsTime) -> Klobuchar: ...

    @abstractmethod
    def utc(self, time: GpsTime) -> UtcParameters: ...
