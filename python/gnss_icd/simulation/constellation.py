"""What the simulator asks of a set of satellites."""

from typing import Protocol

from gnss_icd.navigation.atmosphere import Klobuchar
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.utc import UtcParameters

CUTOVER_GRID_S = 30
"""Data sets change on frame boundaries (IS-GPS-200D, 20.3.4.1)."""


class Constellation(Protocol):
    """Every value is one that the navigation message can carry exactly."""

    @property
    def prns(self) -> tuple[int, ...]: ...

    @property
    def default_start(self) -> int:
        """Seconds since the GPS epoch."""

    @property
    def time_offset_s(self) -> float:
        """The system's time, on which its orbits and clocks run, less GPS time."""

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        """Raises unless there are orbits from `start` to `end`."""

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """The one on the air at `time`."""

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """However stale; it is good for an almanac."""

    def ionosphere(self, time: GpsTime) -> Klobuchar: ...

    def utc(self, time: GpsTime) -> UtcParameters: ...
