"""Checks the values that a user may set in place of the receiver's own choice."""

import numbers

from gnss_icd.errors import InputError

AUTO = "auto"

Setting = float | str | None
"""A number; or "auto", None or 0 for the receiver's own choice."""


def checked_setting(
    value: Setting, name: str, lowest: float, highest: float, unit: str = ""
) -> float:
    """Zero stands for auto."""
    if value in (AUTO, None, 0):
        return 0.0
    if not (isinstance(value, numbers.Real) and lowest <= float(value) <= highest):
        span = f"{lowest:g} to {highest:g} {unit}".rstrip()
        raise InputError(f"{name} must be {span}, or auto, not {value!r}")
    return float(value)


def checked_choice(value: object, name: str, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")
