# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands share."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from gnss_icd.errors import InputError
from gnss_icd.formats.numbers import parse_number
from gnss_icd.options import AUTO, Auto, AutoCount, Option, Settings, options_of

_METAVARS = {
    **dict.fromkeys(("input", "inputs", "output"), "FILE"),
    "place": "LAT,LON,HEIGHT",
    "time": "TIME",
    "s": "SECONDS",
    "m": "METRES",
    "dB-Hz": "DBHZ",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        options["allow_abbrev"] = False
        super().__init__(**options)
        # So that -33.9,151.2,50 and -4e6 are values, not flags.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def number(text: str) -> float:
    """Such as 2.6e6 or 2.6M."""
    if (value := parse_number(text)) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def positive_number(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"it must be above zero, not {text}")
    return value


def number_or_auto(text: str) -> float | str:
    return AUTO if text.strip().lower() == AUTO else positive_number(text)


def list_of(parse: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [parse(each) for each in text.split(",")]


def one_of(choices: Sequence[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if (word := text.strip().lower()) not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(choices)}")
        return word

    return read


def _switch(text: str) -> bool:
    return one_of(("on", "off"))(text) == "on"


def add_prns(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prns", metavar="LIST", help="such as 1-32,193 or G05,J01 (default: the system's own)"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def coordinates(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip().replace("\N{MINUS SIGN}", "-"))


def add_position(parser: "argparse._ActionsContainer", flag: str, purpose: str) -> None:
    parser.add_argument(flag, type=coordinates, metavar="LAT,LON,HEIGHT", help=purpose)


def add_option(parser: "argparse._ActionsContainer", option: Option) -> None:
    """Its value is None if the flag is not given."""
    default, text = option.default, option.help
    how: dict[str, Any] = {
        "metavar": _METAVARS.get(option.kind or option.unit, option.unit.upper() or "N")
    }
    if default is False:
        how = {"action": "store_true"}
    elif default is True:
        how, default = {"type": _switch, "metavar": "{on,off}"}, "on"
    elif option.annotation in (Auto, AutoCount):
        how["type"] = number_or_auto
    elif option.choices:
        how = {"type": int if option.annotation is int else str.lower, "choices": option.choices}
    elif option.kind == "place":
        how["type"], default = coordinates, ",".join(map(str, default or ()))
    elif option.kind == "inputs":
        how["action"], text = "append", f"{text}; repeat it for more files"
    elif option.annotation is int:
        how["type"] = int
    elif option.span:
        how["type"] = positive_number if option.span[0] > 0 else number
    if default:
        text += (
            f" (default: {default:g})" if isinstance(default, float) else f" (default: {default})"
        )
    parser.add_argument(f"--{option.flag}", dest=option.name, default=None, help=text, **how)


def add_options(parser: argparse.ArgumentParser, *classes: type[Settings]) -> None:
    for settings in classes:
        group = parser.add_argument_group(settings.tab.lower()) if settings.tab else parser
        for each in options_of(settings):
            add_option(group, each)


def given(options: argparse.Namespace, *classes: type[Settings]) -> dict[str, Any]:
    """The options of these classes that have a flag on the command line."""
    values = {name: value for name, value in vars(options).items() if value is not None}
    return {name: value for each in classes for name, value in each.among(values).items()}
