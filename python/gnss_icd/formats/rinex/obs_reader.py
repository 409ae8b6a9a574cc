# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads RINEX 2, 3 and 4 observation files."""

import io
import itertools
import logging
import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.observation_table import ROW, ObservationTable
from gnss_icd.formats.rinex import hatanaka
from gnss_icd.formats.rinex.lines import Line, numbered_lines, peek, read_version
from gnss_icd.formats.rinex.obs_header import ObservationHeader
from gnss_icd.formats.text import lines_of
from gnss_icd.navigation.systems import reference_system, system_with_letter
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_WIDTH, _VALUE_WIDTH = 16, 14
_ON_A_LINE_OF_VERSION_2, _LISTED_ON_A_LINE = 5, 12
_POWER_FAILURE, _LAST_EVENT = 1, 5
_MEASURED = ("pseudorange_m", "phase_cycles", "doppler_hz", "cn0_dbhz")

_Numbered = tuple[int, str]
_text_of = operator.itemgetter(1)


def rinex_tables(
    file: io.BufferedReader,
    name: str,
    prns: Mapping[Signal, Sequence[int]],
    is_due: Callable[[int], bool],
) -> Iterator[ObservationTable]:
    """`is_due` says whether so many epochs are to be given now."""
    texts = lines_of(file)
    first, lines = peek(name, numbered_lines(name, texts))
    if is_compact := hatanaka.LABEL in first.text:
        lines = hatanaka.expand(lines)
    header = ObservationHeader(read_version(name, lines, "O") == 2, prns)
    for line in lines:
        if line.label == "END OF HEADER":
            break
        header.add(line)
    else:
        raise InputError(f"{name} ends before END OF HEADER")
    header.check_signals(name)
    body = ((e.number, e.text) for e in lines) if is_compact else enumerate(texts, line.number + 1)
    yield from _Body(name, header, body).tables(is_due)


class _CutShortError(Exception):
    pass


