# SPDX-License-Identifier: GPL-3.0-or-later
"""What the solver asks of a system that corrects another's errors."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.links import Correction
from gnss_icd.registry import Registry

DataSets = Callable[[Satellite], Iterable[Ephemeris]]
"""Gives a satellite's data sets that are known and in force."""


@dataclass(frozen=True)
class Augmented:
    """What one provider says at one instant."""

    provider: Satellite
    corrections: dict[Satellite, Correction] = field(default_factory=dict)
    forbidden: frozenset[Satellite] = frozenset()
    grid: IonosphereGrid | None = None
    absorbed_isc: str | None = None
    """The ISC of the signal that the provider monitors, which its clock corrections include."""


class Augmentation(ABC):
    """Ages count by `t`, the seconds into the input."""

    @abstractmethod
    def add(self, prn: int, fields: Fields, t: float) -> None:
        """Takes a message that ended at `t`."""

    @abstractmethod
    def at(
        self,
        t: float,
        time: GpsTime,
        place: Place | None,
        satellites: set[Satellite],
        data_sets: DataSets,
    ) -> Augmented | None:
        """For the satellites that give ranges at `place`. None while no provider can be used."""


AUGMENTATIONS = Registry[Callable[[], Augmentation]]("system")
