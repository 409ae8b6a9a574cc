# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes RINEX 3 and 4 navigation files from message and ephemeris records."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.datatypes import Values
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex import lines as rinex_lines
from gnss_icd.formats.rinex.model_writer import ModelWriter, Source
from gnss_icd.formats.rinex.nav_records import RINEX_RECORDS, epoch_text, numbers_text
from gnss_icd.formats.streams import open_stream
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import EphemerisRecord, MessageRecord, Record, is_a

_log = logging.getLogger(__name__)


class NavigationWriter:
    """An incomplete data set waits for the message with its group delays, or for `close`."""

    def __init__(self, target: Pathname, version: int = 4) -> None:
        self._version = rinex_lines.check_version(version)
        self._output = open_stream(target)
        self._waiting: dict[tuple[str, int], Values] = {}
        self._latest: dict[tuple[str, int], Ephemeris] = {}
        self._begun: GpsTime | None = None
        self._said: set[tuple[Any, ...]] = set()
        self._models = ModelWriter(version)
        self._tow = 0.0
        """The last time of week that a message gave."""

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            if is_a(record, EphemerisRecord):
                self._add_ephemeris(record)
            elif is_a(record, MessageRecord) and record.get("fields"):
                self._add_late_terms(record)
                self._add_models(record)

    def close(self) -> None:
        for key in list(self._waiting):
            self._write_ephemeris(key)
        self._write(())
        self._output.close()

    def _add_ephemeris(self, record: EphemerisRecord) -> None:
        key = record["message"], record["prn"]
        if self._latest.get(key) == ephemeris_in(record):  # Two signals may bring one message.
            return
        if key in self._waiting:
            self._write_ephemeris(key)
        self._latest[key], self._waiting[key] = ephemeris_in(record), dict(record)
        sent = self._latest[key].reference_time.nearest(record.get("tow") or record["t_oe"])
        self._tow = sent.tow
        self._begun, rinex = self._begun or sent, RINEX_RECORDS.get(key[0])
        if not rinex or rinex.is_complete(self._waiting[key]):
            self._write_ephemeris(key)

    def _add_late_terms(self, message: MessageRecord) -> None:
        key = message["message"], message["prn"]
        waiting, rinex = self._waiting.get(key), RINEX_RECORDS.get(key[0])
        if waiting and rinex and (late := rinex.late_terms(waiting, message["fields"])):
            self._waiting[key] = waiting | late
            self._write_ephemeris(key)

    def _write_ephemeris(self, key: tuple[str, int]) -> None:
        record, rinex = self._waiting.pop(key), RINEX_RECORDS.get(key[0])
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
        names = rinex.names[: len(rinex.lines) - rinex.newer_lines * (self._version == 3)]
        first, *rest = (numbers_text(numbers.get(name) for name in line) for line in names)
        epoch = epoch_text(rinex.epoch(ephemeris))
        tag = [f"> EPH {satellite} {rinex.tag}"] if self._version == 4 else []
        self._write((*tag, f"{satellite} {epoch}{first}", *(f"    {line}" for line in rest)))

    def _add_models(self, record: MessageRecord) -> None:
        """A system's ionosphere and time offsets, once an ephemeris has told the week."""
        message, prn = MESSAGES[record["message"]], record["prn"]
        ephemeris, rinex = self._latest.get((message.name, prn)), RINEX_RECORDS.get(message.name)
        if not (ephemeris and rinex and rinex.has_models and ephemeris.system == message.system):
            return
        if satellite := rinex_lines.satellite_name(ephemeris.satellite):
            self._tow = record.get("tow", self._tow)
            sent = ephemeris.reference_time.nearest(self._tow)
            source = Source(SYSTEMS[message.system], satellite, rinex.model_tag or rinex.tag, sent)
            for fact in message.facts_in(prn, record["fields"], sent):
                if (lines := self._models.add(source, fact)) is not None:
                    self._write(lines)

    def _is_new(self, *news: Any) -> bool:
        is_new = news not in self._said
        self._said.add(news)
        return is_new

    def _write(self, lines: Iterable[str]) -> None:
        header = rinex_lines.header(
            self._version, "NAVIGATION DATA", self._begun, self._models.header.values()
        )
        self._output.set_header(header)
        self._output.write("".join(f"{line}\n" for line in lines).encode())
