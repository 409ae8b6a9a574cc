# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads RINEX 2, 3 and 4 observation files."""

import functools
import itertools
import logging
import math
import re
from collections.abc import Iterator, Mapping, Sequence

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.formats.rinex import hatanaka
from gnss_icd.formats.rinex.lines import CHANNELS_LABEL, Line, numbered_lines, peek, read_version
from gnss_icd.formats.text import lines_of
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.systems import SYSTEMS, reference_system, system_with_letter
from gnss_icd.navigation.time.gps_time import GpsTime, leap_seconds_at
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_prn
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_WIDTH, _VALUE_WIDTH = 16, 14
_ON_A_LINE_OF_VERSION_2, _LISTED_ON_A_LINE = 5, 12
_POWER_FAILURE, _LAST_EVENT = 1, 5
# Version 2 names a code by its first letter, and its phase only by the band.
_CODES_OF_VERSION_2 = {"1C": "C1", "1P": "P1", "2P": "P2", "5X": "C5"}
_BEIDOU_BEHIND_S = 14

_Place = tuple[Line, int]


def read_observations(
    path: Pathname, prns: Mapping[Signal, Sequence[int]]
) -> Iterator[ObservationEpoch]:
    """The observations of the given signals and PRNs, in the order of the file or log."""
    name = input_name(path)
    with open_unpacked(path) as file:
        if log := receiver_log(file):
            yield from log.observations(file, name, prns)
            return
        first, lines = peek(name, numbered_lines(name, lines_of(file)))
        if hatanaka.LABEL in first.text:
            lines = hatanaka.expand(lines)
        reader = _Reader(lines, read_version(name, lines, "O"), prns)
        for line in lines:
            if line.label == "END OF HEADER":
                break
            reader.add_header_line(line)
        else:
            raise InputError(f"{name} ends before END OF HEADER")
        reader.check_signals(name)
        yield from reader.epochs()


class _CutShortError(Exception):
    pass


