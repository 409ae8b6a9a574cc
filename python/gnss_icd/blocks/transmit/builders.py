# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that build messages from dictionaries of fields."""

from collections.abc import Sequence
from typing import Any

from gnss_icd.blocks.runtime.pdu_stage import PduStage
from gnss_icd.messages.description import MESSAGES
from gnss_icd.records import Record


class Builder(PduStage):
    def __init__(self, message: str, whole_frames: bool) -> None:
        super().__init__(takes="fields")
        found = MESSAGES.find(message)
        self._build = found.build_frame if whole_frames else found.build

    def convert(self, record: dict[str, Any]) -> Sequence[Record]:
        fields = record.get("fields", record)
        payload = self._build(fields)
        source = record if "fields" in record else fields.get("subframe3", fields)
        origin = {key: source[key] for key in ("t", "signal", "prn") if key in source}
        return [{"type": "frame", **origin, "payload": payload}]


class message_builder(Builder):
    def __init__(self, message: str = "inav") -> None:
        """Builds frames of any message. Fields that do not fit are reported, and nothing is sent.

        In, on `fields`: dictionaries of fields, or a parser's message records. Out, on `frames`:
        PDUs of whole frames as `decode` reads them, one bit a byte.
        """
        super().__init__(message, whole_frames=True)
