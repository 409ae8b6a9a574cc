"""The blocks that build messages from dictionaries of fields."""

from collections.abc import Callable, Sequence

from gnss_icd.blocks.runtime.frame_stages import FrameStage
from gnss_icd.datatypes import Bits, Record
from gnss_icd.registry import MESSAGES


class Builder(FrameStage):
    def __init__(self, build: Callable[[Record], Bits]) -> None:
        super().__init__(takes="fields")
        self._build = build

    def _convert(self, record: Record) -> Sequence[Record]:
        fields = record.get("fields", record)
        payload = self._build(fields)
        source = record if "fields" in record else fields.get("subframe3", fields)
        origin = {key: source[key] for key in ("t", "signal", "prn") if key in source}
        return [{"type": "frame", **origin, "payload": payload}]


class message_builder(Builder):
    def __init__(self, message: str = "inav") -> None:
        """Builds frames of any message. Fields that do not fit are reported, and nothing is sent.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs as `decode` reads them, one bit a byte, for the message parser or the page encoder.
        """
        super().__init__(MESSAGES.find(message).build)
