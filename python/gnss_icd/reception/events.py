"""The record that tells of something that happened."""

from typing import Any

from gnss_icd.datatypes import Record


def event(t: float, kind: str, text: str, **more: Any) -> Record:
    return {"type": "event", "t": t, "kind": kind, "text": text, **more}
