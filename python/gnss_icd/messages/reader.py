# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns parsed messages into records, for the parser blocks and the decode command alike."""

from dataclasses import dataclass
from typing import cast

from gnss_icd.messages.assembler import ISSUE_LIFE_S, Assembler
from gnss_icd.messages.catalog import is_whole
from gnss_icd.messages.description import Message
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.navigation.time.weeks import DateHint, WeekGuess
from gnss_icd.records import EphemerisRecord, MessageRecord, Origin
from gnss_icd.signals.channels import CHANNEL_LIFE_S, is_unidentified


@dataclass
class _Sender:
    assembler: Assembler
    heard_s: float
    latest: Ephemeris | None = None
    tow: int | None = None
    """The last that a message gave."""


class MessageReader:
    def __init__(self, message: Message, date: str | DateHint | None = None) -> None:
        self._message = message
        self._weeks = WeekGuess(date)
        self._senders: dict[int, _Sender] = {}
        self._combiner = message.combiner() if message.combiner else None

    def read(
        self, metadata: Origin, fields: Fields | None
    ) -> list[MessageRecord | EphemerisRecord]:
        """A message record, and an ephemeris record if it completes a new data set.

        The metadata have a "prn". A "week" among them settles a truncated week number.
        """
        message = self._message.of(metadata["prn"])
        # A frame that names another sender is spliced or misread, and so may its time be.
        is_own = fields and message.parts(metadata["prn"], fields)
        tow = message.end_tow(fields) if fields and is_own else None
        is_usable = tow is None or tow < WEEK_S
        sender = self._senders.get(metadata["prn"])
        if fields and is_usable:
            sender = self._sender(metadata, tow)
            tow = sender.assembler.end_tow(fields, sender.heard_s) if tow is None else tow
        head = {"type": "message", "message": message.name}
        prn = sender.assembler.prn if sender else metadata["prn"]
        whose = satellite_keys(message.system, prn, metadata.get("channel"))
        # A frame's own type must not replace the head, which comes first.
        record = cast(
            MessageRecord, {**head, **metadata, **head, **whose, "valid": is_whole(fields)}
        )
        if tow is not None and is_usable:
            record["tow"] = tow
        record["fields"] = fields or {}
        if not (fields and is_usable and sender):
            return [record]
        assembler, sender.tow = sender.assembler, record.get("tow", sender.tow)
        if joined := (self._combiner or assembler).join(fields, sender.heard_s):
            record["joined"] = joined
        ephemeris = assembler.add_untimed(fields) if tow is None else assembler.add(fields, tow)
        if ephemeris is None or ephemeris.is_same_set(sender.latest):
            return [record]
        sender.latest = ephemeris
        origin = {
            key: e for key in ("t", "signal", "message") if (e := record.get(key)) is not None
        }
        origin |= {} if sender.tow is None else {"tow": sender.tow}
        return [
            record,
            cast(EphemerisRecord, {"type": "ephemeris", **origin, **ephemeris.to_record()}),
        ]

    def _sender(self, metadata: Origin, tow: int | None) -> _Sender:
        prn, week, now_s = metadata["prn"], metadata.get("week"), metadata.get("t", 0)
        if week is not None:
            self._weeks.set_near(week)
            now_s = week * WEEK_S + (metadata.get("tow", 0) if tow is None else tow)
        sender = self._senders.get(prn)
        # The time of week alone cannot show that a whole week has passed.
        life_s = CHANNEL_LIFE_S if is_unidentified(metadata) else ISSUE_LIFE_S
        if sender is None or abs(now_s - sender.heard_s) > life_s:
            assembler = self._message.of(prn).assembler(prn, self._weeks)
            sender = _Sender(assembler, now_s, sender.latest if sender else None)
        sender.heard_s, sender.assembler.channel = now_s, metadata.get("channel")
        self._senders[prn] = sender
        return sender
