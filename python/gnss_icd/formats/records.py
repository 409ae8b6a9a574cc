"""Records as lines of JSON, or of text for people."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from gnss_icd.datatypes import Record
from gnss_icd.errors import InputError


def to_json(record: Record) -> str:
    return json.dumps(record, default=_plain)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else str(value)


def to_text(record: Record) -> str | None:
    """None for the records that are too many or too detailed to read."""
    match record.get("type"):
        case "acquisition":
            text = (
                "{signal} PRN {prn}: found at {doppler_hz:+.0f} Hz, "
                "code delay {code_delay_s:.8f} s, {cn0_dbhz:.1f} dB-Hz"
            ).format_map(record)
        case "ephemeris":
            text = "{message} PRN {prn}: ephemeris for week {week}, {t_oe} s".format_map(record)
        case "event":
            text = record["text"]
        case "fix":
            text = (
                "fix {utc}  {lat_deg:.7f}, {lon_deg:.7f}, {height_m:.1f} m  "
                "{speed:.2f} m/s  {satellites} satellites"
            ).format(speed=math.hypot(*record["velocity_ecef_mps"]), **record)
        case "summary":
            fixes = record["fixes"]
            return f"{fixes} fix{'es' * (fixes > 1)}" if fixes else f"No fix. {record['diagnosis']}"
        case _:
            return None
    return f"{record['t']:8.2f} s  {text}" if "t" in record else text


def message_to_text(record: Record) -> str:
    """Names the message, but leaves its fields to JSON."""
    fields = record["fields"].get("subframe3") or record["fields"]
    names = ("subframe", "sv_id", "message_type", "page")
    kind = ", ".join(f"{name.replace('_', ' ')} {fields[name]}" for name in names if name in fields)
    if "text" in fields:
        kind += f", {fields['text'].rstrip()!r}"
    verdict = kind or "default" if record["valid"] else "invalid"
    return f"{record['message']} PRN {record['prn']} at {record['tow']} s: {verdict}"


STYLES: dict[str, Callable[[Record], str | None]] = {"json": to_json, "text": to_text}


def find_style(name: str) -> Callable[[Record], str | None]:
    if name not in STYLES:
        raise InputError(f"unknown record style {name!r}; choose from {', '.join(STYLES)}")
    return STYLES[name]
