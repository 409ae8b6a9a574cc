# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a u-blox receiver's own solution: NAV-PVT with NAV-HPPOSLLH, or the older NAV-SOL."""

import contextlib
import io
import struct
from collections.abc import Iterator

from gnss_icd.formats.logs.ubx_framing import ubx_messages
from gnss_icd.formats.positions import log
from gnss_icd.formats.positions.log import Position, PositionLog
from gnss_icd.navigation.time.gps_time import DAY_S

_PVT, _HPPOSLLH, _SOL = b"\x01\x07", b"\x01\x14", b"\x01\x06"
_LAYOUTS = {
    # iTOW, the date, nano, fixType, flags, lon, lat, height, hAcc, velN, velE and velD
    _PVT: struct.Struct("<IHBB8xiBBxxiii4xI4xiii"),
    # flags, iTOW, lon, lat, height, their high-precision parts, and hAcc
    _HPPOSLLH: struct.Struct("<3xBIiii4xbbbxI"),
    # iTOW, fTOW, week, gpsFix, flags, the position, and the velocity
    _SOL: struct.Struct("<IihBBiii4xiii"),
}
_FIX_TYPES = (2, 3, 4)
_FIX_OK, _DIFFERENTIAL = 1, 2
_CARRIER_MODES = {1: "float", 2: "fixed"}


def read_ublox(file: io.BufferedReader, name: str) -> PositionLog | None:
    """None if the log has none of those messages."""
    found: dict[bytes, list[tuple[int, ...]]] = {kind: [] for kind in _LAYOUTS}
    for kind, payload in ubx_messages(file, name):
        if kind in found and len(payload) >= _LAYOUTS[kind].size:
            found[kind].append(_LAYOUTS[kind].unpack_from(payload))
    if not (epochs := [*_of_pvt(found[_PVT], found[_HPPOSLLH])] or [*map(_of_sol, found[_SOL])]):
        return None
    fixed = [n for n, each in enumerate(epochs) if each] or [len(epochs), -1]
    voids = fixed[0], len(epochs) - 1 - fixed[-1]
    return PositionLog(name, log.rows_of(name, filter(None, epochs)), void_epochs=voids)


def _of_pvt(
    solutions: list[tuple[int, ...]], precise: list[tuple[int, ...]]
) -> Iterator[Position | None]:
    refined = {
        tow_ms: (lat + lat_hp / 100, lon + lon_hp / 100, height + height_hp / 10, accuracy / 10)
        for is_invalid, tow_ms, lon, lat, height, lon_hp, lat_hp, height_hp, accuracy in precise
        if not is_invalid & 1
    }
    for tow_ms, year, month, date, nano, kind, flags, lon, lat, height, accuracy, *ned in solutions:
        position = None
        place = refined.get(tow_ms, (lat, lon, height, accuracy))
        # iTOW is rounded to milliseconds, and UTC's fraction of a second is not.
        day, seconds = divmod((tow_ms + (nano / 1e6 + 0.5) % 1 - 0.5) / 1000, DAY_S)
        with contextlib.suppress(ValueError):
            day += 7 * round((log.day_of(year, month, date) - day) / 7)
            position = Position(
                day,
                seconds,
                place[0] / 1e7,
                place[1] / 1e7,
                place[2] / 1000,
                _mode(flags, flags >> 6),
                east_mps=ned[1] / 1000,
                north_mps=ned[0] / 1000,
                up_mps=-ned[2] / 1000,
                # hAcc is the RMS of the horizontal distance.
                east_m2=(each_axis_m2 := (place[3] / 1000) ** 2 / 2),
                cross_m2=0,
                north_m2=each_axis_m2,
            ).checked()
        yield position if kind in _FIX_TYPES and flags & _FIX_OK else None


def _of_sol(solution: tuple[int, ...]) -> Position | None:
    tow_ms, rest_ns, week, kind, flags, *centimetres = solution
    values = [each / 100 for each in centimetres]
    with contextlib.suppress(ValueError):
        if kind in _FIX_TYPES and flags & _FIX_OK:
            time = log.from_week(week, tow_ms / 1e3 + rest_ns / 1e9)
            return log.at_ecef(time, values[:3], values[3:], mode=_mode(flags, 0)).checked()
    return None


def _mode(flags: int, carrier: int) -> str:
    return _CARRIER_MODES.get(carrier, "dgnss" if flags & _DIFFERENTIAL else "single")
