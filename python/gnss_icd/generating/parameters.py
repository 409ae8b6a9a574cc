# SPDX-License-Identifier: GPL-3.0-or-later
"""A block's argument as a parameter of Companion's dialog."""

import inspect

from gnss_icd.datatypes import Values
from gnss_icd.options import Auto, AutoCount, Option

_DTYPES = {bool: "bool", int: "int", float: "real", str: "string", Auto: "real", AutoCount: "int"}
_DTYPES_OF_KINDS = {
    "time": "string",
    "input": "file_open",
    "inputs": "file_open",
    "output": "file_save",
}


def parameter(argument: inspect.Parameter, given: Values) -> Values:
    """What is not `given` follows from the argument's type and default."""
    dtype = given.get("dtype") or _DTYPES.get(argument.annotation, "raw")
    default = argument.default
    if default is None or (default == "auto" and dtype != "string"):
        default = {"raw": None, "real": 0, "int": 0}.get(dtype, "")
    made = {"id": argument.name, "label": given["label"], "dtype": dtype, "hide": "part"}
    made["default"] = f"{default:.10g}" if isinstance(default, float) else str(default)
    if dtype == "bool":
        made |= {"options": ["True", "False"], "option_labels": ["Yes", "No"]}
    return made | given


def keys_of(option: Option, tab: str) -> Values:
    """In the form of an argument in grc/blocks.yaml."""
    name, is_auto = option.name, option.annotation in (Auto, AutoCount)
    hints = [option.unit, "0: auto" if is_auto and not option.choices else ""]
    keys: Values = {}
    if option.kind in _DTYPES_OF_KINDS:
        keys["dtype"] = _DTYPES_OF_KINDS[option.kind]
        hints.append("ISO 8601" if option.kind == "time" else "")
    if option.choices:
        keys["options"] = [str(each) for each in option.choices]
    if option.choices and is_auto:
        keys |= {"options": ["0", *keys["options"]], "option_labels": ["auto", *keys["options"]]}
    if option.span:
        keys["check"] = f"{option.span[0]:g} <= {name} <= {option.span[1]:g}"
    if option.kind == "place":
        keys["check"] = f"len({name}) in (2, 3) and abs({name}[0]) <= 90"
        keys["dtype"] = "real_vector" if option.default else "raw"
        hints.append("lat, lon, height")
    if "check" in keys and (option.default is None or option.annotation == float | None):
        keys["check"] = f"{name} is None or {keys['check']}"
    elif "check" in keys and (is_auto or not option.default):
        keys["check"] = f"{name} == 0 or {keys['check']}"
    if tab and isinstance(option.default, str):
        keys["category"] = tab
    hint = ", ".join(filter(None, hints))
    label = f"{option.label} ({hint})" if hint else option.label
    return keys | {"label": label, "hide": "none" if option.is_prominent else "part"}
