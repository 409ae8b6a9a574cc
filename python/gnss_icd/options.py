# SPDX-License-Identifier: GPL-3.0-or-later
"""An option is declared once, as a field of a `Settings` class.

Its flag, its argument in blocks and in `arrays`, its parameter in Companion and its key in a
scenario all derive from that field. `./run generate` writes the files that follow from it.
"""

import dataclasses
import functools
import inspect
import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeVar, cast

from gnss_icd.errors import InputError

AUTO = "auto"

Auto = float | str | None
"""A number; or "auto", None or 0 for the receiver's own choice."""
AutoCount = int | str | None

_UNITS = {
    "hz": "Hz",
    "s": "s",
    "m": "m",
    "mps": "m/s",
    "deg": "degrees",
    "dbhz": "dB-Hz",
    "chips": "chips",
}


@dataclass(frozen=True)
class Option:
    label: str = ""
    """In Companion and in errors."""
    help: str = ""
    span: tuple[float, float] | None = None
    choices: Sequence[Any] = ()
    flag: str = ""
    """Without its dashes. By default it is the name without its unit."""
    unit: str = ""
    """By default, the end of the name tells."""
    kind: Literal["", "place", "time", "input", "inputs", "output"] = ""
    """What a text or a list means. The last three are files."""
    is_prominent: bool = False
    """Whether Companion shows it on the block."""
    name: str = ""
    annotation: Any = None
    default: Any = None

    @property
    def key(self) -> str:
        """In a scenario file."""
        return self.flag.replace("-", "_")

    def check(self, value: Any) -> None:
        is_auto = self.annotation in (Auto, AutoCount)
        if not (self.span or self.choices) or value == self.default:
            return
        if (is_auto and value in (None, 0)) or (
            value is None and isinstance(None, self.annotation)
        ):
            return
        if self.span and not (
            isinstance(value, numbers.Real) and self.span[0] <= float(value) <= self.span[1]
        ):
            allowed = f"{self.span[0]:g} to {self.span[1]:g} {self.unit}".rstrip()
        elif self.choices and value not in self.choices:
            allowed = f"one of {', '.join(map(str, self.choices))}"
        elif self.annotation == AutoCount and value % 1:
            allowed = "a whole number"
        else:
            return
        subject = re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), self.label)
        shown = f"{value:g}" if isinstance(value, float) else repr(value)
        raise InputError(f"the {subject} must be {allowed}{', or auto' * is_auto}, not {shown}")


def option(default: Any = dataclasses.MISSING, label: str = "", help: str = "", **more: Any) -> Any:
    """A dataclass's field. `more` are further fields of `Option`."""
    return dataclasses.field(default=default, metadata={"option": Option(label, help, **more)})


def options_of(settings: type) -> list[Option]:
    options = []
    for field in dataclasses.fields(settings):
        if own := field.metadata.get("option"):
            stem, _, end = field.name.rpartition("_")
            derived = {
                "unit": own.unit or _UNITS.get(end, ""),
                "flag": own.flag
                or (stem if stem and end in _UNITS else field.name).replace("_", "-"),
            }
            declared = {"name": field.name, "annotation": field.type, "default": field.default}
            options.append(dataclasses.replace(own, **derived, **declared))
    return options


_Settings = TypeVar("_Settings", bound="Settings")


@dataclass(frozen=True, kw_only=True)
class Settings:
    tab: ClassVar[str] = ""
    """Of Companion's dialog, for the options that the receiver chooses by itself."""

    def __post_init__(self) -> None:
        for each in options_of(type(self)):
            each.check(getattr(self, each.name))

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the values that are this class's options."""
        return {each.name: values[each.name] for each in options_of(cls) if each.name in values}

    @classmethod
    def of(cls: type[_Settings], values: Mapping[str, Any]) -> _Settings:
        return cls(**cls.among(values))


def number(value: Auto) -> float:
    """Zero stands for auto."""
    return 0.0 if value == AUTO else float(value or 0)


_Function = TypeVar("_Function", bound=Callable[..., Any])


def takes(*classes: type[Settings]) -> Callable[[_Function], _Function]:
    """Spells a function's `**options` out in its signature and its docstring, for `help()`."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        added = {
            each.name: (each, own.tab)
            for own in classes
            for each in options_of(own)
            if each.name not in signature.parameters
        }

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if unknown := sorted(keywords.keys() - {each.name for each in named} - added.keys()):
                raise TypeError(
                    f"there is no argument {unknown[0]!r}; choose from {', '.join(added)}"
                )
            return function(*arguments, **keywords)

        options = [each for each, _ in added.values()]
        named += [
            inspect.Parameter(e.name, rest.KEYWORD_ONLY, default=e.default, annotation=e.annotation)
            for e in options
        ]
        lines = (f"{each.name}: {each.help}" for each in options)
        checked.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", *lines])
        vars(checked).update(__signature__=signature.replace(parameters=named), options=added)
        return cast(_Function, checked)

    return decorate
