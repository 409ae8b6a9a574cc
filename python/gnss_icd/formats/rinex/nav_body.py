# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the records of a RINEX navigation file at once, and makes their data sets on demand."""

import functools
import logging
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from gnss_icd.datatypes import Vector
from gnss_icd.formats.navigation_file import DataSet, NavigationFile
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.formats.rinex.model_reader import read_model_record
from gnss_icd.formats.rinex.nav_batches import Batch, batches
from gnss_icd.formats.rinex.nav_records import NUMBER_WIDTH, RINEX_RECORDS, RinexRecord
from gnss_icd.navigation.orbits.ephemeris import EPHEMERIS_KINDS, Ephemeris
from gnss_icd.navigation.orbits.screening import find_strays
from gnss_icd.navigation.systems import (
    Satellite,
    SystemConstants,
    reference_system,
    system_with_letter,
)
from gnss_icd.navigation.time.gps_time import GpsTime

_log = logging.getLogger(__name__)

_TAGGED = re.compile(r">\s+(\w+)\s+([A-Z])[ \d]*(\w+)")

_Messages = list[tuple[type[Ephemeris], RinexRecord]]


class _Kind(NamedTuple):
    name: str
    """EPH, ION or STO."""
    system: SystemConstants
    messages: _Messages
    """Those that the record may be of, which share its layout."""


class _Record(NamedTuple):
    messages: _Messages
    epoch: GpsTime
    line_number: int
    values: Vector
    rows: Sequence[int]
    """Its own, of those values."""


def messages_of(system: SystemConstants) -> _Messages:
    records = ((EPHEMERIS_KINDS[name], each) for name, each in RINEX_RECORDS.items())
    return [(kind, record) for kind, record in records if kind.host == system.host]


class NavigationBody:
    def __init__(self, navigation: NavigationFile, version: int, letter: str) -> None:
        """The `letter` is that of a file of version 2."""
        self._navigation, self._version, self._letter = navigation, version, letter
        self._records: dict[Satellite, list[_Record]] = {}
        self._satellites: dict[tuple[str, str], Satellite] = {}
        self._epochs: dict[str, GpsTime] = {}

    def read(self, before: Line, texts: Iterator[str], hosts: Collection[str] | None) -> None:
        """Records of unknown systems and messages are skipped."""
        is_tagged, kind_of, unwanted = self._version == 4, functools.cache(self._kind_of), []
        for batch in batches(before, texts, self._version):
            for first, end in batch.records:
                kind = kind_of(batch.texts[first] if is_tagged else batch.texts[first][:1])
                if not (kind and (rows := range(first + is_tagged, end))):
                    continue
                if kind.name != "EPH":
                    lines = [line for line in map(batch.line, rows) if line.text]
                    rinex = kind.messages[0][1]
                    read_model_record(kind.name, kind.system, rinex, lines, self._navigation)
                elif hosts is None or kind.system.host in hosts:
                    self._add(kind, batch, rows)
                elif not self._records:
                    unwanted.append((kind, batch, rows))
        for each in () if self._records else unwanted:
            self._add(*each)
        self._navigation.makers = {e: functools.partial(self._sets, e) for e in self._records}

    def _kind_of(self, head: str) -> _Kind | None:
        """From the tag line of version 4, or else from the first character."""
        if self._version < 4:
            letter = head if self._version == 3 else self._letter
            if not (system := system_with_letter(letter) if letter else reference_system()):
                return None
            name, own = "EPH", [e for e in messages_of(system) if e[1].is_in_version_3]
        elif (match := _TAGGED.match(head)) and (system := system_with_letter(match[2])):
            name, tag, known = match[1], match[3], messages_of(system)
            if name == "EPH":
                own = [(kind, e) for kind, e in known if tag == e.tag]
            else:
                own = [
                    (kind, e) for kind, e in known if e.has_models and tag in (e.tag, e.model_tag)
                ]
        else:
            return None
        return _Kind(name, system, own) if own else None

    def _add(self, kind: _Kind, batch: Batch, rows: Sequence[int]) -> None:
        indent, number = batch.indent, batch.number(rows[0])
        if batch.texts[rows[0]].startswith("1970 ", indent):  # RTKLIB's, for a log without a date
            self._warn(number, "has no date")
            return
        if not (rows := batch.own_rows(kind.messages[0][1], rows)):
            self._warn(number, "is cut short")
            return
        text = batch.texts[rows[0]]
        if (key := (kind.system.name, text[:indent])) not in self._satellites:
            prn = int(batch.line(rows[0]).value(indent - 3, 2)) + kind.system.prn_offset
            self._satellites[key] = Satellite.of(kind.system.host, prn)
        if (date := text[indent - 1 : indent + NUMBER_WIDTH]) not in self._epochs:
            self._epochs[date] = batch.line(rows[0]).epoch(indent - 1, indent + NUMBER_WIDTH)
        record = _Record(kind.messages, self._epochs[date], number, batch.values, rows)
        self._records.setdefault(self._satellites[key], []).append(record)
        self._navigation.epochs_s.append(record.epoch.seconds)

    def _warn(self, line_number: int, fault: str) -> None:
        line = Line(self._navigation.name, line_number, "")
        _log.warning("%s", line.error(f"this ephemeris {fault}, and is left out"))

    def _sets(self, satellite: Satellite) -> list[DataSet]:
        sets = [*filter(None, (self._data_set(satellite.prn, e) for e in self._records[satellite]))]
        strays = find_strays(each.ephemeris for each in sets)
        for ephemeris, gap_m in strays.items():
            _log.warning(
                "%s: the ephemeris of %s PRN %d for %s lies %.0f km from those before and after "
                "it, and is left out",
                *(self._navigation.name, *satellite, ephemeris.reference_time, gap_m / 1000),
            )
        return [each for each in sets if each.ephemeris not in strays] if strays else sets

    def _data_set(self, prn: int, record: _Record) -> DataSet | None:
        messages, values = record.messages, record.values.take(record.rows, 0).ravel().tolist()
        numbers: dict[str, Any] = {
            name: None if math.isnan(value) else value
            for name, value in zip(messages[0][1].columns, values, strict=False)
            if name
        }
        numbers["prn"] = prn
        kind, rinex = next((e for e in messages if e[1].is_own(numbers)), messages[0])
        ephemeris = kind.from_fields(rinex.to_fields(prn, record.epoch, numbers))
        if not ephemeris.is_orbit():
            self._warn(record.line_number, "describes no orbit")
            return None
        sent_tow = numbers["sent_tow"] or 0.0
        sent = rinex.sent(ephemeris, sent_tow)
        is_known = abs(sent_tow) < 1e7 and ephemeris.covers(sent)
        return DataSet(ephemeris, sent if is_known else None, record.line_number)
