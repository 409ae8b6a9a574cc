"""The blocks that read the fields of messages."""

from gnss_icd.blocks.runtime.frame_stages import DecoderStage
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.reception.decoding.frame_parsers import FrameParser


class Parser(DecoderStage):
    def __init__(self, parser: FrameParser) -> None:
        super().__init__(parser, publishes="messages")


class message_parser(Parser):
    def __init__(self, message: str = "lnav", date: str | DateHint | None = None) -> None:
        """Decodes whole frames of any message, and reads their fields.

        In, on `frames`: PDUs with a "prn", from frame sync or the last decoder. Out, on `messages`:
        a message record for each, and an ephemeris record for each new data set. `date` is roughly
        when the signal was sent, which a short week number needs.
        """
        super().__init__(FrameParser(message, date))
