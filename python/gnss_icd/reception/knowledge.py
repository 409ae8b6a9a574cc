"""What the satellites have said so far, and what a navigation file adds to it."""

from gnss_icd.datatypes import Record
from gnss_icd.formats.rinex_nav import NavigationFile
from gnss_icd.navigation.atmosphere import Klobuchar
from gnss_icd.navigation.data_sets import ephemeris_in
from gnss_icd.navigation.ephemeris import QZSS_PRNS, Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.utc import UtcParameters
from gnss_icd.signals.carriers import L1_HZ, L5_HZ
from gnss_icd.signals.description import Signal

_DELAYS = ("t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5", "isc_l1cp", "isc_l1cd")


class Knowledge:
    """A satellite is its system and PRN. QZSS counts as GPS, whose time and PRN list it shares."""

    def __init__(self, assistance: NavigationFile | None) -> None:
        self._assistance = assistance
        self._ephemerides: dict[tuple[str, int], Ephemeris] = {}
        self._delays: dict[tuple[str, int], dict[str, float]] = {}
        for each in assistance.data_sets if assistance else ():
            satellite = _system_of(each.ephemeris.message), each.ephemeris.prn
            self._delays.setdefault(satellite, {}).update(each.ephemeris.delays())
        self._alerts: dict[tuple[str, int], bool] = {}
        self._ionospheres: dict[str, Klobuchar] = {}
        self._utc_fields: dict[str, Record] = {}
        self.broadcast_week: int | None = None
        """Modulo 1024 or more."""

    def add_ephemeris(self, record: Record) -> None:
        self._ephemerides[record["message"], record["prn"]] = ephemeris_in(record)
        self._add_delays(record, record)

    def add_message(self, record: Record) -> None:
        message, prn, fields = record["message"], record["prn"], record["fields"]
        system = _system_of(message)
        for part in (fields, fields.get("subframe2") or {}, fields.get("subframe3") or {}):
            # Some simulators fill a page with arbitrary bits, and the leap seconds show it.
            if abs(part.get("delta_t_lsf", 0) - part.get("delta_t_ls", 0)) > 1:
                continue
            if "alert" in part:
                self._alerts[message, prn] = part["alert"]
            self.broadcast_week = part.get("week", self.broadcast_week)
            self._add_delays(record, part)
            # QZSS sends models of its own, for its own region.
            if "alpha0" in part and prn not in QZSS_PRNS:
                reference_hz = L5_HZ if system == "navic" else L1_HZ
                self._ionospheres[system] = Klobuchar.from_fields(part, reference_hz)
            if "delta_t_ls" in part:
                self._utc_fields[system] = part

    def receiver_time(self, tow: float | None) -> GpsTime | None:
        """A time of week, in the week that the ephemerides point to."""
        references = [each.reference_time for each in self._ephemerides.values()]
        if not references and self._assistance:
            references = [each.ephemeris.reference_time for each in self._assistance.data_sets]
        if tow is None or not references:
            return None
        return min(references, key=lambda each: abs(each.nearest(tow) - each)).nearest(tow)

    def ephemeris(self, signal: Signal, prn: int, time: GpsTime) -> Ephemeris | None:
        """From the signal's own message, which alone knows its health, or else from the file."""
        received = self._ephemerides.get((signal.message, prn))
        if received or not self._assistance:
            return received
        # Around the end of the week the last week number received may be one behind.
        if self.broadcast_week is not None and (time.week - self.broadcast_week) % 1024 > 1:
            return None
        fitting = [
            each.ephemeris
            for each in self._assistance.data_sets
            if (_system_of(each.ephemeris.message), each.ephemeris.prn) == (signal.system, prn)
            and each.ephemeris.covers(time)
        ]
        return min(
            fitting,
            key=lambda each: (each.message != signal.message, abs(each.reference_time - time)),
            default=None,
        )

    def delays(self, signal: Signal, ephemeris: Ephemeris) -> dict[str, float]:
        """T_GD and the corrections: the data set's, the last received or the file's."""
        return self._delays.get((signal.system, ephemeris.prn), {}) | ephemeris.delays()

    def is_alerted(self, signal: Signal, prn: int) -> bool:
        return self._alerts.get((signal.message, prn), False)

    def ionosphere(self, system: str, time: GpsTime) -> Klobuchar | None:
        """The system's own model, or else any."""
        received = self._ionospheres.get(system) or next(iter(self._ionospheres.values()), None)
        return received or (self._assistance.ionosphere_at(time) if self._assistance else None)

    def utc(self, system: str, time: GpsTime) -> UtcParameters:
        fields = self._utc_fields.get(system)
        return (
            UtcParameters.from_fields(fields, time.week)
            if fields
            else UtcParameters.from_table(time)
        )

    def _add_delays(self, record: Record, fields: Record) -> None:
        if known := {name: fields[name] for name in _DELAYS if fields.get(name) is not None}:
            self._delays.setdefault((_system_of(record["message"]), record["prn"]), {}).update(
                known
            )


def _system_of(message: str) -> str:
    return "navic" if message == "navic-l1" else "gps"
