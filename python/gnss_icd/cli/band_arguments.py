# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that describe samples: their signals, format, rate and centre."""

import argparse
from typing import Any

from gnss_icd.cli.arguments import add_json, add_prns, list_of, number, one_of, positive_number
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.bit_fields import BIT_ORDERS, CODINGS, ONE_BIT_CODING
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.signals.description import SIGNALS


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
        add(flag, type=list_of(one_of(choices)), metavar=flag[2].upper(), help=text)
    add("--rate", type=list_of(number), metavar="HZ", help="the sample rate")
    add(
        "--center",
        type=list_of(positive_number),
        metavar="HZ",
        help="the radio frequency that lies at 0 Hz (default: the carrier)",
    )
    add_prns(parser)


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """For the commands that take samples."""
    add_band_arguments(parser)
    parser.add_argument("--conjugate", action="store_true", help="the file's spectrum is inverted")
    add_json(parser)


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
