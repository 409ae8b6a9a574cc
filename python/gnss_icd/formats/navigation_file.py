# SPDX-License-Identifier: GPL-3.0-or-later
"""What a navigation file holds, whatever its format."""

import dataclasses
import functools
import itertools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gnss_icd.errors import InputError
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_same_leap_seconds
from gnss_icd.navigation.time.weeks import WeekGuess


@dataclass(frozen=True)
class DataSet:
    ephemeris: Ephemeris
    sent: GpsTime | None
    """When a receiver first saw it, if the file says."""
    place: int = field(default=0, compare=False)
    """Grows through the file."""


class UtcDrift(NamedTuple):
    """GPS time less UTC, apart from leap seconds."""

    a0: float
    a1: float
    reference: GpsTime


@dataclass(eq=False)
class NavigationFile:
    """A satellite's data sets are made on first use, since a log needs few of a day's."""

    name: str
    makers: dict[Satellite, Callable[[], list[DataSet]]] = field(default_factory=dict)
    epochs_s: list[float] = field(default_factory=list)
    """Of its data sets, to within leap seconds."""
    ionospheres: dict[str, list[tuple[GpsTime, IonosphereModel]]] = field(default_factory=dict)
    """By system, with the time from which each was sent; the GPS epoch for one from the header."""
    time_offsets: dict[str, list[TimeOffset]] = field(default_factory=dict)
    """Each system's time minus the reference system's."""
    utc_drifts: list[UtcDrift] = field(default_factory=list)
    leap_seconds: int | None = None
    almanacs: list[Almanac] = field(default_factory=list)
    _made: dict[Satellite, list[DataSet]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, name: str, ephemerides: Sequence[Ephemeris]) -> "NavigationFile":
        sets: dict[Satellite, list[DataSet]] = {}
        for place, each in enumerate(ephemerides):
            sets.setdefault(each.satellite, []).append(DataSet(each, None, place))
        epochs_s = [each.reference_time.seconds for each in ephemerides]
        return cls(name, {satellite: own.copy for satellite, own in sets.items()}, epochs_s)

    def sets_of_satellite(self, satellite: Satellite) -> list[DataSet]:
        if satellite not in self._made:
            self._made[satellite] = self.makers.get(satellite, list)()
        return self._made[satellite]

    def sets_of(self, system: str, message: str) -> list[DataSet]:
        own = (self.sets_of_satellite(each) for each in self.makers if each.system == system)
        return [each for each in itertools.chain(*own) if each.ephemeris.message == message]

    @functools.cached_property
    def data_sets(self) -> list[DataSet]:
        sets = itertools.chain(*map(self.sets_of_satellite, self.makers))
        return sorted(sets, key=operator.attrgetter("place"))

    def almanacs_near(self, date: str | None) -> list[Almanac]:
        """With their weeks resolved."""
        guess = WeekGuess(date)
        return [
            dataclasses.replace(each, week=guess.resolve(each.week, 10))
            if each.week < 1024
            else each
            for each in self.almanacs
        ]

    def with_ephemerides(self) -> "NavigationFile":
        if not self.makers:
            raise InputError(f"{self.name} is an almanac, and a fix needs RINEX's ephemerides")
        return self

    @functools.cached_property
    def middle(self) -> GpsTime:
        return _quantile(self.epochs_s, 2)

    def check_covers(self, time: GpsTime) -> None:
        if self.data_sets:
            check_covers(self.name, [each.ephemeris for each in self.data_sets], time)

    def time_offset_at(self, time: GpsTime, system: str) -> TimeOffset | None:
        offsets = self.time_offsets.get(system, ())
        return min(offsets, key=lambda each: abs(each.reference - time), default=None)

    def add_ionosphere(self, system: str, since: GpsTime, model: IonosphereModel) -> None:
        self.ionospheres.setdefault(system, []).append((since, model))

    def ionosphere_at(self, time: GpsTime, system: str) -> IonosphereModel | None:
        """Of the better kind, if the system has two."""
        filed = self.ionospheres.get(system, ())
        best = min((model.residual_share for _, model in filed), default=0)
        models = sorted((e for e in filed if e[1].residual_share == best), key=lambda e: e[0])
        sent = [model for since, model in models if since <= time]
        return sent[-1] if sent else models[0][1] if models else None

    def knows_leap_seconds(self, time: GpsTime) -> bool:
        is_given = self.leap_seconds is not None and bool(self.epochs_s)
        return is_given and has_same_leap_seconds(self.middle, time)

    def utc_at(self, time: GpsTime) -> UtcParameters:
        utc = dataclasses.replace(UtcParameters.from_table(time), wn_ot=time.week)
        leap_seconds = self.leap_seconds
        # The file knows better only about a leap second that is newer than the table.
        if leap_seconds is not None and leap_seconds > utc.delta_t_lsf:
            utc = dataclasses.replace(utc, delta_t_ls=leap_seconds, delta_t_lsf=leap_seconds)
        if not self.utc_drifts:
            return utc
        drift = min(self.utc_drifts, key=lambda each: abs(each.reference - time))
        return dataclasses.replace(
            utc,
            a0=drift.a0,
            a1=drift.a1,
            t_ot=int(drift.reference.tow) // 4096 * 4096,
            wn_ot=nearest_week(drift.reference.week, 8, time.week),
        )


def merged(files: Sequence[NavigationFile]) -> NavigationFile:
    """In whatever order they come. A header's ionosphere holds from its file's first hours on."""
    if len(files) == 1:
        return files[0]
    if len({bool(each.almanacs) for each in files}) > 1:
        raise InputError("give either almanacs or files of ephemerides as the orbits, not both")
    whole = NavigationFile(" with ".join(each.name for each in files))
    files = sorted(files, key=_begin)
    for file in files:
        whole.makers |= {e: functools.partial(_without_repeats, files, e) for e in file.makers}
        whole.epochs_s += file.epochs_s
        for system, models in file.ionospheres.items():
            dated = [(since if since.week else _begin(file), model) for since, model in models]
            whole.ionospheres.setdefault(system, []).extend(dated)
        for system, offsets in file.time_offsets.items():
            whole.time_offsets.setdefault(system, []).extend(offsets)
        whole.utc_drifts += file.utc_drifts
        whole.almanacs += file.almanacs
        whole.leap_seconds = whole.leap_seconds or file.leap_seconds
    return whole


def _without_repeats(files: Sequence[NavigationFile], satellite: Satellite) -> list[DataSet]:
    sets: list[DataSet] = []
    for file in files:
        held = {each.ephemeris for each in sets}
        sets += [each for each in file.sets_of_satellite(satellite) if each.ephemeris not in held]
    return sets


def _begin(file: NavigationFile) -> GpsTime:
    """A day's file also holds a few stale data sets."""
    return _quantile(file.epochs_s, 20) if file.epochs_s else file.almanacs[0].reference_time


def _quantile(epochs_s: Sequence[float], parts: int) -> GpsTime:
    return GpsTime.from_seconds(round(sorted(epochs_s)[len(epochs_s) // parts]))


def check_covers(name: str, ephemerides: Sequence[Ephemeris], time: GpsTime) -> None:
    if not any(each.covers(time) for each in ephemerides):
        first = min(each.fit_start for each in ephemerides)
        last = max(each.fit_start + each.fit_interval_s for each in ephemerides)
        raise InputError(
            f"{name} has no ephemeris for {time}; it spans {first} to {last}, GPS time"
        )
