# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that reads the fields of messages."""

from gnss_icd.blocks.runtime.pdu_stage import Converter
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_parser import FrameParser


class message_parser(Converter):
    def __init__(self, message: str = "lnav", date: str | DateHint | None = None) -> None:
        """Reads the fields of any message.

        In, on `frames`: PDUs with a "prn", from the message's last decoder. Out, on `messages`: a
        message record for each, and an ephemeris record for each new data set. `date` is roughly
        when the signal was sent, which a short week number needs.
        """
        super().__init__(FrameParser(message, date), publishes="messages")
