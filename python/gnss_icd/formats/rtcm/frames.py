# SPDX-License-Identifier: GPL-3.0-or-later
"""RTCM 3's transport layer: a preamble, a length, the message and a CRC-24Q."""

import io

from gnss_icd._kernels import crc24q

_PREAMBLE = b"\xd3"
_HEAD, _TAIL = 3, 3
_SAMPLED_BYTES = 8192


def framed(message: bytes) -> bytes:
    body = _PREAMBLE + len(message).to_bytes(2, "big") + message
    return body + crc24q(body).to_bytes(_TAIL, "big")


class Framer:
    """Unlike pyrtcm's reader it never waits, and a false preamble costs no message after it."""

    def __init__(self) -> None:
        self._held = b""
        self.skipped_bytes = 0

    def push(self, data: bytes, is_last: bool = False) -> list[bytes]:
        """The messages that are whole now."""
        held, messages, done = self._held + data, [], 0
        while 0 <= (start := held.find(_PREAMBLE, done)) <= len(held) - _HEAD - _TAIL:
            length = held[start + 1] << 8 | held[start + 2]
            end = start + _HEAD + length + _TAIL
            if length < 1024 and end > len(held) and not is_last:
                break
            is_sound = length < 1024 and end <= len(held) and not crc24q(bytes(held[start:end]))
            messages += [held[start + _HEAD : end - _TAIL]] if is_sound and length > 1 else []
            self.skipped_bytes += start - done + (not is_sound)
            done = end if is_sound else start + 1
        kept = len(held) if start < 0 else start
        self.skipped_bytes += kept - done
        self._held = held[kept:]
        return messages


def rtcm_share(file: io.BufferedReader) -> float:
    """Of the file's first bytes."""
    head = file.peek()[:_SAMPLED_BYTES]
    return sum(len(each) + _HEAD + _TAIL for each in Framer().push(head, True)) / (len(head) or 1)


class BitReader:
    """It raises a ValueError at the message's end."""

    def __init__(self, message: bytes) -> None:
        self._bits, self._left = int.from_bytes(message, "big"), 8 * len(message)

    def take(self, width: int) -> int:
        self._left -= width
        return self._bits >> self._left & (1 << width) - 1

    def column(self, count: int, width: int) -> list[int]:
        bits, mask = self.take(count * width), (1 << width) - 1
        return [bits >> n * width & mask for n in reversed(range(count))]

    def signed_column(self, count: int, width: int, scale: float) -> list[float | None]:
        """The most negative number says that there is none."""
        half = 1 << width - 1
        return [
            None if e == half else scale * ((e ^ half) - half) for e in self.column(count, width)
        ]
