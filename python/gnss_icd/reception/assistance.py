# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver is told beforehand: a navigation file, a saved state, a rough time and place."""

import bisect
import functools
import os
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass

from gnss_icd.formats.files import Pathname
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.formats.receiver_state import ReceiverState, read_state
from gnss_icd.formats.rinex.nav_reader import NavigationPaths, read_navigation
from gnss_icd.navigation.delays.ionosphere import IonosphereModel
from gnss_icd.navigation.geodesy import checked_place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import DAY_S, GpsTime, parse_time
from gnss_icd.navigation.time.time_offsets import TimeOffset
from gnss_icd.navigation.time.utc import UtcParameters, has_same_leap_seconds, is_in_table
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.options import Settings, option
from gnss_icd.signals.description import Signal

# A leap second is announced at least eight weeks ahead (ITU-R TF.460-6).
_LEAST_NOTICE_S = 56 * DAY_S

Navigation = NavigationPaths | NavigationFile | None
"""Paths. A hierarchical block passes on what it has read, so that the file is read once."""


def load_navigation(nav: Navigation, date: str | None = None) -> NavigationFile | None:
    if isinstance(nav, NavigationFile):
        return nav
    if not nav:
        return None
    file = read_navigation(nav, None, date)
    # A receiver cannot wait for its data sets to be made while samples come.
    for satellite in file.makers:
        file.sets_of_satellite(satellite)
    return file


@dataclass(frozen=True, kw_only=True)
class AssistanceSettings(Settings):
    nav: Navigation = option(
        None,
        "Navigation file",
        "RINEX, RTCM 3 or a receiver's log: orbits to use until the satellites have sent their own",
        kind="inputs",
    )
    state: Pathname | None = option(
        None, "State file", "for a warm start: read if it exists, and then saved", kind="output"
    )
    position: Sequence[float] | None = option(
        None, "Rough place", "roughly, to search only what is in view", kind="place"
    )
    start: str | None = option(
        None,
        "Rough start time",
        "the first sample's time, roughly, or now; for the same",
        kind="time",
    )


class _Sets:
    """Of one satellite, in order of time."""

    def __init__(self, ephemerides: Iterable[Ephemeris]) -> None:
        self.all = sorted(ephemerides, key=_reference_s)
        self._times_s = [*map(_reference_s, self.all)]
        self._reach_s = max((each.fit_interval_s for each in self.all), default=0)

    def nearest(self, time: GpsTime) -> Ephemeris:
        times_s, seconds = self._times_s, time.seconds
        n = bisect.bisect_left(times_s, seconds, hi=len(times_s) - 1)
        if n and seconds - times_s[n - 1] <= times_s[n] - seconds:
            n -= 1
        return self.all[bisect.bisect_left(times_s, times_s[n])]

    def after(self, time: GpsTime) -> Ephemeris:
        """Or else the last."""
        return self.all[bisect.bisect(self._times_s, time.seconds, hi=len(self.all) - 1)]

    def in_force(self, time: GpsTime) -> list[Ephemeris]:
        first = bisect.bisect(self._times_s, time.seconds - self._reach_s)
        last = bisect.bisect(self._times_s, time.seconds + self._reach_s, first)
        return [each for each in self.all[first:last] if each.covers(time)]


