# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the frames and the measurements in a Septentrio receiver's SBF log.

pysbf2 finds the blocks among NMEA and RTCM. They are unpacked here, as a u-blox log's are.
"""

import binascii
import io
import logging
import re
import struct
import types
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.frame_log import LoggedFrame
from gnss_icd.formats.logs.sbf_signals import SBF_SIGNALS
from gnss_icd.formats.logs.ubx_signals import word_bits
from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_prn
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

_HEAD = struct.Struct("<2xHHHIH")  # CRC, ID, Length, TOW, WNc
_FRAME = struct.Struct("<BBxxBx")  # SVID, CRCPassed, FreqNr
_MEAS_EPOCH = 4027
_EPOCH = struct.Struct("<BBBBxx")  # N1, SB1Length, SB2Length, CommonFlags
# Type, SVID, Misc, CodeLSB, Doppler, CarrierLSB, CarrierMSB, CN0, LockTime, ObsInfo, N2
_FIRST = struct.Struct("<xBBBIiHbBHBB")
# Type, LockTime, CN0, OffsetsMSB, CarrierMSB, ObsInfo, CodeOffsetLSB, CarrierLSB, DopplerOffsetLSB
_FURTHER = struct.Struct("<BBBBbBHHH")
_SCRAMBLED, _HALF_CYCLE_UNKNOWN = 0x80, 0x04
_UNKNOWN_SLOT, _CHANNEL_ZERO = 62, 8
_LONGEST_LOCK_S = 254
# The semi-codeless signals' C/N0 has no offset of 10 dB.
_SEMI_CODELESS = (1, 2)
# Signals that are not read, but from which a satellite's Dopplers may count.
_OTHER_CARRIERS_HZ = {22: 1191.795e6, 27: 1278.75e6, 33: 1575.42e6, 39: 1176.45e6}


class _Measured(NamedTuple):
    svid: int
    kind: int
    """The antenna above the signal's number."""
    info: int
    range_m: float | None
    doppler_hz: float
    """On the carrier of the satellite's first signal."""
    doppler_offset_hz: float | None
    phase_lead: int
    """In thousandths of a cycle."""
    cn0: int
    lock_s: int

    @property
    def number(self) -> int:
        return self.kind & 31 if self.kind & 31 < 31 else 32 + (self.info >> 3)


def is_sbf(file: io.BufferedReader) -> bool:
    """A log may begin with NMEA, or in the middle of a block."""
    data = file.peek()
    return any(_is_whole(data[each.start() :]) for each in re.finditer(rb"\$@", data))


