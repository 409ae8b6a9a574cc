# SPDX-License-Identifier: GPL-3.0-or-later
"""Frequency channels. Such a satellite is tracked under its channel until it has told its PRN.

Between the stages, that channel has a PRN of its own. Users see None in its place.
"""

from collections.abc import Mapping
from typing import Any

_CHANNEL_ZERO = 100
CHANNEL_PRNS = range(_CHANNEL_ZERO - 7, _CHANNEL_ZERO + 14)
CHANNEL_LIFE_S = 120.0
"""After a longer silence, a channel may hold the satellite on the other side of the Earth."""


def channel_prn(channel: int) -> int:
    return _CHANNEL_ZERO + channel


def channel_of(prn: int) -> int:
    return prn - _CHANNEL_ZERO


def tracked_prn(record: Mapping[str, Any]) -> int:
    """The number under which tracking knows the record's satellite."""
    channel = record.get("channel")
    return int(record["prn"]) if channel is None else channel_prn(channel)


def is_unidentified(record: Mapping[str, Any]) -> bool:
    return isinstance(channel := record.get("channel"), int) and (
        record.get("prn") == channel_prn(channel)
    )


def satellite_text(record: Mapping[str, Any]) -> str:
    return f"channel {record['channel']:+d}" if is_unidentified(record) else f"PRN {record['prn']}"


def for_users(record: Mapping[str, Any]) -> dict[str, Any]:
    if _lists_channels(record):
        return {**record, "satellites": [*map(for_users, record["satellites"])]}
    return {**record, "prn": None, "satellite": None} if is_unidentified(record) else {**record}


def from_users(record: dict[str, Any]) -> dict[str, Any]:
    if _lists_channels(record):
        return record | {"satellites": [*map(from_users, record["satellites"])]}
    if isinstance(channel := record.get("channel"), int) and record.get("prn") is None:
        return record | {"prn": channel_prn(channel), "satellite": f"{channel:+d}"}
    return record


def _lists_channels(record: Mapping[str, Any]) -> bool:
    listed = record.get("satellites")
    return isinstance(listed, list) and all(isinstance(e, dict) and "channel" in e for e in listed)
