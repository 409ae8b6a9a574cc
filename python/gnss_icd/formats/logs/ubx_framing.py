# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the UBX messages in a log, among NMEA, RTCM and damage."""

import io
import logging
import re
from collections.abc import Iterator

from gnss_icd._kernels import fletcher8
from gnss_icd.formats.logs.ubx_legacy import modernized

_log = logging.getLogger(__name__)

# The sync characters, and the class NAV, RXM, INF, ACK, CFG, MON, TIM or SEC.
_SYNC = re.compile(rb"\xb5\x62[\x01\x02\x04\x05\x06\x0a\x0d\x27]")
_HEAD_BYTES, _CHECKSUM_BYTES = 6, 2
# Of UBX-RXM-RAWX with 255 signals. A pipe must not wait for what a damaged length promises.
_LONGEST_PAYLOAD = 8176
_BYTES_PER_READ = 1 << 16


def is_ubx(file: io.BufferedReader) -> bool:
    """A log may begin with NMEA, or in the middle of a message."""
    return bool(_SYNC.search(file.peek()))


def ubx_messages(file: io.BufferedReader, name: str) -> Iterator[tuple[bytes, bytes]]:
    """The class and ID, and the payload, of each UBX message whose checksum holds."""
    data, damaged, has_ended = b"", 0, False
    while not has_ended:
        has_ended = not (fresh := file.read1(_BYTES_PER_READ))
        data, place = data + fresh, 0
        while sync := _SYNC.search(data, place):
            place = sync.start()
            size = int.from_bytes(data[place + 4 : place + _HEAD_BYTES], "little")
            end = place + _HEAD_BYTES + size + _CHECKSUM_BYTES
            if end > len(data) and size <= _LONGEST_PAYLOAD and not has_ended:
                break
            body = data[place + 2 : end - _CHECKSUM_BYTES]
            if size <= _LONGEST_PAYLOAD and data[end - _CHECKSUM_BYTES : end] == fletcher8(body):
                yield modernized(body[:2], body[4:])
                place = end
            else:
                damaged += end <= len(data) or size > _LONGEST_PAYLOAD
                place += 1
        data = data[place if sync else max(place, len(data) - 2) :]
    if damaged:
        _log.warning("%s has %d damaged messages, which are left out", name, damaged)