def read_sbf_frames(file: io.BufferedReader, name: str) -> Iterator[tuple[str, LoggedFrame]]:
    """Each with its message's name. Those that the receiver found damaged are left out."""
    satellites = _satellites()
    readers = {k: (system, v) for system, own in SBF_SIGNALS.items() for k, v in own.frames.items()}
    for number, time, body in _blocks(file, name):
        if number not in readers or len(body) < _FRAME.size + 4:
            continue
        (svid, has_passed, frequency), (system, read) = _FRAME.unpack_from(body), readers[number]
        channel = _channel(frequency) if SYSTEMS[system].has_channels else None
        sender, prn = satellites.get(svid, (None, 0))
        if svid == _UNKNOWN_SLOT and channel is not None:
            sender, prn = system, channel_prn(channel)
        words = np.frombuffer(body, "<u4", (len(body) - _FRAME.size) // 4, _FRAME.size)
        if has_passed and sender == system and (frame := read(word_bits(words.tobytes()))):
            yield frame[0], LoggedFrame.at(time, prn, frame[1], channel)


def read_sbf_observations(
    file: io.BufferedReader, name: str, prns: Mapping[Signal, Sequence[int]]
) -> Iterator[ObservationEpoch]:
    """It also gives the epochs that hold none of these signals."""
    satellites, locks = _satellites(), dict[tuple[int, int], int]()
    for number, time, body in _blocks(file, name):
        if number != _MEAS_EPOCH or not time:
            continue
        found, before, locks = {}, locks, {}
        for first, each in _measurements(body, name):
            system, prn = satellites.get(each.svid, ("", 0))
            names = SBF_SIGNALS[system].ranges if system else {}
            if each.number not in names or each.kind >> 5 or not each.range_m:
                continue
            if prn not in prns.get(signal := find_signal(names[each.number]), ()):
                continue
            channel = _channel(first.info >> 3) if signal.channels else None
            carrier_hz, doppler_hz = signal.on(channel).carrier_hz, None
            first_hz = _OTHER_CARRIERS_HZ.get(first.number)
            if first.number in names:
                first_hz = find_signal(names[first.number]).on(channel).carrier_hz
            if first_hz and each.doppler_offset_hz is not None:
                doppler_hz = each.doppler_hz * carrier_hz / first_hz + each.doppler_offset_hz
            phase = each.range_m * carrier_hz / SPEED_OF_LIGHT + each.phase_lead / 1000
            lock_s = locks[each.svid, each.number] = min(each.lock_s, _LONGEST_LOCK_S)
            found[signal.name, prn, -[*names].index(each.number)] = Observation(
                signal,
                prn,
                each.range_m,
                None if each.phase_lead == -1 << 23 else phase,
                doppler_hz,
                None
                if each.cn0 == 255
                else each.cn0 / 4 + 10 * (each.number not in _SEMI_CODELESS),
                slipped=not lock_s or lock_s < before.get((each.svid, each.number), 0),
                half_cycle_resolved=not each.info & _HALF_CYCLE_UNKNOWN,
                channel=channel,
            )
        yield ObservationEpoch(time, [*{key[:2]: found[key] for key in sorted(found)}.values()])


def _measurements(body: bytes, name: str) -> Iterator[tuple[_Measured, _Measured]]:
    """Each with the first of its satellite, from which the others count."""
    try:
        count, first_size, further_size, flags = _EPOCH.unpack_from(body)
        if flags & _SCRAMBLED:
            raise InputError(
                f"the measurements in {name} are scrambled: the receiver has no permit"
            )
        at = _EPOCH.size
        for _ in range(count):
            kind, svid, high, low, hz, lead, turns, cn0, lock_s, info, more = _FIRST.unpack_from(
                body, at
            )
            range_m, offset_hz = ((high & 15) << 32 | low) / 1000, None if hz == -1 << 31 else 0.0
            measured = range_m, hz / 1e4, offset_hz, turns << 16 | lead, cn0, lock_s
            first, at = _Measured(svid, kind, info, *measured), at + first_size
            yield first, first
            for _ in range(more):
                yield first, _further(first, *_FURTHER.unpack_from(body, at))
                at += further_size
    except struct.error:
        _log.warning("%s has a MeasEpoch block that is shorter than it says", name)


def _further(first: _Measured, *row: int) -> _Measured:
    kind, lock_s, cn0, highs, turns, info, range_low, lead, hz_low = row
    millimetres = ((highs + 4 & 7) - 4) << 16 | range_low
    steps = (((highs >> 3) + 16 & 31) - 16) << 16 | hz_low
    range_m = (
        first.range_m + millimetres / 1000 if first.range_m and millimetres != -4 << 16 else None
    )
    offset_hz = None if first.doppler_offset_hz is None or steps == -16 << 16 else steps / 1e4
    measured = range_m, first.doppler_hz, offset_hz, turns << 16 | lead, cn0, lock_s
    return _Measured(first.svid, kind, info, *measured)


def _channel(frequency: int) -> int | None:
    channel = frequency - _CHANNEL_ZERO
    return channel if channel_prn(channel) in CHANNEL_PRNS else None


def _satellites() -> dict[int, tuple[str, int]]:
    return {
        svid: (system, first_prn + n)
        for system, own in SBF_SIGNALS.items()
        for span, first_prn in own.first_prns.items()
        for n, svid in enumerate(span)
    }


def _is_whole(data: bytes) -> bool:
    """Whether the bytes begin with a block whose CRC holds."""
    if len(data) < _HEAD.size:
        return False
    crc, _, length, _, _ = _HEAD.unpack_from(data)
    return bool(_HEAD.size <= length <= len(data) and binascii.crc_hqx(data[4:length], 0) == crc)


def _blocks(file: io.BufferedReader, name: str) -> Iterator[tuple[int, GpsTime | None, bytes]]:
    """The number, the time and the rest of each block."""
    try:
        import pysbf2
    except ImportError:
        raise InputError(f"{name} is a Septentrio log, which needs `pip install pysbf2`") from None
    options = {"protfilter": pysbf2.SBF_PROTOCOL, "quitonerror": pysbf2.ERR_IGNORE}
    # For a damaged length the reader may ask for a negative count, which would be the whole file.
    stream = types.SimpleNamespace(read=lambda n: file.read(max(n, 0)), readline=file.readline)
    reader, damaged = pysbf2.SBFReader(stream, parsing=False, **options), 0
    while file.peek(1):
        try:
            raw, _ = reader.read()
        except UnicodeDecodeError:  # damaged bytes that began as NMEA does
            continue
        if raw and _is_whole(raw):
            _, number, _, tow_ms, week = _HEAD.unpack_from(raw)
            is_dated = 0 < week < 10_000 and tow_ms <= 1000 * WEEK_S
            time = GpsTime(week, 0) + tow_ms / 1000 if is_dated else None
            yield number & 0x1FFF, time, raw[_HEAD.size :]
        elif raw:
            damaged += 1
    if damaged:
        _log.warning("%s has %d damaged blocks, which are left out", name, damaged)
