# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a log of frames, in text or from a u-blox receiver, and decodes it."""

import io
from collections.abc import Iterable, Iterator
from typing import cast

from gnss_icd.errors import InputError
from gnss_icd.fec.bits import to_soft
from gnss_icd.formats.logs.frame_log import LoggedFrame, read_frames
from gnss_icd.formats.logs.ubx import is_ubx, read_ubx_frames
from gnss_icd.formats.text import lines_of
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.reader import MessageReader
from gnss_icd.records import EphemerisRecord, MessageRecord, Origin


def frames_in(
    file: io.BufferedReader, name: str, message: Message | None
) -> Iterator[tuple[Message, LoggedFrame]]:
    """Without a `message`, all those of a u-blox log. Raises if there is no frame."""
    if not is_ubx(file):
        if message is None:
            raise InputError(f"{name} is not a u-blox log, so it needs --message")
        yield from ((message, each) for each in read_frames(lines_of(file), name, message.length))
        return
    seen: dict[str, None] = {}
    for own, frame in read_ubx_frames(file, name):
        seen[own] = None
        if message is None or own == message.name:
            yield MESSAGES[own], frame
    if not seen:
        raise InputError(
            f"{name} has no frames that can be read; the receiver must log UBX-RXM-SFRBX"
        )
    if message and message.name not in seen:
        raise InputError(f"{name} has no frames of {message.name}, only of {', '.join(seen)}")


def decoded(
    frames: Iterable[tuple[Message, LoggedFrame]],
) -> Iterator[list[MessageRecord | EphemerisRecord]]:
    """For each frame its message record, and an ephemeris record if it completes a data set."""
    readers: dict[str, MessageReader] = {}
    for message, frame in frames:
        if message.name not in readers:
            readers[message.name] = MessageReader(message)
        metadata: Origin = {"prn": frame.prn}
        if frame.week is not None:
            metadata["week"] = frame.week
        if frame.tow is not None:
            metadata["tow"] = cast(int, frame.tow)
        yield readers[message.name].read(metadata, message.parse_frame(to_soft(frame.bits)))
