# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands share."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from gnss_icd.errors import InputError
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.samples.bit_fields import BIT_ORDERS, CODINGS, ONE_BIT_CODING
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.options import AUTO, Auto, AutoCount, Option, Settings, options_of
from gnss_icd.signals.description import SIGNALS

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


def _one_of(choices: Sequence[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if (word := text.strip().lower()) not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(choices)}")
        return word

    return read


def _switch(text: str) -> bool:
    return _one_of(("on", "off"))(text) == "on"


def add_band_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--signals",
        metavar="S",
        help=f"all that the band holds, or a list from: {', '.join(SIGNALS)}",
    )
    add(
        "--format",
        type=list_of(str),
        metavar="F",
        help=f"one of: {', '.join(FORMATS)}",
    )
    for flag, choices, text, exception in (
        ("--bit-order", BIT_ORDERS, "the end of a byte at which its first value lies", ""),
        ("--coding", CODINGS, "how the bits give a level", f", and {ONE_BIT_CODING} for 1 bit"),
    ):
        text = f"of packed samples: {text}; {', '.join(choices)} (default: the first{exception})"
        add(flag, type=list_of(_one_of(choices)), metavar=flag[2].upper(), help=text)
    add("--rate", type=list_of(number), metavar="HZ", help="the sample rate")
    add(
        "--center",
        type=list_of(positive_number),
        metavar="HZ",
        help="the radio frequency that lies at 0 Hz (default: the carrier)",
    )
    add_prns(parser)


def add_prns(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prns", metavar="LIST", help="such as 1-32,193 or G05,J01 (default: the system's own)"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """For the commands that take samples."""
    add_band_arguments(parser)
    parser.add_argument("--conjugate", action="store_true", help="the file's spectrum is inverted")
    add_json(parser)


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


def for_each_file(options: argparse.Namespace, flag: str, files: int) -> list[Any]:
    """The values of a flag that takes one for all files, or one for each."""
    values = getattr(options, flag) or [None]
    if len(values) not in (1, files):
        raise InputError(
            f"--{flag.replace('_', '-')} has {len(values)} values, "
            f"but the number of files is {files}; give one for all, or one for each"
        )
    return list(values * (files // len(values)))


def sampling(options: argparse.Namespace, files: int) -> list[list[Any]]:
    """The formats, rates and centres of so many files. A format has its bit order and coding."""
    names, orders, codings, rates, centers = (
        for_each_file(options, e, files)
        for e in ("format", "bit_order", "coding", "rate", "center")
    )
    formats = []
    for name, *words in zip(names, orders, codings, strict=True):
        if any(words) and not name:
            raise InputError("--bit-order and --coding need a --format of 1, 2 or 4 bits")
        formats.append(name and ":".join(filter(None, (name, *words))))
    return [formats, rates, centers]