class _Body:
    """Gathers the lines of many epochs, and then reads their numbers at once."""

    def __init__(self, name: str, header: ObservationHeader, lines: Iterator[_Numbered]) -> None:
        self._name, self._header, self._lines = name, header, lines
        self._begin_table()

    def _begin_table(self) -> None:
        self._times: list[GpsTime] = []
        self._power_failures: list[bool] = []
        self._counts: list[int] = []
        self._records: list[str] = []
        """A line for each satellite, as in version 3."""
        self._origins: list[_Numbered] = []
        """The lines of the file that those were made of."""

    def tables(self, is_due: Callable[[int], bool]) -> Iterator[ObservationTable]:
        for numbered in self._lines:
            if not (head := self._line(numbered)).text:
                continue
            try:
                events = self._read_epoch(head)
            except (_CutShortError, InputError):
                yield from self._table(may_be_last=False)
                if not self._has_ended():
                    raise
                _log.warning("%s", head.error("the last epoch is cut short, and is left out"))
                return
            if events or is_due(len(self._times)):
                yield from self._table(may_be_last=not events)
            for each in events:
                self._header.add(each)
        yield from self._table(may_be_last=True)

    def _line(self, numbered: _Numbered) -> Line:
        return Line(self._name, numbered[0], numbered[1].rstrip())

    def _has_ended(self) -> bool:
        return not any(text.strip() for _, text in self._lines)

    def _read_epoch(self, head: Line) -> list[Line]:
        """Returns the header lines of an event."""
        is_old = self._header.is_old
        if not is_old and head.text[0] != ">":
            raise head.error("an epoch, which begins with '>', should be here")
        end_of_time = 26 if is_old else 29
        flag, count = int(head.value(end_of_time, 3)), int(head.value(end_of_time + 3, 3))
        if count < 0:
            raise head.error(f"an epoch cannot have {count} records")
        if _POWER_FAILURE < flag <= _LAST_EVENT:
            return [*map(self._line, self._take(count))]
        time = self._header.gps_time(head.epoch(0 if is_old else 1, end_of_time))
        records, origins = self._old_records(head, count) if is_old else self._new_records(count)
        if flag <= _POWER_FAILURE:
            self._times.append(time)
            self._power_failures.append(flag == _POWER_FAILURE)
            self._counts.append(count)
            self._records += records
            self._origins += origins
        return []

    def _take(self, count: int) -> list[_Numbered]:
        """Version 2 alone has a use for blank lines."""
        taken: list[_Numbered] = []
        while len(taken) < count:
            if not (more := [*itertools.islice(self._lines, count - len(taken))]):
                raise _CutShortError
            taken += more if self._header.is_old else [each for each in more if each[1].strip()]
        return taken

    def _new_records(self, count: int) -> tuple[list[str], list[_Numbered]]:
        records = [*map(_text_of, taken := self._take(count))]
        if ">" in "".join(records):
            for each in (self._line(e) for e in taken if e[1][0] == ">"):
                raise each.error("an epoch begins before the last has had all its satellites")
        return records, taken

    def _old_records(self, head: Line, count: int) -> tuple[list[str], list[_Numbered]]:
        lists = [head, *map(self._line, self._take(max(count - 1, 0) // _LISTED_ON_A_LINE))]
        each, width = self._lines_of_a_record(), _WIDTH * _ON_A_LINE_OF_VERSION_2
        taken = self._take(count * each)
        padded = [text.rstrip()[:width].ljust(width) for _, text in taken]
        records = []
        for n in range(count):
            listing, start = lists[n // _LISTED_ON_A_LINE], 32 + 3 * (n % _LISTED_ON_A_LINE)
            letter = listing.text[start : start + 1].strip() or reference_system().letter
            name = f"{letter}{max(int(listing.value(start + 1, 2)), 0) % 100:02}"
            records.append(name + "".join(padded[n * each : (n + 1) * each]))
        return records, taken

    def _lines_of_a_record(self) -> int:
        return (
            math.ceil(self._header.columns / _ON_A_LINE_OF_VERSION_2) if self._header.is_old else 1
        )

    def _table(self, may_be_last: bool) -> Iterator[ObservationTable]:
        """What lies before a bad number is given before the error is raised."""
        errors: dict[int, InputError] = {}
        records, rows = self._rows(errors)
        epochs = np.repeat(np.arange(len(self._times)), self._counts)
        rows["slipped"] |= np.array(self._power_failures, bool)[epochs[records]]
        starts = np.searchsorted(epochs[records], np.arange(len(self._times) + 1))
        table = ObservationTable(
            self._header.signals, self._times, starts, rows, self._header.marker
        )
        self._begin_table()
        if not errors:
            yield table
            return
        yield table[: (epoch := int(epochs[min(errors)]))]
        if not (may_be_last and epoch == len(table) - 1 and self._has_ended()):
            raise errors[min(errors)]
        _log.warning("%s; the last epoch is cut short, and is left out", errors[min(errors)])

    def _rows(self, errors: dict[int, InputError]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each with the place of its record. The errors are noted by that place too."""
        header = self._header
        letters, numbers, values, flags = _kernels.observation_fields(self._records, header.columns)

        def read(quick: Vector, records: NDArray[Any], start: int, width: int) -> Vector:
            """The kernel leaves whatever is not a plain number."""
            for n in np.flatnonzero(np.isnan(quick)).tolist():
                try:
                    quick[n] = self._value(int(records[n]), start, width)
                except InputError as error:
                    quick[n] = 0
                    errors.setdefault(int(records[n]), error)
            return quick

        numbers = read(numbers, np.arange(len(numbers)), 1, 2).astype(int)
        parts = [(np.zeros(0, int), np.zeros(0, ROW))]
        for letter in map(chr, np.flatnonzero(np.bincount(letters)).tolist()):
            own = np.flatnonzero(letters == ord(letter))
            prns = numbers[own] + (system_with_letter(letter) or reference_system()).prn_offset
            for place, is_asked, codes in header.wanted(letter):
                is_open = is_asked[prns.clip(0, len(is_asked) - 1)]
                for columns in codes:
                    records, rows = own[is_open], np.zeros(is_open.sum(), ROW)
                    rows["signal"], rows["prn"] = place, prns[is_open]
                    for name, column in zip(_MEASURED, columns, strict=True):
                        if column is not None:
                            found = read(
                                values[records, column], records, 3 + _WIDTH * column, _VALUE_WIDTH
                            )
                            rows[name] = found / header.scale(letter, column)
                        # A blank and a zero both mean that there is none.
                        rows[name][rows[name] == 0] = np.nan
                    start = 3 + _WIDTH * (columns[1] or 0) + _VALUE_WIDTH
                    lost_lock = read(flags[records, columns[1] or 0], records, start, 1).astype(int)
                    rows["slipped"], rows["half_cycle_resolved"] = lost_lock & 1, ~lost_lock & 2
                    rows["channel"] = header.channels(letter)[numbers[records] % 100]
                    has_range = ~np.isnan(rows["pseudorange_m"])
                    parts.append((records[has_range], rows[has_range]))
                    is_open[is_open] = ~has_range
        records, rows = (np.concatenate(each) for each in zip(*parts, strict=True))
        order = np.argsort(records, kind="stable")
        return records[order], rows.take(order)

    def _value(self, record: int, start: int, width: int) -> float:
        """`start` is a column of the record as it would be in version 3."""
        further = 0
        if self._header.is_old:
            further, start = divmod(start - 3, _WIDTH * _ON_A_LINE_OF_VERSION_2)
        line = self._line(self._origins[record * self._lines_of_a_record() + further])
        if width == _VALUE_WIDTH and start < len(line.text) < start + width:
            raise line.error(f"it ends in the middle of the number at column {start + 1}")
        return line.value(start, width)
