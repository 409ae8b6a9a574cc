# SPDX-License-Identifier: GPL-3.0-or-later
"""The bits of RTCM 3's messages: the station's position, ephemerides and MSM7."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gnss_icd.formats.observations import Observation
from gnss_icd.formats.rtcm.frames import framed
from gnss_icd.messages.layout import Fields, Layout
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.registry import Registry

_STATION_ID = 0
MS_M = SPEED_OF_LIGHT / 1000
_MOST_CELLS = 64
_LONGEST_LOCK = 704
CHANNEL_ZERO = 7

BitField = tuple[int, int]
"""A value and its width."""

EphemerisReader = Callable[
    [Callable[[Layout], Fields], WeekGuess, GpsTime | None], Ephemeris | None
]
"""From what parses the message by a layout, the week's guess, and any time near it."""


@dataclass(frozen=True)
class RtcmNumbers:
    """The message numbers and signal IDs of one system."""

    msm7: int
    signal_ids: Mapping[str, int]
    """By RINEX code."""
    ephemeris: Callable[[Ephemeris], list[BitField]] = lambda ephemeris: []
    """The fields of a data set's message, from its number on; none if it has no message."""
    station_flag: int = 0
    """Its indicator among DF022 to DF024 and DF141 of message 1005. Newer systems have none."""
    epoch: Callable[[GpsTime], int] | None = None
    """The time in an MSM, if it is not the milliseconds of the system's week."""
    time_of: Callable[[int, GpsTime], GpsTime] | None = None
    """The reverse of `epoch`, near a given time."""
    readers: Mapping[int, EphemerisReader] = field(default_factory=dict)
    """By the number of the message."""


RTCM_NUMBERS = Registry[RtcmNumbers]("system")


class Cell(NamedTuple):
    observed: Observation
    phase_m: float | None
    lock_time_s: float


def has_cell(observed: Observation) -> bool:
    system, codes = SYSTEMS[observed.satellite.system], observed.signal.rinex_codes
    if not ((numbers := RTCM_NUMBERS.get(system.name)) and codes):
        return False
    return observed.prn in system.prns and codes[0] in numbers.signal_ids


def ephemeris_message(ephemeris: Ephemeris) -> bytes:
    """Empty if there is none for it."""
    numbers, prns = RTCM_NUMBERS.get(ephemeris.system), SYSTEMS[ephemeris.system].prns
    fields = numbers.ephemeris(ephemeris) if numbers and ephemeris.prn in prns else []
    return _frame(fields) if fields else b""


def station_message(place: Place, systems: Iterable[str]) -> bytes:
    x, y, z = (round(1e4 * each) for each in place.ecef_m)
    flags = sum({own.station_flag for each in systems if (own := RTCM_NUMBERS.get(each))})
    one_oscillator, phases_aligned = (0b10, 2), (0b01, 2)
    head = [(1005, 12), (_STATION_ID, 12), (0, 6), (flags, 4)]
    return _frame([*head, (x, 38), one_oscillator, (y, 38), phases_aligned, (z, 38)])


def msm7(time: GpsTime, cells: Sequence[Cell]) -> list[bytes]:
    """Each but the last says that more follow."""
    groups = []
    for name, system in RTCM_NUMBERS.items():
        own = {
            (
                cell.observed.satellite.number,
                system.signal_ids[cell.observed.signal.rinex_codes[0]],
            ): cell
            for cell in cells
            if cell.observed.satellite.system == name
        }
        satellites = sorted({satellite for satellite, _ in own})
        most = _MOST_CELLS // max(len({signal for _, signal in own}), 1)
        for first in range(0, len(satellites), most):
            part = satellites[first : first + most]
            milliseconds = round(1000 * (time + -SYSTEMS[name].behind_gps_s).tow)
            epoch = system.epoch(time) if system.epoch else milliseconds
            head = [(system.msm7, 12), (_STATION_ID, 12), (epoch, 30)]
            groups.append((head, {key: own[key] for key in sorted(own) if key[0] in part}))
    return [
        _frame([*head, (n + 1 < len(groups), 1), (0, 18), *_body(own)])
        for n, (head, own) in enumerate(groups)
    ]


def _body(cells: dict[tuple[int, int], Cell]) -> list[BitField]:
    satellites, signals = (sorted(set(numbers)) for numbers in zip(*cells, strict=True))
    masks: list[BitField] = [(n in satellites, 1) for n in range(1, 65)]
    masks += [(n in signals, 1) for n in range(1, 33)]
    masks += [(key in cells, 1) for key in itertools.product(satellites, signals)]

    firsts = {satellite: cell.observed for (satellite, _), cell in reversed(cells.items())}
    ranges = {n: round(1024 * firsts[n].pseudorange_m / MS_M) for n in satellites}
    rates = {n: round(_rate_mps(firsts[n])) for n in satellites}
    per_satellite = [
        [
            (ranges[n] >> 10 if 0 <= ranges[n] >> 10 < 255 else 255, 8),
            (0 if (channel := firsts[n].channel) is None else channel + CHANNEL_ZERO, 4),
            (ranges[n], 10),
            _signed(rates[n], 14),
        ]
        for n in satellites
    ]
    per_cell = [_cell_fields(e, ranges[n] / 1024, rates[n]) for (n, _), e in cells.items()]
    # Each field is sent for all satellites, or all cells, before the next.
    columns = (*zip(*per_satellite, strict=True), *zip(*per_cell, strict=True))
    return masks + [each for column in columns for each in column]


def _cell_fields(cell: Cell, rough_ms: float, rough_mps: int) -> list[BitField]:
    observed = cell.observed
    phase = None if cell.phase_m is None else 2**31 * (cell.phase_m / MS_M - rough_ms)
    return [
        _signed(2**29 * (observed.pseudorange_m / MS_M - rough_ms), 20),
        _signed(phase, 24),
        (_lock_indicator(cell.lock_time_s), 10),
        (not observed.half_cycle_resolved, 1),
        (min(round(16 * (observed.cn0_dbhz or 0)), 1023), 10),
        _signed(1e4 * (_rate_mps(observed) - rough_mps) if abs(rough_mps) < 8192 else None, 15),
    ]


def _rate_mps(observed: Observation) -> float:
    return -(observed.doppler_hz or 0.0) * SPEED_OF_LIGHT / observed.carrier_hz


def _signed(value: float | None, width: int) -> BitField:
    """The most negative number says that there is none."""
    none = -1 << width - 1
    return none if value is None or abs(round(value)) >= -none else round(value), width


def _lock_indicator(seconds: float) -> int:
    """Milliseconds, in steps that double after every 32 from 64 on."""
    milliseconds = max(round(1000 * seconds), 0)
    doublings = max(milliseconds.bit_length() - 6, 0)
    return min((milliseconds >> doublings) + 32 * doublings, _LONGEST_LOCK)


def _frame(fields: Iterable[BitField]) -> bytes:
    value = width = 0
    for own, bits in fields:
        value, width = value << bits | own & (1 << bits) - 1, width + bits
    return framed((value << -width % 8).to_bytes((width + 7) // 8, "big"))