class _Reader:
    def __init__(
        self, lines: Iterator[Line], version: int, prns: Mapping[Signal, Sequence[int]]
    ) -> None:
        self._lines = lines
        self._is_old = version == 2
        self._prns = prns
        self._types: dict[str, list[str]] = {}
        self._scales: dict[tuple[str, str], float] = {}
        self._channels: dict[tuple[str, int], int] = {}
        self._scale = 1.0
        self._letter = ""
        self._time_system = "GPS"
        self._wanted = functools.cache(self._find_wanted)

    def add_header_line(self, line: Line) -> None:
        self._wanted.cache_clear()
        if line.label in ("SYS / # / OBS TYPES", "# / TYPES OF OBSERV"):
            if line.text[:6].strip():
                self._letter = "" if self._is_old else line.text[0]
                self._types[self._letter] = []
            self._types.setdefault(self._letter, []).extend(line.text[6:60].split())
        elif line.label == "SYS / SCALE FACTOR":
            if line.text[:10].strip():
                self._letter, self._scale = line.text[0], line.value(1, 5) or 1.0
            for name in line.text[10:60].split() or [""]:
                self._scales[self._letter, name] = self._scale
        elif line.label == CHANNELS_LABEL:
            for letter, number, channel in re.findall(
                r"([A-Z])([ \d]\d) +(-?\d+)", line.text[3:60]
            ):
                if channel_prn(int(channel)) in CHANNEL_PRNS:
                    self._channels[letter, int(number)] = int(channel)
        elif line.label == "TIME OF FIRST OBS":
            self._time_system = line.text[48:51]

    def check_signals(self, name: str) -> None:
        letters = [each.letter for each in SYSTEMS.values()]
        usual = SYSTEMS[next(iter(self._prns)).system]
        if not any(self._columns(letter, signal) for signal in self._prns for letter in letters):
            wanted = ", ".join(f"{each.name} (C{each.rinex_codes[0]})" for each in self._prns)
            found = " ".join(self._types.get(usual.letter, self._types.get("", []))) or "none"
            raise InputError(
                f"{name} has no pseudoranges of {wanted}; its {usual.title} types are {found}"
            )

    def epochs(self) -> Iterator[ObservationEpoch]:
        for line in self._lines:
            if not line.text:
                continue
            try:
                if epoch := self._read_epoch(line):
                    yield epoch
            except (_CutShortError, InputError):
                if any(each.text for each in self._lines):
                    raise
                _log.warning("%s", line.error("the last epoch is cut short, and is left out"))

    def _read_epoch(self, head: Line) -> ObservationEpoch | None:
        if not self._is_old and not head.text.startswith(">"):
            raise head.error("an epoch, which begins with '>', should be here")
        end_of_time = 26 if self._is_old else 29
        flag, count = (int(head.value(end_of_time + start, 3)) for start in (0, 3))
        if count < 0:
            raise head.error(f"an epoch cannot have {count} records")
        if _POWER_FAILURE < flag <= _LAST_EVENT:
            for line in self._take(count):
                self.add_header_line(line)
            return None
        time = self._gps_time(head.epoch(0 if self._is_old else 1, end_of_time))
        records = self._old_records(head, count) if self._is_old else self._records(count)
        observations = [
            observation
            for letter, number, places in records
            for observation in self._observe(letter, number, places, flag == _POWER_FAILURE)
        ]
        return ObservationEpoch(time, observations) if flag <= _POWER_FAILURE else None

    def _take(self, count: int) -> list[Line]:
        """Version 2 alone has a use for blank lines."""
        lines = (line for line in self._lines if line.text or self._is_old)
        if len(taken := list(itertools.islice(lines, count))) < count:
            raise _CutShortError
        return taken

    def _records(self, count: int) -> list[tuple[str, int, list[_Place]]]:
        records = []
        for line in self._take(count):
            if line.text.startswith(">"):
                raise line.error("an epoch begins before the last has had all its satellites")
            if self._wanted(letter := line.text[0], number := int(line.value(1, 2))):
                places = [(line, 3 + _WIDTH * n) for n in range(len(self._types[letter]))]
                records.append((letter, number, places))
        return records

    def _old_records(self, head: Line, count: int) -> list[tuple[str, int, list[_Place]]]:
        lists = [head, *self._take(max(count - 1, 0) // _LISTED_ON_A_LINE)]
        types, records = len(self._types.get("", ())), []
        for n in range(count):
            listing, start = lists[n // _LISTED_ON_A_LINE], 32 + 3 * (n % _LISTED_ON_A_LINE)
            lines = self._take(math.ceil(types / _ON_A_LINE_OF_VERSION_2))
            places = [(e, _WIDTH * k) for e in lines for k in range(_ON_A_LINE_OF_VERSION_2)]
            letter = listing.text[start : start + 1].strip() or reference_system().letter
            records.append((letter, int(listing.value(start + 1, 2)), places))
        return records

    def _gps_time(self, time: GpsTime) -> GpsTime:
        if self._time_system == "GLO":
            return time + leap_seconds_at(time.to_datetime())
        return time + _BEIDOU_BEHIND_S * (self._time_system == "BDT")

    def _columns(self, letter: str, signal: Signal) -> list[list[int | None]]:
        """For each of the signal's codes in the file, the places of range, phase, Doppler, C/N0."""
        if not (system := system_with_letter(letter)) or system.host != signal.system:
            return []
        types = self._types.get("" if self._is_old else letter, [])
        columns = []
        for code in signal.rinex_codes:
            names = [kind + code for kind in "CLDS"]
            if self._is_old:
                names = [_CODES_OF_VERSION_2.get(code, ""), *(name[:2] for name in names[1:])]
            if names[0] in types:
                columns.append([types.index(name) if name in types else None for name in names])
        return columns

    def _find_wanted(
        self, letter: str, number: int
    ) -> list[tuple[Signal, int, list[list[int | None]]]]:
        """Each signal that is asked of a satellite, with its PRN and its columns."""
        prn = number + (system_with_letter(letter) or reference_system()).prn_offset
        asked = (signal for signal, prns in self._prns.items() if prn in prns)
        return [(each, prn, codes) for each in asked if (codes := self._columns(letter, each))]

    def _observe(
        self, letter: str, number: int, places: list[_Place], power_failed: bool
    ) -> Iterator[Observation]:
        for signal, prn, codes in self._wanted(letter, number):
            for columns in codes:
                range_m, phase, doppler_hz, cn0_dbhz = (
                    None if n is None else self._value(letter, n, *places[n]) for n in columns
                )
                if range_m is not None:
                    line, start = places[columns[1] or 0]
                    flags = int(line.value(start + _VALUE_WIDTH, 1))
                    slipped = power_failed or bool(flags & 1)
                    # Without its frequency channel a phase has no wavelength.
                    channel = self._channels.get((letter, number))
                    phase = None if signal.channels and channel is None else phase
                    measured = range_m, phase, doppler_hz, cn0_dbhz
                    yield Observation(signal, prn, *measured, slipped, not flags & 2, channel)
                    break

    def _value(self, letter: str, column: int, line: Line, start: int) -> float | None:
        """A blank and a zero both mean that there is none."""
        if start < len(line.text) < start + _VALUE_WIDTH:
            raise line.error(f"it ends in the middle of the number at column {start + 1}")
        value = line.value(start, _VALUE_WIDTH)
        if self._scales:
            name = self._types[letter][column]
            value /= self._scales.get((letter, name), self._scales.get((letter, ""), 1.0))
        return value or None
