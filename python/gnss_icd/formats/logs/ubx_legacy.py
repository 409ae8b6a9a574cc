# SPDX-License-Identifier: GPL-3.0-or-later
"""UBX-RXM-RAW and UBX-RXM-SFRB, from before the u-blox 8, as the messages that replaced them."""

import struct

from gnss_icd.formats.logs import ubx_layouts as ubx

_RAW, _SFRB = b"\x02\x10", b"\x02\x11"
_RAW_HEAD = struct.Struct("<ihxx")  # iTOW, week
_RAW_ROW = struct.Struct("<ddfBxbB")  # cpMes, prMes, doMes, sv, cno, lli
_SFRB_BODY = struct.Struct("<xB10I")  # svid, dwrd
_LOST_LOCK, _HALF_CYCLE_UNKNOWN = 1, 2  # as in RINEX
# The one list of satellite numbers: its spans, their gnssId, and what their svId leaves out.
_NUMBERING = ((range(1, 33), 0, 0), (range(120, 159), 1, 0), (range(193, 198), 5, 192))
_GEOSTATIONARY_ID = 1


def modernized(kind: bytes, payload: bytes) -> tuple[bytes, bytes]:
    """Any other message comes back as it is."""
    if kind == _RAW and len(payload) % _RAW_ROW.size == _RAW_HEAD.size:
        return ubx.RAWX, _measurements(payload)
    if kind == _SFRB and len(payload) == _SFRB_BODY.size:
        return ubx.SFRBX, _frame(payload)
    return kind, payload


def _ids(number: int) -> tuple[int, int] | None:
    return next(((own, number - less) for span, own, less in _NUMBERING if number in span), None)


def _measurements(payload: bytes) -> bytes:
    tow_ms, week = _RAW_HEAD.unpack_from(payload)
    rows = []
    for cycles, range_m, hz, number, cn0, flags in _RAW_ROW.iter_unpack(payload[_RAW_HEAD.size :]):
        if ids := _ids(number):
            status = ubx.RANGE_VALID | ubx.PHASE_VALID * bool(cycles)
            status |= ubx.HALF_CYCLE_VALID * (not flags & _HALF_CYCLE_UNKNOWN)
            lock_ms = int(not flags & _LOST_LOCK)
            rows += [
                ubx.MEASUREMENT.pack(range_m, cycles, hz, *ids, 0, 0, lock_ms, max(cn0, 0), status)
            ]
    return ubx.EPOCH_HEAD.pack(tow_ms / 1000, max(week, 0), len(rows) % 256, 0) + b"".join(rows)


def _frame(payload: bytes) -> bytes:
    """A word that is not full has its bits at the low end, and a subframe's has no parity."""
    number, *words = _SFRB_BODY.unpack(payload)
    if not (ids := _ids(number)):
        return b""
    if ids[0] == _GEOSTATIONARY_ID:
        words = [*words[:7], words[7] << 6 & 0xFFFFFFFF]
    else:
        words = [(each & 0xFFFFFF) << 6 for each in words]
    return ubx.FRAME_HEAD.pack(*ids, 0, 0, len(words)) + struct.pack(f"<{len(words)}I", *words)
