# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a log of frames, in text or from a receiver, and decodes it."""

import functools
import io
from collections.abc import Iterable, Iterator
from typing import TypeVar

from gnss_icd.errors import InputError
from gnss_icd.formats.logs.frame_log import LoggedFrame, read_frames
from gnss_icd.formats.logs.receiver_logs import receiver_log
from gnss_icd.formats.logs.vectors import is_vectors, read_vectors
from gnss_icd.formats.text import lines_of
from gnss_icd.messages.description import MESSAGES, Message
from gnss_icd.messages.reader import MessageReader
from gnss_icd.records import EphemerisRecord, MessageRecord

_Item = TypeVar("_Item")
_FRAMES_PER_BATCH = 2000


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
    frames: Iterable[tuple[Message, LoggedFrame]], is_live: bool = False
) -> Iterator[list[MessageRecord | EphemerisRecord]]:
    """For each frame its message record, and an ephemeris record if it completes a data set."""
    reader_of = functools.cache(MessageReader)
    for batch in _batches(frames, 1 if is_live else _FRAMES_PER_BATCH):
        # Frames of one message are handled together, which keeps their code in the CPU's cache.
        alike = sorted(enumerate(batch), key=lambda each: each[1][0].name)
        parsed = [(n, message, frame, frame.fields(message)) for n, (message, frame) in alike]
        records = {n: reader_of(own).read(e.origin, fields) for n, own, e, fields in parsed}
        yield from (records[n] for n in range(len(batch)))


def _batches(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    """The items before a damaged part of the input still come, and then its error."""
    batch: list[_Item] = []
    try:
        for each in items:
            batch.append(each)
            if len(batch) == size:
                yield batch
                batch = []
    except InputError:
        yield batch
        raise
    yield batch
