# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver is told beforehand: a navigation file, a saved state, a rough time and place."""

import bisect
import os
from collections.abc import Sequence, Sized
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
    return read_navigation(nav, None, date) if nav else None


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
        self.ephemerides = [each.ephemeris for each in self._file.data_sets] if self._file else []
        self.ephemerides += self.state.ephemerides
        self._sets: dict[tuple[Satellite, str | None], list[Ephemeris]] = {}
        """In order of time, for each message, and under None for all messages."""
        for each in sorted(self.ephemerides, key=_reference_s):
            for message in (each.message, None):
                self._sets.setdefault((each.satellite, message), []).append(each)
        self._times_s = {key: [*map(_reference_s, own)] for key, own in self._sets.items()}
        self._reach_s = max((each.fit_interval_s for each in self.ephemerides), default=0)
        almanacs = self._file.almanacs_near(str(self.start)) if self._file and self.start else []
        self._almanacs = {e.satellite: e for e in (*self.state.almanacs, *almanacs)}
        self._has_start = bool(start)

    @property
    def date(self) -> str | DateHint | None:
        """A date that is near enough to resolve a 10-bit week."""
        if self._file and self._file.data_sets and not self._has_start:
            return DateHint(self.ephemerides[0].reference_time, self._file.name)
        if self.start and not self._has_start:
            return DateHint(self.start, "the saved state")
        return str(self.start) if self.start else None

    def check_start(self) -> None:
        """Raises if a navigation file and a start were given, and do not go together."""
        if self._file and self._has_start and self.start:
            self._file.check_covers(self.start)

    def ephemeris(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """The best ephemeris that covers the time, or else the nearest."""
        satellite, seconds, signal = Satellite.of(signal.system, prn), time.seconds, signal.of(prn)
        # Nearly always, the nearest set of the signal's own message is also the best.
        if sets := self._sets.get(key := (satellite, signal.message)):
            times_s = self._times_s[key]
            n = bisect.bisect_left(times_s, seconds, hi=len(sets) - 1)
            if n and seconds - times_s[n - 1] <= times_s[n] - seconds:
                n -= 1
            if (nearest := sets[bisect.bisect_left(times_s, times_s[n])]).covers(time):
                return nearest
        if not (sets := self._sets.get((satellite, None))):
            return None
        return min(
            self.sets_in_force(satellite, time) or sets,
            key=lambda each: (each.message != signal.message, abs(each.reference_time - time)),
        )

    def sets_in_force(self, satellite: Satellite, time: GpsTime) -> list[Ephemeris]:
        times_s = self._times_s.get((satellite, None), [])
        first = bisect.bisect(times_s, time.seconds - self._reach_s)
        last = bisect.bisect(times_s, time.seconds + self._reach_s, first)
        return [e for e in self._sets.get((satellite, None), [])[first:last] if e.covers(time)]

    def nearest_sets(self, time: GpsTime) -> list[Ephemeris]:
        """For each satellite, the first set after `time`, or else its last."""
        return [
            own[bisect.bisect(self._times_s[key], time.seconds, hi=len(own) - 1)]
            for key, own in self._sets.items()
            if key[1] is None
        ]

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
