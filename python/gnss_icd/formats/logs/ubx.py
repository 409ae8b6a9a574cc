# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the frames and the measurements in a u-blox receiver's UBX log."""

import collections
import functools
import io
import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gnss_icd.formats.logs import ubx_layouts as ubx
from gnss_icd.formats.logs.frame_log import LoggedFrame
from gnss_icd.formats.logs.ubx_framing import ubx_messages
from gnss_icd.formats.logs.ubx_signals import UBX_SIGNALS, FrameReader, UbxSignals, word_bits
from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.navigation.systems import SYSTEMS, SystemConstants
from gnss_icd.navigation.time.gps_time import WEEK_S, GpsTime
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_prn
from gnss_icd.signals.description import Signal

_TIMEGPS, _TIMEBDS, _TIMEGAL = b"\x01\x20", b"\x01\x24", b"\x01\x25"
# The GPS week in which the week of each of those messages is 0. All have the GPS time of week.
_FIRST_WEEKS = {_TIMEGPS: 0, _TIMEGAL: 1024, _TIMEBDS: 1356}

_LONGEST_RANGE_M = 1e9
_UNKNOWN_SLOT, _CHANNEL_ZERO = 255, 7
# Frames wait for the log's first time. So many are some minutes of a full sky.
_MOST_UNDATED = 5000


def read_ubx_frames(file: io.BufferedReader, name: str) -> Iterator[tuple[str, LoggedFrame]]:
    """Each with its message's name. A frame has no time of its own, so it gets the log's latest."""
    time, waiting, systems = None, collections.deque[tuple[str, int, Any, Any]](), _systems()
    for kind, payload in ubx_messages(file, name):
        if kind != ubx.SFRBX:
            time = _time(kind, payload) or time
        elif len(payload) >= ubx.FRAME_HEAD.size:
            gnss_id, sv_id, sig_id, freq_id, count = ubx.FRAME_HEAD.unpack_from(payload)
            if gnss_id not in systems or len(payload) != ubx.FRAME_HEAD.size + 4 * count:
                continue
            system, own = systems[gnss_id]
            read, words = own.frames.get(sig_id), payload[ubx.FRAME_HEAD.size :]
            frame = _frame(read, words) if read else None
            prn, channel = sv_id + own.prn_offset, _channel(system, freq_id)
            if sv_id == _UNKNOWN_SLOT and channel is not None:
                prn = channel_prn(channel)
            elif prn not in system.prns:
                continue
            if frame:
                waiting.append((frame[0], prn, frame[1], channel))
        while waiting and (time or len(waiting) > _MOST_UNDATED):
            yield _dated(*waiting.popleft(), time)
    yield from (_dated(*each, time) for each in waiting)


def read_ubx_observations(
    file: io.BufferedReader, name: str, prns: Mapping[Signal, Sequence[int]]
) -> Iterator[ObservationEpoch]:
    """It also gives the epochs that hold none of these signals."""
    signals, systems = {each.name: each for each in prns}, _systems()
    locks: dict[tuple[int, int, int], tuple[int, int]] = {}
    """Each channel's lock time, and whether half a cycle was subtracted."""
    for kind, payload in ubx_messages(file, name):
        if kind != ubx.RAWX or not (time := _time(kind, payload)):
            continue
        version, found, before, locks = ubx.EPOCH_HEAD.unpack_from(payload)[3], {}, locks, {}
        for row in ubx.MEASUREMENT.iter_unpack(payload[ubx.EPOCH_HEAD.size :]):
            range_m, cycles, doppler_hz, gnss_id, sv_id, sig_id, freq_id = row[:7]
            lock_ms, cn0_dbhz, status = row[7:]
            if gnss_id not in systems or not status & ubx.RANGE_VALID:
                continue
            own, sig_id = systems[gnss_id][1], sig_id * bool(version)
            signal, prn = signals.get(own.ranges.get(sig_id, "")), sv_id + own.prn_offset
            is_sound = 0 < range_m < _LONGEST_RANGE_M and abs(cycles) + abs(doppler_hz) < 1e12
            if not (
                signal and is_sound and prn in prns[signal] and prn in systems[gnss_id][0].prns
            ):
                continue
            lock = locks[gnss_id, sv_id, sig_id] = lock_ms, status & ubx.HALF_CYCLE_SUBTRACTED
            last = before.get((gnss_id, sv_id, sig_id), lock)
            found[signal.name, prn, -[*own.ranges].index(sig_id)] = Observation(
                signal,
                prn,
                range_m,
                cycles if status & ubx.PHASE_VALID else None,
                doppler_hz,
                float(cn0_dbhz),
                slipped=not lock_ms or lock_ms < last[0] or lock[1] != last[1],
                half_cycle_resolved=bool(status & ubx.HALF_CYCLE_VALID),
                channel=_channel(systems[gnss_id][0], freq_id),
            )
        yield ObservationEpoch(time, [*{key[:2]: found[key] for key in sorted(found)}.values()])


@functools.lru_cache(maxsize=2048)
def _frame(read: FrameReader, words: bytes) -> tuple[str, Any] | None:
    return read(word_bits(words))


def _channel(system: SystemConstants, freq_id: int) -> int | None:
    channel = freq_id - _CHANNEL_ZERO
    return channel if system.has_channels and channel_prn(channel) in CHANNEL_PRNS else None


def _systems() -> dict[int, tuple[SystemConstants, UbxSignals]]:
    return {each.gnss_id: (SYSTEMS[name], each) for name, each in UBX_SIGNALS.items()}


def _dated(
    message: str, prn: int, bits: Any, channel: int | None, time: GpsTime | None
) -> tuple[str, LoggedFrame]:
    return message, LoggedFrame.at(time, prn, bits, channel)


def _time(kind: bytes, payload: bytes) -> GpsTime | None:
    """If the message gives a valid one."""
    week, tow = 0, math.nan
    if kind == ubx.RAWX and len(payload) % ubx.MEASUREMENT.size == ubx.EPOCH_HEAD.size:
        tow, week, _, _ = ubx.EPOCH_HEAD.unpack_from(payload)
    elif kind == _TIMEGPS and len(payload) == 16:
        tow_ms, week, valid = struct.unpack_from("<I4xhxB", payload)
        tow = tow_ms / 1000 if valid & 3 == 3 else math.nan
    elif kind in _FIRST_WEEKS and len(payload) == 20:
        tow_ms, own_tow, week, valid = struct.unpack_from("<II4xhxB", payload)
        # The system's own week may begin some seconds after GPS's.
        week += _FIRST_WEEKS[kind] + (own_tow - tow_ms / 1000 > WEEK_S / 2)
        tow = tow_ms / 1000 if valid & 3 == 3 else math.nan
    return GpsTime(week, 0) + tow if 0 < week < 10_000 and 0 <= tow <= WEEK_S else None
