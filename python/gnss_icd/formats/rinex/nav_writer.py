"""Writes RINEX 3 and 4 navigation files from message and ephemeris records."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.datatypes import Record
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex import lines as rinex_lines
from gnss_icd.formats.rinex.nav_records import NUMBER_WIDTH
from gnss_icd.formats.streams import open_stream
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.delays.ionosphere import Klobuchar
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import reference_system
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.registry import MESSAGES

_log = logging.getLogger(__name__)

# Version 3 has the models in its header, where comments keep their place until they come.
_MODEL_LINES = ("alpha", "beta", "utc", "leap")


class NavigationWriter:
    """An incomplete data set waits for the message with its group delays, or for `close`."""

    def __init__(self, target: Pathname, version: int = 4) -> None:
        self._version = rinex_lines.check_version(version)
        self._output = open_stream(target)
        self._waiting: dict[tuple[str, int], Record] = {}
        self._latest: dict[tuple[str, int], Ephemeris] = {}
        self._begun: GpsTime | None = None
        self._said: set[tuple[Any, ...]] = set()
        self._header = dict.fromkeys(_MODEL_LINES if version == 3 else (), ("", "COMMENT"))

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            if record.get("type") == "ephemeris":
                self._add_ephemeris(record)
            elif record.get("type") == "message" and "tow" in record:
                self._add_late_terms(record)
                self._add_models(record)

    def close(self) -> None:
        for key in list(self._waiting):
            self._write_ephemeris(key)
        self._write(())
        self._output.close()

    def _add_ephemeris(self, record: Record) -> None:
        key = record["message"], record["prn"]
        if self._latest.get(key) == ephemeris_in(record):  # Two signals may bring one message.
            return
        if key in self._waiting:
            self._write_ephemeris(key)
        self._latest[key], self._waiting[key] = ephemeris_in(record), record
        sent = self._latest[key].reference_time.nearest(record.get("tow") or record["t_oe"])
        self._begun, rinex = self._begun or sent, MESSAGES[key[0]].rinex
        if not rinex or rinex.is_complete(record):
            self._write_ephemeris(key)

    def _add_late_terms(self, message: Record) -> None:
        key = message["message"], message["prn"]
        waiting, rinex = self._waiting.get(key), MESSAGES[key[0]].rinex
        if waiting and rinex and (late := rinex.late_terms(waiting, message["fields"])):
            self._waiting[key] = waiting | late
            self._write_ephemeris(key)

    def _write_ephemeris(self, key: tuple[str, int]) -> None:
        record, rinex = self._waiting.pop(key), MESSAGES[key[0]].rinex
        ephemeris = ephemeris_in(record)
        if not (satellite := rinex_lines.satellite_name(ephemeris.satellite)):
            _log.warning("RINEX has no name for PRN %d, so its ephemeris is left out", key[1])
            return
        if not rinex or (self._version == 3 and not rinex.is_in_version_3):
            if self._is_new(key[0]):
                advice = "; version 4 keeps its ephemerides" if rinex else ""
                _log.warning("RINEX %d has no record for %s%s", self._version, key[0], advice)
            return
        numbers = rinex.to_numbers(ephemeris, record.get("tow", ephemeris.t_oe))
        first, *rest = (_numbers(numbers.get(name) for name in line) for line in rinex.names)
        epoch = _epoch(GpsTime(ephemeris.week, ephemeris.t_oe).nearest(ephemeris.t_oc))
        tag = [f"> EPH {satellite} {rinex.tag}"] * (self._version == 4)
        self._write((*tag, f"{satellite} {epoch}{first}", *(f"    {line}" for line in rest)))

    def _add_models(self, record: Record) -> None:
        """The reference system's ionosphere and UTC, once an ephemeris has told the week."""
        message, system = MESSAGES[record["message"]], reference_system()
        ephemeris = self._latest.get((message.name, record["prn"]))
        if not (ephemeris and message.rinex and ephemeris.system == system.name):
            return
        if not (satellite := rinex_lines.satellite_name(ephemeris.satellite)):
            return
        sent = ephemeris.reference_time.nearest(record["tow"])
        tag = message.rinex.model_tag or message.rinex.tag
        for fact in message.facts_in(record["prn"], record["fields"]):
            if isinstance(fact, Klobuchar):
                self._add_ionosphere(fact, sent, satellite, tag)
            elif isinstance(fact, UtcParameters):
                self._add_utc(fact.near(sent.week), sent, satellite, tag)

    def _add_ionosphere(self, model: Klobuchar, sent: GpsTime, satellite: str, tag: str) -> None:
        if self._version == 3:
            for name, four in (("alpha", model.alpha), ("beta", model.beta)):
                label = reference_system().rinex_ionosphere + name[0].upper()
                numbers = "".join(f"{each:12.4E}" for each in four)
                self._header[name] = f"{label} {numbers}", "IONOSPHERIC CORR"
            self._write(())
        elif self._is_new(tag, terms := (*model.alpha, *model.beta)):
            lines = [_epoch(sent) + _numbers(terms[:3]), _numbers(terms[3:7]), _numbers(terms[7:])]
            self._write((f"> ION {satellite} {tag}", *(f"    {line}" for line in lines)))

    def _add_utc(self, utc: UtcParameters, sent: GpsTime, satellite: str, tag: str) -> None:
        label, reference = reference_system().rinex_utc, GpsTime(utc.wn_ot, utc.t_ot)
        if self._version == 3:
            drift = f"{label} {utc.a0:17.10E}{utc.a1:16.9E}{utc.t_ot:7}{utc.wn_ot:5}"
            self._header["utc"] = drift, "TIME SYSTEM CORR"
            self._header["leap"] = f"{utc.delta_t_ls:6}", "LEAP SECONDS"
            self._write(())
        elif self._is_new(tag, reference, terms := (utc.a0, utc.a1, utc.a2)):
            lines = [
                f"{_epoch(reference)} {label:38}UTC(USNO)",
                _numbers((sent - GpsTime(reference.week, 0), *terms)),
            ]
            self._write((f"> STO {satellite} {tag}", *(f"    {line}" for line in lines)))

    def _is_new(self, *news: Any) -> bool:
        is_new = news not in self._said
        self._said.add(news)
        return is_new

    def _write(self, lines: Iterable[str]) -> None:
        header = rinex_lines.header(
            self._version, "NAVIGATION DATA", self._begun, self._header.values()
        )
        self._output.set_header(header)
        self._output.write("".join(f"{line}\n" for line in lines).encode())


def _epoch(time: GpsTime) -> str:
    return f"{time.to_datetime():%Y %m %d %H %M %S}"


def _numbers(values: Iterable[float | None]) -> str:
    return "".join(
        " " * NUMBER_WIDTH if value is None else f"{value:{NUMBER_WIDTH}.12E}" for value in values
    )
