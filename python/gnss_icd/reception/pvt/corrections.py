# SPDX-License-Identifier: GPL-3.0-or-later
"""The one interface of all that corrects the satellites' own data sets."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.accuracy import NO_PREDICTION
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.pvt.links import Link
from gnss_icd.registry import Registry

DataSets = Callable[[Satellite], Iterable[Ephemeris]]
"""Gives a satellite's data sets that are known and in force."""


class EpochContext(NamedTuple):
    t: float
    """The seconds into the input."""
    time: GpsTime
    place: Place | None
    data_sets: DataSets
    delays: Callable[[Ephemeris], Mapping[str, float]]


@dataclass
class Corrected:
    """Each corrector changes it in turn."""

    links: list[Link]
    forbidden: dict[Satellite, str] = field(default_factory=dict)
    """Each with the name of the service that says "do not use"."""
    grid: IonosphereGrid | None = None
    seconds: float = math.inf
    """For how long it holds, unless a message comes."""
    lapse: str | None = None
    """The reason to report if PPP is not possible. None unless HAS or products are expected."""


class Corrector(ABC):
    def add(self, message: str, prn: int, fields: Mapping[str, Any], t: float | None) -> None:  # noqa: B027
        """Takes each part of each message of its system, which ended at `t`."""

    @abstractmethod
    def correct(self, own: Corrected, now: EpochContext) -> None: ...

    def find(self, ephemeris: Ephemeris) -> Mapping[str, Any] | None:
        """Its differential corrections to a data set's own terms, if it has any."""
        return None


CORRECTORS = Registry[Sequence[Callable[[], Corrector]]]("system")


class TimedCorrection(NamedTuple):
    t: float
    until: float
    value: Any


class CorrectionStore(dict[tuple[Hashable, ...], TimedCorrection]):
    """Corrections, for as long as each may be used."""

    def keep(self, t: float, life_s: float, value: Any, *key: Hashable) -> None:
        self[key] = TimedCorrection(t, t + life_s, value)

    def fresh(self, t: float, *key: Hashable) -> TimedCorrection | None:
        heard = self.get(key)
        return heard if heard and t <= heard.until else None

    def matches(
        self, t: float, data_sets: Iterable[Ephemeris], issue: str, *key: Hashable
    ) -> list[tuple[TimedCorrection, Ephemeris]]:
        """Those whose key ends with a data set's message and its field `issue`, newest first."""
        issued = ((each, vars(each).get(issue)) for each in data_sets)
        found = [(own, e) for e, n in issued if (own := self.fresh(t, *key, e.message, n))]
        return sorted(found, key=lambda each: -each[0].t)


def is_in_force(differential: Mapping[str, Any], ephemeris: Ephemeris) -> bool:
    """For corrections that have a reference time in place of a life."""
    is_current = ephemeris.covers(ephemeris.reference_time.nearest(differential["t_od"]))
    return is_current and differential["udra_index"] not in NO_PREDICTION
