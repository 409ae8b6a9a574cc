# SPDX-License-Identifier: GPL-3.0-or-later
"""The real constellation, replayed from a navigation file."""

import bisect
import collections
import dataclasses
import itertools
import logging
import math
import operator
from abc import abstractmethod
from typing import ClassVar

from gnss_icd.errors import InputError
from gnss_icd.formats.navigation_file import DataSet, NavigationFile, check_covers
from gnss_icd.messages.broadcast.constellation import CUTOVER_GRID_S, Constellation
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, reference_system
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters

_log = logging.getLogger(__name__)

_SPAN_CHECK_S = 600
# The coarsest resolution with which any message sends an offset between time scales.
_OFFSET_STEP_S = 2**-30


class RecordedConstellation(Constellation):
    """Each satellite flies its records of the first of the `messages` that the file has for it."""

    messages: ClassVar[tuple[str, ...]]

    def __init__(self, navigation: NavigationFile, system: str) -> None:
        self.system = system
        self._navigation = navigation
        self._schedules: dict[int, list[tuple[GpsTime, Ephemeris]]] = {}
        for data_set in sorted(self.sets_in(navigation, system), key=_cutover):
            try:
                ephemeris = self.quantize(data_set.ephemeris)
            except InputError as error:
                _log.warning(
                    "%s: the ephemeris of %s for %s cannot be broadcast, and is left out: %s",
                    navigation.name,
                    data_set.ephemeris.satellite,
                    data_set.ephemeris.reference_time,
                    error,
                )
                continue
            self._schedules.setdefault(ephemeris.prn, []).append((_cutover(data_set), ephemeris))
        if not self._schedules:
            title = SYSTEMS[system].title
            raise InputError(f"{navigation.name} holds no {title} ephemeris that can be broadcast")
        self.prns = tuple(sorted(self._schedules))
        self.default_start = self._busiest_start()
        if offset := navigation.time_offset_at(GpsTime.from_seconds(self.default_start), system):
            self.time_offset_s = round(offset.a0 / _OFFSET_STEP_S) * _OFFSET_STEP_S

    @classmethod
    def sets_in(cls, navigation: NavigationFile, system: str) -> list[DataSet]:
        sets: list[DataSet] = []
        for message in cls.messages:
            prns = {each.ephemeris.prn for each in sets}
            sets += [e for e in navigation.sets_of(system, message) if e.ephemeris.prn not in prns]
        return sets

    @abstractmethod
    def quantize(self, ephemeris: Ephemeris) -> Ephemeris:
        """Rounds the record to the message's resolution. Raises InputError if it does not fit."""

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
        """Of the sets that cover `time`: that of the last cutover, or else of the next."""
        schedule = self._schedules.get(prn, [])
        begun = bisect.bisect(schedule, time, key=operator.itemgetter(0))
        entries = itertools.chain(reversed(schedule[:begun]), schedule[begun:])
        return next((ephemeris for _, ephemeris in entries if ephemeris.covers(time)), None)

    def nearest_data_set(self, prn: int, time: GpsTime) -> Ephemeris | None:
        ephemerides = (ephemeris for _, ephemeris in self._schedules.get(prn, ()))
        return min(ephemerides, key=lambda each: abs(each.reference_time - time), default=None)

    def ionosphere(self, time: GpsTime) -> IonosphereModel:
        host = SYSTEMS[self.system].host
        return self._navigation.ionosphere_at(time, host) or self.usual_ionosphere

    def utc(self, time: GpsTime) -> UtcParameters:
        utc = self._navigation.utc_at(time)
        if SYSTEMS[self.system].host == reference_system().name:
            return utc
        # The file's drift is that of the reference system, from a time that others cannot send.
        return dataclasses.replace(utc, a0=self.time_offset_s, a1=0.0, t_ot=0, wn_ot=time.week)

    def _all(self) -> list[Ephemeris]:
        return [ephemeris for schedule in self._schedules.values() for _, ephemeris in schedule]


def _cutover(data_set: DataSet) -> GpsTime:
    ephemeris = data_set.ephemeris
    sent = data_set.sent or ephemeris.fit_start
    return sent + -(sent.tow % CUTOVER_GRID_S)
