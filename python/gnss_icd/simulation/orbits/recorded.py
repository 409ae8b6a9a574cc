"""The real constellation, replayed from a navigation file."""

import collections
import logging
import math
from abc import abstractmethod
from typing import ClassVar

from gnss_icd.errors import InputError
from gnss_icd.formats.navigation_file import DataSet, NavigationFile, check_covers
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.registry import SYSTEMS
from gnss_icd.simulation.orbits.constellation import CUTOVER_GRID_S, IONOSPHERE, Constellation

_log = logging.getLogger(__name__)

_SPAN_CHECK_S = 600


class RecordedConstellation(Constellation):
    """From a system's records of one message."""

    message: ClassVar[str]

    def __init__(self, navigation: NavigationFile, system: str) -> None:
        self.system = system
        self._navigation = navigation
        self._schedules: dict[int, list[tuple[GpsTime, Ephemeris]]] = {}
        for data_set in sorted(navigation.sets_of(system, self.message), key=_cutover):
            try:
                ephemeris = self.quantize(data_set.ephemeris)
            except InputError as error:
                _log.warning(
                    "%s: the ephemeris of PRN %d for %s cannot be broadcast, and is left out: %s",
                    navigation.name,
                    data_set.ephemeris.prn,
                    data_set.ephemeris.reference_time,
                    error,
                )
                continue
            self._schedules.setdefault(ephemeris.prn, []).append((_cutover(data_set), ephemeris))
        if not self._schedules:
            name = f"{SYSTEMS[system].title} {self.message.upper()}"
            raise InputError(f"{navigation.name} holds no {name} ephemeris that can be broadcast")
        self.prns = tuple(sorted(self._schedules))
        self.default_start = self._busiest_start()
        if not navigation.ionospheres and not SYSTEMS[system].guest_of:
            _log.warning("%s has no ionosphere model; using the built-in one", navigation.name)

    @abstractmethod
    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        """Rounds it to what the message carries. Raises InputError if it does not fit."""

    def _busiest_start(self) -> int:
        """The first reference time that nearly as many satellites share as any."""
        counts = collections.Counter(
            3600 * round(ephemeris.reference_time.seconds / 3600) for ephemeris in self._all()
        )
        return min(time for time, count in counts.items() if count >= 0.8 * max(counts.values()))

    def check_span(self, start: GpsTime, end: GpsTime) -> None:
        ephemerides = self._all()
        for step in range(math.ceil((end - start) / _SPAN_CHECK_S) + 1):
            check_covers(self._navigation.name, ephemerides, min(start + step * _SPAN_CHECK_S, end))

    def data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        valid = [entry for entry in self._schedules.get(prn, ()) if entry[1].covers(time)]
        begun = [ephemeris for cutover, ephemeris in valid if cutover <= time]
        return begun[-1] if begun else valid[0][1] if valid else None

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        ephemerides = (ephemeris for _, ephemeris in self._schedules.get(prn, ()))
        return min(ephemerides, key=lambda each: abs(each.reference_time - time), default=None)

    def ionosphere(self, time: GpsTime) -> Klobuchar:
        return self._navigation.ionosphere_at(time) or IONOSPHERE

    def utc(self, time: GpsTime) -> UtcParameters:
        return self._navigation.utc_at(time)

    def _all(self) -> list[Ephemeris]:
        return [ephemeris for schedule in self._schedules.values() for _, ephemeris in schedule]


def _cutover(data_set: DataSet) -> GpsTime:
    ephemeris = data_set.ephemeris
    sent = data_set.sent or ephemeris.reference_time + -ephemeris.fit_interval_s / 2
    return sent + -(sent.tow % CUTOVER_GRID_S)
