# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of `simulate` that stand for tables of a scenario."""

import argparse
from typing import Any

from gnss_icd.cli import arguments
from gnss_icd.simulation.scenario import effects


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("impairments")
    for _, each in effects.flagged_options():
        arguments.add_option(group, each)
    add = group.add_argument
    add(
        "--broadcast-errors",
        type=arguments.number,
        metavar="METRES",
        help="by up to this much, orbits, clocks and the ionosphere differ from the messages",
    )
    add(
        "--interference",
        type=_interferer,
        action="append",
        metavar="KIND[,KEY=VALUE...]",
        help=f"{', '.join(effects.INTERFERENCE_KINDS)}, such as swept,cn0=90,start=30; "
        "for files and pipes only",
    )


def _interferer(text: str) -> dict[str, str]:
    kind, *rest = text.split(",")
    pairs = [each.partition("=") for each in rest]
    if not all(equals for _, equals, _ in pairs):
        raise argparse.ArgumentTypeError(f"write it as {kind},cn0=90,start=30, not {text!r}")
    return {"kind": kind} | {key: value for key, _, value in pairs}


def tables(options: argparse.Namespace) -> dict[str, Any]:
    given: dict[str, Any] = {"interference": options.interference} if options.interference else {}
    for table, each in effects.flagged_options():
        if (value := getattr(options, each.name)) is not None:
            given.setdefault(table, {})[each.name] = value
    if (size_m := options.broadcast_errors) is not None:
        given["broadcast_errors"] = dict.fromkeys(("orbit_m", "clock_m", "ionosphere_m"), size_m)
    if "antenna" in given:
        given["antenna"] |= {"elevations": [], "gains_db": []}
    return given
