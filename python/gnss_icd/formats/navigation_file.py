# SPDX-License-Identifier: GPL-3.0-or-later
"""What a navigation file holds, whatever its format."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

from gnss_icd.errors import InputError
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime, nearest_week
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_same_leap_seconds
from gnss_icd.navigation.time.weeks import WeekGuess


@dataclass(frozen=True)
class DataSet:
    ephemeris: Ephemeris
    sent: GpsTime | None
    """When a receiver first saw it, if the file says."""


@dataclass(frozen=True)
class UtcDrift:
    """GPS time less UTC, apart from leap seconds."""

    a0: float
    a1: float
    reference: GpsTime


@dataclass
class NavigationFile:
    name: str
    data_sets: list[DataSet] = field(default_factory=list)
    ionospheres: dict[str, list[tuple[GpsTime, IonosphereModel]]] = field(default_factory=dict)
    """By system, with the time from which each was sent; the GPS epoch for one from the header."""
    time_offsets: dict[str, list[TimeOffset]] = field(default_factory=dict)
    """Each system's time minus the reference system's."""
    utc_drifts: list[UtcDrift] = field(default_factory=list)
    leap_seconds: int | None = None
    almanacs: list[Almanac] = field(default_factory=list)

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
        if not self.data_sets:
            raise InputError(f"{self.name} is an almanac, and a fix needs RINEX's ephemerides")
        return self

    @property
    def middle(self) -> GpsTime:
        return sorted(each.ephemeris.reference_time for each in self.data_sets)[
            len(self.data_sets) // 2
        ]

    def sets_of(self, system: str, message: str) -> list[DataSet]:
        return [
            each
            for each in self.data_sets
            if each.ephemeris.message == message and each.ephemeris.system == system
        ]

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
        if self.leap_seconds is None or not self.data_sets:
            return False
        middle = self.data_sets[len(self.data_sets) // 2].ephemeris
        return has_same_leap_seconds(middle.reference_time, time)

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
    for file in sorted(files, key=_begin):
        held = {each.ephemeris for each in whole.data_sets}
        whole.data_sets += [each for each in file.data_sets if each.ephemeris not in held]
        for system, models in file.ionospheres.items():
            dated = [(since if since.week else _begin(file), model) for since, model in models]
            whole.ionospheres.setdefault(system, []).extend(dated)
        for system, offsets in file.time_offsets.items():
            whole.time_offsets.setdefault(system, []).extend(offsets)
        whole.utc_drifts += file.utc_drifts
        whole.almanacs += file.almanacs
        whole.leap_seconds = whole.leap_seconds or file.leap_seconds
    return whole


def _begin(file: NavigationFile) -> GpsTime:
    """A day's file also holds a few stale data sets."""
    times = sorted(each.ephemeris.reference_time for each in file.data_sets)
    return times[len(times) // 20] if times else file.almanacs[0].reference_time


def check_covers(name: str, ephemerides: Sequence[Ephemeris], time: GpsTime) -> None:
    if not any(each.covers(time) for each in ephemerides):
        first = min(each.fit_start for each in ephemerides)
        last = max(each.fit_start + each.fit_interval_s for each in ephemerides)
        raise InputError(
            f"{name} has no ephemeris for {time}; it spans {first} to {last}, GPS time"
        )
