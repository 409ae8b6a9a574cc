# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as people type them."""

import math
import re

_NUMBER = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))\s*(?:([ed][-+]?[0-9]+)|([kmg]))?\s*(?:hz|sps|s/s)?",
    re.IGNORECASE,
)
_MULTIPLIERS = {"k": "e3", "m": "e6", "g": "e9"}


def parse_number(text: str) -> float | None:
    """Such as 2.6e6, 2.6M or 2.6 MHz. Nothing here is small enough for "m" to mean milli."""
    match = _NUMBER.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-").replace("_", ""))
    if not match:
        return None
    exponent = "e" + match[2][1:] if match[2] else _MULTIPLIERS.get((match[3] or "").lower(), "")
    value = float(match[1] + exponent)
    return value if math.isfinite(value) else None


def is_spreadsheet_error(cell: str) -> bool:
    """Such as #N/A, #DIV/0!, #WERT! or Err:502. In a first column, most look like a comment."""
    return bool(re.fullmatch(r"#[^\W\d_a-z][^\sa-z]*|#{3,}|Err:[0-9]+", cell))