class Assistance:
    def __init__(
        self,
        nav: Navigation = None,
        state: Pathname | None = None,
        position: Sequence[float] | None = None,
        start: str | None = None,
    ) -> None:
        """The state file supplies a missing place and time. It need not exist yet."""
        self._file = load_navigation(nav, start)
        self.state = read_state(state) if state and os.path.exists(state) else ReceiverState()
        # A numpy array has no truth value.
        is_placed = len(position) if isinstance(position, Sized) else position
        self.place = (
            checked_place(position, 0.0) if position is not None and is_placed else self.state.place
        )
        self.start = GpsTime.from_seconds(parse_time(start)) if start else self.state.time
        self._sets = functools.cache(self._find_sets)
        self.delays = functools.cache(self._find_delays)
        epochs_s = [*map(_reference_s, self.state.ephemerides)]
        epochs_s += self._file.epochs_s if self._file else ()
        self.hours = [GpsTime.from_seconds(3600 * e) for e in {int(s) // 3600 for s in {*epochs_s}}]
        """Those for which it has ephemerides."""
        almanacs = self._file.almanacs_near(str(self.start)) if self._file and self.start else []
        self._almanacs = {e.satellite: e for e in (*self.state.almanacs, *almanacs)}
        self._has_start = bool(start)

    def _given(self, satellite: Satellite) -> list[Ephemeris]:
        filed = self._file.sets_of_satellite(satellite) if self._file else ()
        saved = (each for each in self.state.ephemerides if each.satellite == satellite)
        return [*(each.ephemeris for each in filed), *saved]

    def _find_sets(self, satellite: Satellite, message: str | None = None) -> _Sets:
        return _Sets(each for each in self._given(satellite) if message in (None, each.message))

    def _find_delays(self, satellite: Satellite) -> dict[str, float]:
        """The last of each group delay."""
        return {name: s for each in self._given(satellite) for name, s in each.delays().items()}

    @property
    def date(self) -> str | DateHint | None:
        """A date that is near enough to resolve a 10-bit week."""
        if self._file and self._file.epochs_s and not self._has_start:
            return DateHint(self._file.middle, self._file.name)
        if self.start and not self._has_start:
            return DateHint(self.start, "the saved state")
        return str(self.start) if self.start else None

    def check_start(self) -> None:
        """Raises if a navigation file and a start were given, and do not go together."""
        if self._file and self._has_start and self.start:
            self._file.check_covers(self.start)

    def ephemeris(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """The best ephemeris that covers the time, or else the nearest."""
        satellite, message = Satellite.of(signal.system, prn), signal.of(prn).message
        # Nearly always, the nearest set of the signal's own message is also the best.
        own = self._sets(satellite, message)
        if own.all and (nearest := own.nearest(time)).covers(time):
            return nearest
        return min(
            self.sets_in_force(satellite, time) or self._sets(satellite).all,
            key=lambda each: (each.message != message, abs(each.reference_time - time)),
            default=None,
        )

    def sets_in_force(self, satellite: Satellite, time: GpsTime) -> list[Ephemeris]:
        return self._sets(satellite).in_force(time)

    def nearest_sets(self, time: GpsTime) -> list[Ephemeris]:
        """For each satellite, the first set after `time`, or else its last."""
        satellites = {each.satellite for each in self.state.ephemerides}
        satellites.update(self._file.makers if self._file else ())
        return [own.after(time) for own in map(self._sets, sorted(satellites)) if own.all]

    def coarse_orbit(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """An ephemeris is as good as an almanac for some weeks."""
        almanac = self._almanacs.get(Satellite.of(signal.system, prn))
        orbits = (self.ephemeris(signal, prn, time), almanac)
        return next((each for each in orbits if each and each.roughly_covers(time)), None)

    def ionospheres(self, time: GpsTime) -> dict[str, IonosphereModel]:
        saved, file = self.state.ionospheres_at(time), self._file
        filed = {name: file.ionosphere_at(time, name) for name in file.ionospheres} if file else {}
        return saved | {name: model for name, model in filed.items() if model}

    def time_offset(self, system: str, time: GpsTime) -> TimeOffset | None:
        """The system's time minus the reference system's."""
        return self._file.time_offset_at(time, system) if self._file else None

    def utc(self, time: GpsTime) -> UtcParameters:
        """The file's or the state's parameters, whichever have the later leap second."""
        known = self._file.utc_at(time) if self._file else UtcParameters.from_table(time)
        saved = self.state.utc
        is_earlier = self.state.time is not None and self.state.time - time < DAY_S
        return saved if saved and is_earlier and saved.delta_t_lsf > known.delta_t_lsf else known

    def knows_utc(self, time: GpsTime) -> bool:
        if is_in_table(time) or (self._file and self._file.knows_leap_seconds(time)):
            return True
        if not (saved := self.state.utc):
            return False
        sent = GpsTime(saved.wn_ot, saved.t_ot)
        return abs(time - sent) < _LEAST_NOTICE_S or has_same_leap_seconds(sent, time)


def _reference_s(ephemeris: Ephemeris) -> float:
    return ephemeris.reference_time.seconds
