"""What the satellites have said so far, and what assistance adds to it."""

from gnss_icd.datatypes import Record
from gnss_icd.formats.receiver_state import ReceiverState
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.almanac import FINENESS, Almanac, almanacs_in
from gnss_icd.navigation.data_sets import KINDS, ephemeris_in
from gnss_icd.navigation.differential import DifferentialCorrections
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.nmct import CorrectionTables
from gnss_icd.navigation.systems import system_of
from gnss_icd.navigation.utc import has_arbitrary_bits
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.health import HealthMonitor
from gnss_icd.reception.system_models import SystemModels
from gnss_icd.reception.week_corrector import WeekCorrector
from gnss_icd.signals.description import Signal

_DELAYS = ("t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5", "isc_l1cp", "isc_l1cd")
_LONGEST_ON_AIR_S = 24 * 3600


class Knowledge:
    """A satellite is its host system and PRN."""

    def __init__(self, assistance: Assistance) -> None:
        self._assistance = assistance
        self._weeks = WeekCorrector()
        self._ephemerides: dict[tuple[str, int], Ephemeris] = {}
        self._delays: dict[tuple[str, int], dict[str, float]] = {}
        for each in assistance.ephemerides:
            self._delays.setdefault((each.time_system, each.prn), {}).update(each.delays())
        self.almanacs: dict[tuple[str, int], Almanac] = {}
        self.health = HealthMonitor()
        self.models = SystemModels(assistance)
        self.corrections = DifferentialCorrections()
        self.correction_tables = CorrectionTables()
        self.broadcast_week: int | None = None
        """Modulo 1024 or more."""

    def add(self, record: Record) -> None:
        """Takes a parser's records, and ignores any other."""
        for each in self._weeks.correct(record):
            if each.get("type") == "ephemeris":
                ephemeris = self._ephemerides[each["message"], each["prn"]] = ephemeris_in(each)
                self._add_delays(ephemeris.time_system, ephemeris.prn, each)
            elif each.get("type") == "message":
                self._add_message(each)

    def _add_message(self, record: Record) -> None:
        message, prn, fields = record["message"], record["prn"], record["fields"]
        system = system_of(KINDS[message].host, prn)
        self.health.add(record)
        parts = [fields, fields.get("subframe2") or {}]
        if (page := fields.get("subframe3")) and page.get("prn", prn) == prn:
            parts.append(page)
        for part in parts:
            if has_arbitrary_bits(part):
                continue
            self.broadcast_week = part.get("week", self.broadcast_week)
            self._add_delays(system.host, prn, part)
            self.models.add(system.name, part)
            self.corrections.add(message, part)
            self.correction_tables.add(prn, part)
            if "t_oa" in part and (time := self.receiver_time(record.get("tow"))):
                self._add_almanacs(almanacs_in(message, prn, part, time.week))

    def receiver_time(self, tow: float | None) -> GpsTime | None:
        """A time of week, in the week that the ephemerides point to."""
        ephemerides = self._ephemerides.values() or self._assistance.ephemerides
        if tow is None or not ephemerides:
            return None
        references = {each.reference_time for each in ephemerides}
        sent = self.broadcast_week

        def unlikeliness(reference: GpsTime) -> tuple[bool, float]:
            time = reference.nearest(tow)
            return sent is not None and not _is_week(sent, time), abs(time - reference)

        return min(sorted(references), key=unlikeliness).nearest(tow)

    def ephemeris(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """From the signal's own message, which alone knows its health, or else from assistance."""
        received = self._ephemerides.get((signal.message, prn))
        if received and received.covers(time):
            return received
        given = self._assistance.ephemeris(signal, prn, time)
        return given if given and (given.covers(time) or not received) else received

    def is_of_another_week(self, time: GpsTime) -> bool:
        """Whether the satellites contradict the week that assistance gave `time`."""
        return self.broadcast_week is not None and not _is_week(self.broadcast_week, time)

    def delays(self, signal: Signal, ephemeris: Ephemeris) -> dict[str, float]:
        """T_GD and the corrections: the data set's, the last received or the file's."""
        return self._delays.get((signal.system, ephemeris.prn), {}) | ephemeris.delays()

    def state(self, time: GpsTime, place: Place, clock_drift: float) -> ReceiverState:
        """What was saved before is kept until something newer has come."""
        saved = self._assistance.state
        ephemerides = {(each.message, each.prn): each for each in saved.ephemerides}
        almanacs = {(each.time_system, each.prn): each for each in saved.almanacs}
        return ReceiverState(
            time=time,
            place=place,
            clock_drift=clock_drift,
            ephemerides=[e for e in (ephemerides | self._ephemerides).values() if e.is_orbit()],
            almanacs=list((almanacs | self.almanacs).values()),
            ionospheres=self.models.ionospheres(time),
            utc=self.models.utc("gps", time),
        )

    def _add_delays(self, system: str, prn: int, fields: Fields) -> None:
        if known := {name: fields[name] for name in _DELAYS if fields.get(name) is not None}:
            self._delays.setdefault((system, prn), {}).update(known)

    def _add_almanacs(self, almanacs: list[Almanac]) -> None:
        for each in almanacs:
            held = self.almanacs.get((each.time_system, each.prn))
            if not held or FINENESS[each.kind] >= FINENESS[held.kind]:
                self.almanacs[each.time_system, each.prn] = each


def _is_week(broadcast_week: int, time: GpsTime) -> bool:
    # The last week number received may be one behind, for as long as its data set is on the air.
    behind = (time.week - broadcast_week) % 1024
    return behind == 0 or (behind == 1 and time.tow < _LONGEST_ON_AIR_S)
