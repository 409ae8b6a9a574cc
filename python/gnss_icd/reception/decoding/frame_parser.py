# SPDX-License-Identifier: GPL-3.0-or-later
"""From decoded frames to message and ephemeris records."""

from typing import cast

from gnss_icd.errors import InputError
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.reader import MessageReader
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.pdus import whole_number
from gnss_icd.records import EphemerisRecord, MessageRecord, Origin, Pdu


class FrameParser:
    """Takes what the last decoder of a message gives."""

    def __init__(self, message: str, date: str | DateHint | None = None) -> None:
        self._message = MESSAGES.find(message)
        self._reader = MessageReader(self._message, date)

    def __call__(self, pdu: Pdu) -> list[MessageRecord | EphemerisRecord]:
        for key in ("toi", "week", "prn"):
            whole_number(pdu, key)
        try:
            fields = self._message.of(pdu.get("prn", 0)).parse_decoded(pdu)
        except InputError as error:
            decoders = ", ".join(each.name for each in self._message.decodings) or "none"
            raise InputError(f"{error}; the decoders before this parser are: {decoders}") from None
        if whole_number(pdu, "prn") is None:
            raise InputError('its metadata has no "prn"')
        if not isinstance(pdu.get("t", 0), int | float):
            raise InputError(f'its "t" must be a number, not {pdu["t"]!r}')
        used = {"payload", "valid", "toi"} | ({"failed_words"} if fields else set())
        origin = cast(Origin, {key: value for key, value in pdu.items() if key not in used})
        return self._reader.read(origin, fields)
