# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulator asks of a set of satellites."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping

from gnss_icd.messages.broadcast.errors import BroadcastErrors
from gnss_icd.messages.broadcast.ionosphere import IonosphereFit, true_ionosphere
from gnss_icd.messages.broadcast.true_orbits import TrueOrbits
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.signals.description import Signal

CUTOVER_GRID_S = 30
"""Data sets change on frame boundaries (IS-GPS-200D, 20.3.4.1)."""


# Frame 18 of LNAV's 25 begins six seconds in, so the ionosphere is on the air within 30 s.
DEFAULT_START = "2026-01-01T02:03:24"

IONOSPHERE = Klobuchar(
    (13 * 2**-30, 2 * 2**-27, -(2**-24), -(2**-24)),
    (49 * 2.0**11, 2.0**14, -3 * 2.0**16, -(2.0**16)),
)
"""Moderate solar activity, in whole steps of the messages' fields."""


@dataclasses.dataclass(frozen=True, eq=False)
class Service:
    """The world that the ground stations of a service of corrections measure."""

    constellations: Mapping[str, "Constellation"]
    centre: Place
    errors: BroadcastErrors | None = None
    has_ionosphere: bool = True
    orbits: TrueOrbits | None = None
    start: GpsTime = dataclasses.field(default_factory=lambda: GpsTime(0, 0))
    key_seed: int | None = None
    """Of the test keys, if messages are to be signed."""


class Constellation(ABC):
    """Every value is one that the navigation message can carry exactly. Times are GPS time."""

    system: str
    prns: tuple[int, ...]
    default_start = int(parse_time(DEFAULT_START))
    """Seconds since the GPS epoch."""
    time_offset_s = 0.0
    """The system's time minus GPS time, without whole seconds."""
    usual_ionosphere: IonosphereModel = IONOSPHERE
    """The model that it broadcasts outside a scenario, unless a navigation file has one."""
    true_ionosphere = true_ionosphere(IONOSPHERE)
    """What delays the signals. It is the same for all systems of a scenario."""
    l2p_data = True
    service: "Service | None" = None
    """Within a scenario, for a system that sends corrections."""

    @abstractmethod
    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """The one on the air at `time`."""

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        """However stale; it is good for an almanac."""
        return self.data_set(prn, time)

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        """Raises unless there are orbits from `start` to `end`."""
        return

    def faults(self, prn: int, time: GpsTime) -> set[str]:
        """The kinds that the satellite has."""
        return set()

    def group_delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        """The true ones of all the satellite's signals."""
        return ephemeris.delays()

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        return self.usual_ionosphere

    def fitted_ionosphere(self, fit: IonosphereFit) -> IonosphereModel:
        """The terms of its own model that come nearest to the truth."""
        return Klobuchar(fit.truth.alpha, fit.truth.beta)

    def ionosphere_fit(self, time: GpsTime) -> IonosphereFit | None:
        """Within a scenario: what a message with a model of its own fits that model to."""
        return None

    def sends(self, signal: Signal, prn: int, time: GpsTime) -> bool:
        """Whether the real satellite does. One that the user names sends every signal."""
        return True

    def announces_leap(self, time: GpsTime) -> bool:
        """Whether the UTC parameters go out ahead of their turn."""
        return False

    def utc(self, time: GpsTime) -> UtcParameters:
        utc = UtcParameters.from_table(time)
        return dataclasses.replace(utc, wn_ot=time.week, a0=self.time_offset_s)
