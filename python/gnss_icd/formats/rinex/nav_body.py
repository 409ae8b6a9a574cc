# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the records of a RINEX navigation file at once, and makes their data sets on demand."""

import functools
import itertools
import logging
import math
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from gnss_icd import _kernels
from gnss_icd.formats.navigation_file import DataSet, NavigationFile
from gnss_icd.formats.rinex.lines import Line
from gnss_icd.formats.rinex.model_reader import read_model_record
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
    rows: Sequence[int]
    epoch: GpsTime


def messages_of(system: SystemConstants) -> _Messages:
    records = ((EPHEMERIS_KINDS[name], each) for name, each in RINEX_RECORDS.items())
    return [(kind, record) for kind, record in records if kind.host == system.host]


class NavigationBody:
    def __init__(
        self, navigation: NavigationFile, version: int, letter: str, number: int, texts: list[str]
    ) -> None:
        """The `letter` is that of a file of version 2, and `number` is that of the first line."""
        self._navigation, self._version, self._letter = navigation, version, letter
        self._number, self._texts = number, texts
        self._indent = indent = 3 if version == 2 else 4
        if texts and not texts[-1].endswith("\n"):  # The end may have cut through a number.
            length = len(texts[-1].rstrip())
            texts[-1] = texts[-1][: max(length - (length - indent) % NUMBER_WIDTH, 0)]
        self._values = _kernels.navigation_fields(texts, indent)
        oddities = np.isinf(self._values).sum(axis=1) + np.isnan(self._values).all(axis=1)
        self._oddities: list[int] = [0, *oddities.cumsum().tolist()]
        """The count of blank lines, and of fields that are no plain number, before each line."""
        self._records: dict[Satellite, list[_Record]] = {}
        self._satellites: dict[tuple[str, str], Satellite] = {}
        self._epochs: dict[str, GpsTime] = {}

    def read(self, hosts: Collection[str] | None) -> None:
        """Records of unknown systems and messages are skipped."""
        texts, is_tagged = self._texts, self._version == 4
        if is_tagged:
            starts = [n for n, text in enumerate(texts) if text[:1] == ">"]
        else:
            starts = [n for n, text in enumerate(texts) if text[:3].strip()]
        kind_of, unwanted = functools.cache(self._kind_of), []
        for first, end in itertools.pairwise([*starts, len(texts)]):
            kind = kind_of(texts[first] if is_tagged else texts[first][0])
            if not (kind and (rows := range(first + is_tagged, end))):
                continue
            if kind.name != "EPH":
                lines = [line for line in map(self._line, rows) if line.text]
                rinex = kind.messages[0][1]
                read_model_record(kind.name, kind.system, rinex, lines, self._navigation)
            elif hosts is None or kind.system.host in hosts:
                self._add(kind, rows)
            else:
                unwanted.append((kind, rows))
        for kind, rows in () if self._records else unwanted:
            self._add(kind, rows)
        self._navigation.makers = {e: functools.partial(self._sets, e) for e in self._records}
        self._texts, self._oddities = [], []

    def _line(self, row: int) -> Line:
        return Line(self._navigation.name, self._number + row, self._texts[row].rstrip())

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

    def _add(self, kind: _Kind, rows: Sequence[int]) -> None:
        rinex, indent = kind.messages[0][1], self._indent
        if self._texts[rows[0]].startswith("1970 ", indent):  # RTKLIB's, for a log without a date
            self._warn(rows[0], "has no date")
            return
        oddities = self._oddities[rows[-1] + 1] - self._oddities[rows[0]]
        is_plain = oddities == 1 and len(rows) == len(rinex.lines)  # The epoch is no number.
        if not (is_plain or (rows := self._mended(rinex, rows))):
            return
        text = self._texts[rows[0]]
        if (key := (kind.system.name, text[:indent])) not in self._satellites:
            prn = int(self._line(rows[0]).value(indent - 3, 2)) + kind.system.prn_offset
            self._satellites[key] = Satellite.of(kind.system.host, prn)
        if (date := text[indent - 1 : indent + NUMBER_WIDTH]) not in self._epochs:
            self._epochs[date] = self._line(rows[0]).epoch(indent - 1, indent + NUMBER_WIDTH)
        record = _Record(kind.messages, rows, self._epochs[date])
        self._records.setdefault(self._satellites[key], []).append(record)
        self._navigation.epochs_s.append(record.epoch.seconds)

    def _mended(self, rinex: RinexRecord, rows: Sequence[int]) -> Sequence[int]:
        """Reads what the kernel has left. Returns the record's own rows, or none."""
        filled = [row for row in rows if self._texts[row].strip()]
        # A line of group delays that are all unknown is blank. Any other blank line is spacing.
        if len(filled) >= len(rinex.lines) or rinex.is_in_version_3:
            rows = filled or rows
        least = len(rinex.lines) - rinex.newer_lines
        if len(rows) < least or rows[least - 1] not in filled:
            self._warn((filled or rows)[0], "is cut short")
            return ()
        rows = rows[: len(rinex.lines)]
        for n, column in np.argwhere(np.isinf(self._values[rows])).tolist():
            if rinex.columns[4 * n + column]:
                line, start = self._line(rows[n]), self._indent + column * NUMBER_WIDTH
                is_blank = not line.text[start : start + NUMBER_WIDTH].strip()
                self._values[rows[n], column] = math.nan if is_blank else line.value(start)
        return rows

    def _warn(self, row: int, fault: str) -> None:
        line = Line(self._navigation.name, self._number + row, "")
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
        messages, rows, epoch = record
        values = self._values.take(rows, axis=0).ravel().tolist()
        numbers: dict[str, Any] = {
            name: None if math.isnan(value) else value
            for name, value in zip(messages[0][1].columns, values, strict=False)
            if name
        }
        numbers["prn"] = prn
        kind, rinex = next((e for e in messages if e[1].is_own(numbers)), messages[0])
        ephemeris = kind.from_fields(rinex.to_fields(prn, epoch, numbers))
        if not ephemeris.is_orbit():
            self._warn(rows[0], "describes no orbit")
            return None
        sent_tow = numbers["sent_tow"] or 0.0
        sent = rinex.sent(ephemeris, sent_tow)
        is_known = abs(sent_tow) < 1e7 and ephemeris.covers(sent)
        return DataSet(ephemeris, sent if is_known else None, rows[0])
