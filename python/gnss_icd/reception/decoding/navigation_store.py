# SPDX-License-Identifier: GPL-3.0-or-later
"""The navigation data received so far, together with the assistance data."""

import collections
import itertools
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.receiver_state import ReceiverState
from gnss_icd.formats.rinex.nav_reader import NavigationPaths
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.facts import BroadcastWeek, Fact, GroupDelays
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.almanac import FINENESS, Almanac
from gnss_icd.navigation.orbits.arcs import span_start
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, Satellite, SystemConstants
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.authenticators import new_authenticators
from gnss_icd.reception.decoding.health import HealthMonitor
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.decoding.week_corrector import WeekCorrector
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.pvt.corrections import CORRECTORS, Corrected, Corrector, EpochContext
from gnss_icd.reception.pvt.links import Link
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.records import Authentication, EphemerisRecord, MessageRecord, Record, is_a
from gnss_icd.signals.description import Signal

_LONGEST_ON_AIR_S = 24 * 3600


class NavigationStore:
    def __init__(
        self,
        assistance: Assistance,
        keys: NavigationPaths | None = None,
        authenticated_only: bool = False,
    ) -> None:
        self._assistance, self.authenticated_only = assistance, authenticated_only
        self.authenticators = new_authenticators(keys, assistance.state.keys)
        if authenticated_only and not self.authenticators:
            raise InputError(
                "authenticated data alone need OSNMA's keys, in a file or in the state"
            )
        self.revision = 0
        """Grows with each record that may have changed what is known."""
        self._weeks = WeekCorrector()
        self._ephemerides: dict[tuple[str, Satellite], Ephemeris] = {}
        """By message."""
        self._delays: dict[Satellite, dict[str, float]] = collections.defaultdict(dict)
        self._correctors = {name: [make() for make in own] for name, own in CORRECTORS.items()}
        self.given: list[Corrector] = []
        """Those that come from files, and have the last word."""
        self._replaced: dict[tuple[str, Satellite], Ephemeris] = {}
        """Corrections refer to the previous data set for some minutes after a cutover."""
        self.almanacs: dict[Satellite, Almanac] = {}
        self.health = HealthMonitor()
        self.models = SystemModels(assistance)
        self._last_tow: float | None = None
        """Used for messages that do not give the time."""
        self.broadcast_week: int | None = None
        """A GPS week, which may be modulo 1024 or a larger power of two."""

    def add(self, record: Record) -> list[Authentication]:
        """Takes a parser's records, and ignores any other. Returns what a message has proved."""
        for each in self._weeks.correct(record):
            if is_a(each, EphemerisRecord):
                self.revision += 1
                ephemeris = ephemeris_in(each)
                key = ephemeris.message, ephemeris.satellite
                if (held := self._ephemerides.get(key)) and held != ephemeris:
                    self._replaced[key] = held
                self._ephemerides[key] = ephemeris
                self._delays[ephemeris.satellite].update(ephemeris.delays())
            elif is_a(each, MessageRecord):
                return self._add_message(each)
        return []

    def _add_message(self, record: MessageRecord) -> list[Authentication]:
        message, prn = MESSAGES[record["message"]], record["prn"]
        host = SYSTEMS[message.system]
        self.revision += not message.combiner or "joined" in record
        self.health.add(record)
        if "tow" in record:
            self._last_tow = record["tow"] + host.behind_gps_s
        time = self.receiver_time(self._last_tow)
        parts = [
            (prn, e) for e in (*message.parts(prn, record["fields"]), *record.get("joined", ()))
        ]
        authenticator = self.authenticators.get(message.name)
        proofs = authenticator.add(record) if authenticator else []
        if self.authenticated_only:
            parts = authenticator.parts if authenticator else []
        for prn, part in parts:
            for fact in message.facts(prn, part, time):
                self._add_fact(Satellite.of(host.name, prn), host, fact)
            for corrector in self._correctors.get(host.name, ()):
                corrector.add(message.name, prn, part, record.get("t"))
        return proofs

    def _add_fact(self, sender: Satellite, host: SystemConstants, fact: Fact) -> None:
        match fact:
            case BroadcastWeek():
                self.broadcast_week = fact.week + host.first_gps_week
            case GroupDelays():
                self._delays[sender].update(fact.seconds)
            case Almanac():
                held = self.almanacs.get(fact.satellite)
                if not held or FINENESS[fact.kind] >= FINENESS[held.kind]:
                    self.almanacs[fact.satellite] = fact
            case _:
                self.models.add(sender.system, fact)

    def corrected(
        self, links: list[Link], t: float, time: GpsTime, place: Place | None
    ) -> Corrected:
        def data_sets(satellite: Satellite) -> list[Ephemeris]:
            held = (*self._ephemerides.values(), *self._replaced.values())
            own = [each for each in held if each.satellite == satellite and each.covers(time)]
            return own + self._assistance.sets_in_force(satellite, time)

        own, now = Corrected(links), EpochContext(t, time, place, data_sets, self.delays)
        for corrector in itertools.chain(*self._correctors.values(), self.given):
            corrector.correct(own, now)
        return own

    def atmosphere(
        self, settings: SolverSettings, time: GpsTime, measured: IonosphereGrid | None = None
    ) -> Atmosphere:
        models = self.models.ionospheres(time), self.models.grids
        return Atmosphere(settings.ionosphere, settings.troposphere, *models, measured)

    def receiver_time(self, tow: float | None) -> GpsTime | None:
        """A time of week, in the week that the ephemerides point to."""
        received = {each.reference_time for each in self._ephemerides.values()}
        if tow is None or not (references := received or self._assistance.hours):
            return None
        sent = self.broadcast_week

        def implausibility(reference: GpsTime) -> tuple[bool, float]:
            time = reference.nearest(tow)
            return sent is not None and not _is_week(sent, time), abs(time - reference)

        return min(sorted(references), key=implausibility).nearest(tow)

    def ephemeris(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """From the signal's own message, which alone knows its health, or else from assistance."""
        message, satellite = signal.of(prn).message, Satellite.of(signal.system, prn)
        if self.authenticated_only:
            return next(reversed(self._proved(satellite)), None)
        received = self._ephemerides.get((message, satellite))
        if not MESSAGES[message].ephemeris:
            others = (self._ephemerides.get((each, satellite)) for each in MESSAGES)
            received = next((each for each in others if each and each.covers(time)), None)
        if received and received.covers(time):
            return received
        # The choice holds for a whole span, so that it does not depend on when it is asked for.
        given = self._assistance.ephemeris(signal, prn, span_start(time))
        if given and given.covers(time):
            return given
        given = self._assistance.ephemeris(signal, prn, time)
        return given if given and (given.covers(time) or not received) else received

    def is_authenticated(self, ephemeris: Ephemeris) -> bool:
        return ephemeris in self._proved(ephemeris.satellite)

    def _proved(self, satellite: Satellite) -> list[Ephemeris]:
        own = (e.data_sets.get(satellite.prn, ()) for e in self.authenticators.values())
        return [each for each in itertools.chain(*own) if each.satellite == satellite]

    def coarse_orbits(self, time: GpsTime) -> list[Ephemeris]:
        """An orbit for each healthy satellite, accurate enough to predict its Doppler."""
        saved = self._assistance.state.almanacs
        orbits = (*saved, *self.almanacs.values(), *self._assistance.nearest_sets(time))
        usable = (
            e for e in (*orbits, *self._ephemerides.values()) if not e.is_flagged and e.is_orbit()
        )
        return [*{e.satellite: e for e in usable if e.roughly_covers(time)}.values()]

    def is_of_another_week(self, time: GpsTime) -> bool:
        """Whether the satellites contradict the week that assistance gave `time`."""
        return self.broadcast_week is not None and not _is_week(self.broadcast_week, time)

    def delays(self, ephemeris: Ephemeris) -> dict[str, float]:
        """T_GD and the corrections: the data set's, the last received or the file's."""
        given = self._assistance.delays(satellite := ephemeris.satellite)
        return given | self._delays.get(satellite, {}) | ephemeris.delays()

    def saved_keys(self) -> dict[str, Any]:
        return {name: each.saved() for name, each in self.authenticators.items()}

    def state(self, time: GpsTime, place: Place, clock_drift: float) -> ReceiverState:
        """Saved entries are kept until newer ones have been received."""
        saved = self._assistance.state
        ephemerides = {(each.message, each.satellite): each for each in saved.ephemerides}
        almanacs = {each.satellite: each for each in saved.almanacs}
        return ReceiverState(
            time=time,
            place=place,
            clock_drift=clock_drift,
            ephemerides=[e for e in (ephemerides | self._ephemerides).values() if e.is_orbit()],
            almanacs=list((almanacs | self.almanacs).values()),
            ionospheres=self.models.ionospheres(time),
            utc=self.models.utc_to_save(time),
            keys=self.saved_keys(),
        )


def _is_week(broadcast_week: int, time: GpsTime) -> bool:
    # The last week number received may be one behind, for as long as its data set is on the air.
    behind = (time.week - broadcast_week) % 1024
    return behind == 0 or (behind == 1 and time.tow < _LONGEST_ON_AIR_S)
