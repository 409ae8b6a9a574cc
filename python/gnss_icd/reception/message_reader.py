"""Turns parsed messages into records, for the parser blocks and the decode command alike."""

from dataclasses import dataclass

from gnss_icd.datatypes import Record
from gnss_icd.messages.catalog import MessageFormat, is_whole
from gnss_icd.messages.layout import Fields
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import WEEK_S
from gnss_icd.navigation.weeks import DateHint, WeekGuess
from gnss_icd.reception.assemblers import ASSEMBLERS, ISSUE_LIFE_S, Assembler, is_same_set


@dataclass
class _Sender:
    assembler: Assembler
    heard_s: float
    latest: Ephemeris | None = None


class MessageReader:
    def __init__(self, message: MessageFormat, date: str | DateHint | None = None) -> None:
        self._message = message
        self._weeks = WeekGuess(date)
        self._senders: dict[int, _Sender] = {}

    def read(self, metadata: Record, fields: Fields | None) -> list[Record]:
        """A message record, and an ephemeris record if it completes a new data set.

        The metadata have a "prn". A "week" among them settles the week that LNAV truncates.
        """
        name = self._message.name
        head = {"type": "message", "message": name}
        record = head | metadata | head | {"valid": is_whole(fields)}
        tow = self._message.end_tow(fields) if fields else None
        if fields is None or tow is None or tow >= WEEK_S:
            return [record | {"fields": fields or {}}]
        record |= {"tow": tow, "fields": fields}

        sender = self._sender(metadata, tow)
        ephemeris = sender.assembler.add(fields, tow)
        if ephemeris is None or is_same_set(ephemeris, sender.latest):
            return [record]
        sender.latest = ephemeris
        origin: Record = {
            key: record[key] for key in ("t", "signal", "message", "tow") if key in record
        }
        return [record, {"type": "ephemeris", **origin, **ephemeris.to_fields()}]

    def _sender(self, metadata: Record, tow: int) -> _Sender:
        prn, week, now_s = metadata["prn"], metadata.get("week"), metadata.get("t", 0)
        if week is not None:
            self._weeks.set_near(week)
            now_s = week * WEEK_S + tow
        sender = self._senders.get(prn)
        # The time of week alone cannot show that a whole week has passed.
        if sender is None or abs(now_s - sender.heard_s) > ISSUE_LIFE_S:
            assembler = ASSEMBLERS[self._message.name](prn, self._weeks)
            sender = _Sender(assembler, now_s, sender.latest if sender else None)
        sender.heard_s = now_s
        self._senders[prn] = sender
        return sender
