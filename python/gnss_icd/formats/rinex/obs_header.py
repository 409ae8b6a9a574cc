# SPDX-License-Identifier: GPL-3.0-or-later
"""What the header of a RINEX observation file says of the columns that follow."""

import contextlib
import functools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.observations import Marker
from gnss_icd.formats.rinex.lines import CHANNELS_LABEL, Line
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS, system_with_letter
from gnss_icd.navigation.time.gps_time import GpsTime, leap_seconds_at
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_prn
from gnss_icd.signals.description import Signal

# Version 2 names a code by its first letter, and its phase only by the band.
_CODES_OF_VERSION_2 = {"1C": "C1", "1P": "P1", "2P": "P2", "5X": "C5"}
_BEIDOU_BEHIND_S = 14
_MOST_NAMED = 4
_MOST_TYPES = 999
_PRN_LIMIT = 512
_POSITION, _ANTENNA = "APPROX POSITION XYZ", "ANTENNA: DELTA H/E/N"


class Wanted(NamedTuple):
    place: int
    """Of the signal, in the header's list."""
    is_asked: NDArray[np.bool_]
    """By PRN."""
    codes: list[list[int | None]]
    """For each of the signal's codes in the file, the columns of range, phase, Doppler, C/N0."""


class ObservationHeader:
    def __init__(self, is_old: bool, prns: Mapping[Signal, Sequence[int]]) -> None:
        self.is_old = is_old
        self.signals: list[Signal] = []
        """Those that were asked for, and have columns."""
        self.columns = 0
        self._prns = prns
        self._types: dict[str, list[str]] = {}
        self._scales: dict[tuple[str, str], float] = {}
        self._channels: dict[str, Vector] = {}
        self._scale = 1.0
        self._letter = self._antenna = ""
        self._time_system = "GPS"
        self._places = {_POSITION: [0.0] * 3, _ANTENNA: [0.0] * 3}
        self.wanted = functools.cache(self._find_wanted)

    def add(self, line: Line) -> None:
        self.wanted.cache_clear()
        if line.label in ("SYS / # / OBS TYPES", "# / TYPES OF OBSERV"):
            if line.text[:6].strip():
                self._letter = "" if self.is_old else line.text[0]
                self._types[self._letter] = []
            self._types.setdefault(self._letter, []).extend(line.text[6:60].split())
            self.columns = max(map(len, self._types.values()))
            if self.columns > _MOST_TYPES:
                raise line.error(f"a system has over the limit of {_MOST_TYPES} types")
        elif line.label == "SYS / SCALE FACTOR":
            if line.text[:10].strip():
                self._letter, self._scale = line.text[0], line.value(1, 5) or 1.0
            for name in line.text[10:60].split() or [""]:
                self._scales[self._letter, name] = self._scale
        elif line.label == CHANNELS_LABEL:
            entries = re.findall(r"([A-Z])([ \d]\d) +(-?\d+)", line.text[3:60])
            for letter, number, channel in entries:
                if channel_prn(int(channel)) in CHANNEL_PRNS:
                    self.channels(letter)[int(number)] = int(channel)
        elif line.label in self._places:
            with contextlib.suppress(InputError):  # Only a base needs them.
                self._places[line.label] = [line.value(14 * n, 14) for n in range(3)]
        elif line.label == "ANT # / TYPE":
            self._antenna = line.text[20:40]
        elif line.label == "TIME OF FIRST OBS":
            self._time_system = line.text[48:51]

    @property
    def marker(self) -> Marker:
        ecef_m, (up_m, east_m, north_m) = np.array(self._places[_POSITION]), self._places[_ANTENNA]
        if not 0 < np.abs(ecef_m).max() < 1e8:
            return Marker((0.0, 0.0, 0.0), antenna=self._antenna)
        x, y, z = ecef_m + (east_m, north_m, up_m) @ Place.from_ecef(ecef_m).east_north_up
        return Marker((x, y, z), is_approximate=True, antenna=self._antenna)

    def check_signals(self, name: str) -> None:
        if sum(len(self.wanted(each.letter)) for each in SYSTEMS.values()):
            return
        usual = SYSTEMS[next(iter(self._prns)).system]
        wanted = ", ".join(f"{each.name} (C{each.rinex_codes[0]})" for each in self._prns)
        wanted = wanted if len(self._prns) <= _MOST_NAMED else "the signals that were asked for"
        found = " ".join(self._types_of(usual.letter)) or "none"
        raise InputError(
            f"{name} has no pseudoranges of {wanted}; its {usual.title} types are {found}"
        )

    def channels(self, letter: str) -> Vector:
        """The frequency channel of each number, or NaN."""
        return self._channels.setdefault(letter, np.full(100, np.nan))

    def scale(self, letter: str, column: int) -> float:
        name = self._types_of(letter)[column]
        return self._scales.get((letter, name), self._scales.get((letter, ""), 1.0))

    def gps_time(self, time: GpsTime) -> GpsTime:
        if self._time_system == "GLO":
            return time + leap_seconds_at(time.to_datetime())
        return time + _BEIDOU_BEHIND_S if self._time_system == "BDT" else time

    def _types_of(self, letter: str) -> list[str]:
        return self._types.get("" if self.is_old else letter, [])

    def _find_wanted(self, letter: str) -> list[Wanted]:
        system, types, wanted = system_with_letter(letter), self._types_of(letter), []
        for signal in (each for each in self._prns if system and system.host == each.system):
            codes: list[list[int | None]] = []
            for code in signal.rinex_codes:
                names = [kind + code for kind in "CLDS"]
                if self.is_old:
                    names = [_CODES_OF_VERSION_2.get(code, ""), *(name[:2] for name in names[1:])]
                if names[0] in types:
                    codes.append([types.index(name) if name in types else None for name in names])
            if codes:
                self.signals += [signal] * (signal not in self.signals)
                is_asked = np.zeros(_PRN_LIMIT, bool)
                is_asked[[*self._prns[signal]]] = True
                wanted.append(Wanted(self.signals.index(signal), is_asked, codes))
        return wanted
