# SPDX-License-Identifier: GPL-3.0-or-later
"""Records as lines of JSON, or of text for people."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.streams import open_stream
from gnss_icd.records import (
    AcquisitionRecord,
    Authentication,
    EphemerisRecord,
    Event,
    Fix,
    MessageRecord,
    Record,
    Summary,
    is_a,
)
from gnss_icd.signals.channels import for_users, satellite_text


class Writer(Protocol):
    """Writes one format. It ignores the records that it has no use for."""

    def add(self, records: Sequence[Record]) -> None:
        """Takes records in order of time. Those of one instant come in one call."""

    def close(self) -> None: ...


def to_json(record: Record) -> str:
    return _ENCODER.encode(for_users(record))


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else str(value)


_ENCODER = json.JSONEncoder(default=_plain, check_circular=False)


def printable(text: str) -> str:
    """Control characters, which could steer a terminal, are written as escapes."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def to_text(record: Record) -> str | None:
    """None for the records that are too many or too detailed to read."""
    if is_a(record, Fix):
        text = _fix_text(record)
    elif is_a(record, Summary):
        fixes = record["fixes"]
        return f"{fixes} fix{'es' * (fixes > 1)}" if fixes else f"No fix. {record['diagnosis']}"
    elif is_a(record, AcquisitionRecord):
        text = (
            f"{record['signal']} {satellite_text(record)}: "
            f"found at {record['doppler_hz']:+.0f} Hz, "
            f"code delay {record['code_delay_s']:.8f} s, {record['cn0_dbhz']:.1f} dB-Hz"
        )
    elif is_a(record, EphemerisRecord):
        text = "{message} PRN {prn}: ephemeris for week {week}, {t_oe} s".format_map(record)
    elif is_a(record, Event):
        text = printable(record["text"])
    elif is_a(record, Authentication):
        text = f"OSNMA: {printable(record['text'])}"
    else:
        return None
    return f"{record['t']:8.2f} s  {text}" if "t" in record else text


def _fix_text(fix: Fix) -> str:
    if "base_age_s" in fix or fix.get("mode") == "ppp":
        place = (
            f"{fix['lat_deg']:.9f}, {fix['lon_deg']:.9f}, {fix['height_m']:.3f} m  {fix['mode']}"
        )
    else:
        place = f"{fix['lat_deg']:.7f}, {fix['lon_deg']:.7f}, {fix['height_m']:.1f} m"
    speed = f"{math.hypot(*velocity):.2f} m/s  " if (velocity := fix["velocity_ecef_mps"]) else ""
    text = f"fix {fix['utc']}  {place}  {speed}{fix['satellites']} satellites"
    text += f", {len(fix['authenticated'])} authenticated" if "authenticated" in fix else ""
    text += ", SUSPECT" if fix.get("suspect") else ""
    return text + (", leap seconds assumed" if fix.get("utc_is_assumed") else "")


_TYPE_FIELDS = "subframe", "message_type", "word_type", "page_type", "string", "sv_id", "page"


def message_to_text(record: MessageRecord) -> str:
    """Names the message, but leaves its fields to JSON."""
    fields = record["fields"].get("subframe3") or record["fields"]
    kind = ", ".join(f"{e.replace('_', ' ')} {fields[e]}" for e in _TYPE_FIELDS if e in fields)
    if "text" in fields:
        kind += f", {fields['text'].rstrip()!r}"
    verdict = kind or _untyped(fields) if record["valid"] else "invalid"
    return f"{record['message']} {satellite_text(record)} at {record['tow']} s: {verdict}"


def _untyped(fields: Mapping[str, Any]) -> str:
    return "default" if "default" in fields else "subframe 2" if "subframe2" in fields else "valid"


STYLES: dict[str, Callable[[Record], str | None]] = {"json": to_json, "text": to_text}


class RecordWriter:
    def __init__(self, target: Pathname, style: str, unwanted: Sequence[str] = ()) -> None:
        if style not in STYLES:
            raise InputError(f"unknown record style {style!r}; choose from {', '.join(STYLES)}")
        self._unwanted = unwanted
        self._to_line = STYLES[style]
        self._output = open_stream(target)

    def add(self, records: Sequence[Record]) -> None:
        wanted = (each for each in records if each.get("type") not in self._unwanted)
        lines = [f"{line}\n" for line in map(self._to_line, wanted) if line]
        self._output.write("".join(lines).encode())

    def close(self) -> None:
        self._output.close()
