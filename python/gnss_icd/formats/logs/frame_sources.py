# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a log of frames, in text or from a receiver, and decodes it."""

import io
from collections.abc import Iterable, Iterator
from typing import cast

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.frame_log import LoggedFrame, read_frames
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.logs.vectors import is_vectors, read_vectors
from gnss_icd.formats.text import lines_of
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.reader import MessageReader
from gnss_icd.records import EphemerisRecord, MessageRecord, Origin


def frames_in(
    file: io.BufferedReader, name: str, message: Message | None
) -> Iterator[tuple[Message, LoggedFrame]]:
    """Without a `message`, all those of a receiver's log. Raises if there is no frame."""
    if is_vectors(file):
        own = next(each for each in MESSAGES.values() if each.authentication)
        if message not in (None, own):
            raise InputError(f"{name} has only frames of {own.name}")
        yield from ((own, each) for each in read_vectors(file, name, own))
        return
    if not (log := receiver_log(file)):
        if message is None:
            raise InputError(f"{name} is not a u-blox or SBF log, so it needs --message")
        frames = read_frames(lines_of(file), name, message.length)
        yield from ((message.of(each.prn), each) for each in frames)
        return
    seen: dict[str, None] = {}
    for kind, frame in log.frames(file, name):
        seen[(own := MESSAGES[kind].of(frame.prn)).name] = None
        if message in (None, own):
            yield own, frame
    if not seen:
        raise InputError(
            f"{name} has no frames that can be read; the receiver must log {log.frame_messages}"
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
        if frame.channel is not None:
            metadata["channel"] = frame.channel
        if frame.week is not None:
            metadata["week"] = frame.week
        if frame.tow is not None:
            metadata["tow"] = cast(int, frame.tow)
        yield readers[message.name].read(metadata, frame.fields(message))
