"""The flags that several commands share."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from gnss_icd.errors import InputError
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.samples.bit_fields import BIT_ORDERS, CODINGS, ONE_BIT_CODING
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.reception.settings import AUTO
from gnss_icd.registry import SIGNALS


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


def add_conjugate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--conjugate", action="store_true", help="the file's spectrum is inverted")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_position(
    parser: "argparse._ActionsContainer", flag: str, purpose: str, **more: Any
) -> None:
    def parts(text: str) -> list[str]:
        return re.split(r"\s*,\s*|\s+", text.strip().replace("\N{MINUS SIGN}", "-"))

    parser.add_argument(flag, type=parts, metavar="LAT,LON,HEIGHT", help=purpose, **more)


def add_switch(parser: argparse.ArgumentParser, flag: str, purpose: str) -> None:
    parser.add_argument(
        flag, type=str.lower, choices=("on", "off"), help=f"{purpose} (default: on)"
    )


def add_atmosphere_arguments(parser: argparse.ArgumentParser, verb: str) -> None:
    for flag, layer in (("--iono", "ionosphere"), ("--tropo", "troposphere")):
        add_switch(parser, flag, f"{verb} the delay in the {layer}")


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
