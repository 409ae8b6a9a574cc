# SPDX-License-Identifier: GPL-3.0-or-later
"""From RTCM 3's messages to epochs of observations, the station and ephemerides."""

import dataclasses
import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gnss_icd.errors import InputError
from gnss_icd.formats.observations import Marker, Observation, ObservationEpoch
from gnss_icd.formats.rtcm.frames import BitReader
from gnss_icd.formats.rtcm.messages import RTCM_NUMBERS
from gnss_icd.formats.rtcm.observables import LEGACY, Cell, legacy_cells, msm_cells
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.navigation.time.weeks import WeekGuess
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_STATIONS, MSM = (1005, 1006), range(1071, 1140)
_SAME_EPOCH_S, _LARGEST_OFFSET_S = 0.0021, 20
# A legacy message takes so many cycles off a phase that has drifted too far from its range.
_ROLLOVER_CYCLES = 1500
_ANY_DAY = 7 << 27


class RtcmReader:
    def __init__(self, prns: Mapping[Signal, Sequence[int]], near: GpsTime | None) -> None:
        """The observations have no week, and are passed over while no time `near` them is known."""
        self.near = near
        self.marker: Marker | None = None
        self.ephemerides: dict[bytes, Ephemeris] = {}
        """By their messages."""
        self.weeks: WeekGuess | None = None
        """Ephemerides are read only if this is set."""
        self._prns = prns
        self._signals = {
            (e.system, code): (e, rank) for e in prns for rank, code in enumerate(e.rinex_codes)
        }
        self._systems = {own.msm7: SYSTEMS[name] for name, own in RTCM_NUMBERS.items()}
        self._time: GpsTime | None = None
        self._is_whole = False
        self._seen: set[str] = set()
        self._offsets_s: dict[str, int] = {}
        self._held: dict[tuple[str, int], tuple[int, Observation]] = {}
        self._locks: dict[tuple[int, str, int], tuple[GpsTime, float, float]] = {}
        """By message, code and PRN: when it was last seen, its lock time and its phase's lead."""

    def take(self, message: bytes) -> list[ObservationEpoch]:
        """An epoch is given when the next begins."""
        number = (bits := BitReader(message)).take(12)
        try:
            if number in LEGACY or number in MSM:
                return self._take_observations(number, bits, message)
            if number in _STATIONS:
                own = _parsed(message)
                self.marker = Marker((own.DF025, own.DF026, own.DF027), own.DF003)
            elif self.weeks and message not in self.ephemerides:
                self._take_ephemeris(number, bits, message, self.weeks)
        except InputError:
            raise
        except (ValueError, OverflowError):
            _log.warning("an RTCM message %d is malformed, and is left out", number)
        return []

    def flush(self, only_if_whole: bool = False) -> list[ObservationEpoch]:
        """The epoch so far. It is whole once a message has said that no more follow."""
        if not (self._time and self._held and (self._is_whole or not only_if_whole)):
            return []
        held, self._held = self._held, {}
        return [ObservationEpoch(self._time, [each for _, each in held.values()])]

    def _take_observations(
        self, number: int, bits: BitReader, message: bytes
    ) -> list[ObservationEpoch]:
        legacy = LEGACY.get(number)
        system = self._systems.get(legacy.msm7 if legacy else number // 10 * 10 + 7)
        bits.take(12)
        count = bits.take(width := legacy.epoch_bits if legacy else 30)
        is_last, earlier = not bits.take(1), []
        if system and self.near and (legacy or 4 <= number % 10 <= 7):
            numbers = RTCM_NUMBERS[system.name]
            if numbers.time_of:
                time = numbers.time_of(count | _ANY_DAY * (width < 30), self.near)
            else:
                time = self.near.nearest(count / 1000) + system.behind_gps_s
            cells: Iterable[Cell] = ()
            if self._prns and legacy:
                cells = [*legacy_cells(_parsed(message), legacy)]
            elif self._prns:
                cells = [*msm_cells(bits, number % 10, numbers)]
            if offset_s := self._offset_s(system, time):
                time = self._time or time
                cells = cells if offset_s == self._offsets_s.get(system.name) else ()
            self._offsets_s[system.name] = offset_s
            if not self._time or abs(time - self._time) > _SAME_EPOCH_S:
                earlier, self._seen = self.flush(), set()
                self._time = self.near = GpsTime(time.week, 0) + round(time.tow, 3)
            self._seen.add(system.name)
            for each in cells:
                self._add(number, system, each, self._time)
        self._is_whole = is_last
        return earlier

    def _offset_s(self, system: SystemConstants, time: GpsTime) -> int:
        """From the epoch that is open, if this message should be a part of it.

        A leap second may be unknown, and early receivers dated every system by GPS time. An offset
        is believed only when it comes again, since lost messages also make one.
        """
        has_own_scale = system.behind_gps_s or RTCM_NUMBERS[system.name].time_of
        if self._is_whole or not (self._time and has_own_scale):
            return 0
        offset_s = round(time - self._time)
        is_known = offset_s == self._offsets_s.get(system.name)
        is_plausible = abs(offset_s) <= _LARGEST_OFFSET_S
        return offset_s * (is_plausible and (is_known or system.name not in self._seen))

    def _add(self, number: int, system: SystemConstants, cell: Cell, time: GpsTime) -> None:
        signal, rank = self._signals.get((system.host, cell.code), (None, 0))
        prn = system.prns[0] + cell.number - 1
        if not (signal and cell.range_m and prn in system.prns and prn in self._prns[signal]):
            return
        channel = signal.channels.get(prn) if cell.channel is None else cell.channel
        channel = channel if signal.channels else None
        wavelength_m = SPEED_OF_LIGHT / signal.on(channel).carrier_hz
        cycles, slipped = None, False
        if cell.phase_m is not None:
            lead = (cell.phase_m - cell.range_m) / wavelength_m
            last, lock_s, last_lead = self._locks.get((number, cell.code, prn), (time, 0.0, lead))
            slipped = cell.lock_s < lock_s or 2 * cell.lock_s < time - last or not cell.lock_s
            if number in LEGACY and not slipped:
                lead -= _ROLLOVER_CYCLES * round((lead - last_lead) / _ROLLOVER_CYCLES)
            self._locks[number, cell.code, prn] = time, cell.lock_s, lead
            cycles = lead + cell.range_m / wavelength_m
        doppler_hz = None if cell.rate_mps is None else -cell.rate_mps / wavelength_m
        measured = cell.range_m, cycles, doppler_hz, cell.cn0_dbhz or None
        own = Observation(signal, prn, *measured, slipped, not cell.is_half_open, channel)
        # Where a station sends both kinds, the MSM is the more precise.
        rank += 100 * (number in LEGACY)
        if rank <= self._held.get((signal.name, prn), (rank,))[0]:
            self._held[signal.name, prn] = rank, own

    def _take_ephemeris(
        self, number: int, bits: BitReader, message: bytes, weeks: WeekGuess
    ) -> None:
        for read in filter(None, (each.readers.get(number) for each in RTCM_NUMBERS.values())):
            own = read(lambda layout: layout.parse(bits.take(layout.width)), weeks, self.near)
            if own and own.is_orbit():
                # The week is that of sending, and the data set may be for the next.
                if self._time and round((self._time - own.reference_time) / WEEK_S) == 1:
                    own = dataclasses.replace(own, week=own.week + 1)
                self.ephemerides[message] = own


def _parsed(message: bytes) -> Any:
    try:
        import pyrtcm
    except ImportError:
        raise InputError("RTCM as an input needs `pip install pyrtcm`") from None
    try:
        return pyrtcm.RTCMMessage(message)
    except (pyrtcm.RTCMMessageError, pyrtcm.RTCMTypeError) as error:
        raise ValueError(message) from error
