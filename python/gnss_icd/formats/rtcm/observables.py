# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes RTCM 3's messages of observations apart: MSM4 to MSM7, and the legacy ones."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from gnss_icd.formats.rtcm.frames import BitReader
from gnss_icd.formats.rtcm.messages import CHANNEL_ZERO, MS_M, RtcmNumbers

_NO_RANGE_MS, _MOST_CELLS, _LAST_CHANNEL = 255, 64, 13
_NO_PHASE_M, _NO_SECOND_RANGE_M = -262.144, -163.84


class Legacy(NamedTuple):
    msm7: int
    """Of the same system."""
    epoch_bits: int
    fields: tuple[int, ...]
    """Satellite, code, range, phase, lock, modulus and C/N0; then those of the second band."""
    modulus_m: float
    second_codes: tuple[str, ...]
    channel_field: int = 0


_GPS_LIKE = Legacy(1077, 30, tuple(range(9, 21)), MS_M, ("2X", "2P", "2W", "2W"))
_WITH_CHANNELS = Legacy(1087, 27, (38, 39, *range(41, 51)), 2 * MS_M, ("2C", "2P", "", ""), 40)
LEGACY = {1002: _GPS_LIKE, 1004: _GPS_LIKE, 1010: _WITH_CHANNELS, 1012: _WITH_CHANNELS}
"""The others of their kind lack the whole milliseconds of the range."""


class Cell(NamedTuple):
    number: int
    code: str
    range_m: float | None
    phase_m: float | None
    rate_mps: float | None
    cn0_dbhz: float
    lock_s: float
    """At least so long, and less than twice that."""
    is_half_open: bool
    channel: int | None


def msm_cells(bits: BitReader, level: int, numbers: RtcmNumbers) -> Iterator[Cell]:
    """From the bits after the flag that says whether more messages follow."""
    bits.take(18)
    satellites, ids = ([n + 1 for n, e in enumerate(bits.column(w, 1)) if e] for w in (64, 32))
    if (count := len(satellites)) * len(ids) > _MOST_CELLS:
        raise ValueError(count)
    pairs = itertools.product(range(count), ids)
    cells = [*itertools.compress(pairs, bits.column(count * len(ids), 1))]
    has_rates, is_fine, size = level in (5, 7), level > 5, len(cells)
    whole_ms = bits.column(count, 8)
    extended = bits.column(count, 4) if has_rates else [_LAST_CHANNEL + 1] * count
    rough_m = [MS_M * (a + b / 1024) for a, b in zip(whole_ms, bits.column(count, 10), strict=True)]
    rough_mps = bits.signed_column(count, 14, 1) if has_rates else [None] * count
    ranges_m = bits.signed_column(size, *((20, MS_M / 2**29) if is_fine else (15, MS_M / 2**24)))
    phases_m = bits.signed_column(size, *((24, MS_M / 2**31) if is_fine else (22, MS_M / 2**29)))
    locks, halves = bits.column(size, 10 if is_fine else 4), bits.column(size, 1)
    levels = bits.column(size, 10 if is_fine else 6)
    rates_mps = bits.signed_column(size, 15, 1e-4) if has_rates else [None] * size
    codes = {number: code for code, number in numbers.signal_ids.items()}
    for k, (n, signal_id) in enumerate(cells):
        if whole_ms[n] != _NO_RANGE_MS and signal_id in codes:
            doublings = max(locks[k] // 32 - 1, 0)
            lock_ms = locks[k] - 32 * doublings << doublings if is_fine else 16 << locks[k]
            yield Cell(
                satellites[n],
                codes[signal_id],
                _sum(rough_m[n], ranges_m[k]),
                _sum(rough_m[n], phases_m[k]),
                _sum(rough_mps[n], rates_mps[k]),
                levels[k] / 16 if is_fine else levels[k],
                lock_ms / 1000 if locks[k] else 0.0,
                bool(halves[k]),
                extended[n] - CHANNEL_ZERO if extended[n] <= _LAST_CHANNEL else None,
            )


def _sum(rough: float | None, fine: float | None) -> float | None:
    return None if rough is None or fine is None else rough + fine


def legacy_cells(parsed: Any, legacy: Legacy) -> Iterator[Cell]:
    """From pyrtcm's message."""
    for n in itertools.count(1):
        values: list[Any] = [getattr(parsed, f"DF{e:03}_{n:02}", None) for e in legacy.fields]
        number, is_p, range_m, lead_m, lock, modulus, cn0_dbhz, *second = values
        if number is None:
            return
        raw = getattr(parsed, f"DF{legacy.channel_field:03}_{n:02}", _LAST_CHANNEL + 1)
        channel = raw - CHANNEL_ZERO if raw <= _LAST_CHANNEL else None
        range_m += modulus * legacy.modulus_m
        bands = [("1P" if is_p else "1C", 0.0, lead_m, lock, cn0_dbhz)]
        bands += [] if second[0] is None else [(legacy.second_codes[second[0]], *second[1:])]
        for code, later_m, lead_m, lock, cn0_dbhz in bands:
            own_m = range_m + later_m if later_m > _NO_SECOND_RANGE_M + 0.01 else None
            phase_m = range_m + lead_m if lead_m > _NO_PHASE_M + 2e-4 else None
            # In seconds, whose steps double after every 24.
            lock_s = (24 + lock % 24 << lock // 24) - 24
            yield Cell(number, code, own_m, phase_m, None, cn0_dbhz, lock_s, False, channel)
