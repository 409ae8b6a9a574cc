# SPDX-License-Identifier: GPL-3.0-or-later
"""The record that tells of something that happened."""

from gnss_icd.records import Event, EventDetails


def event(t: float, kind: str, text: str, details: EventDetails | None = None) -> Event:
    return {"type": "event", "t": t, "kind": kind, "text": text, **(details or {})}
