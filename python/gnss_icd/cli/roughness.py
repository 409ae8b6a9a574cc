"""The flags of `simulate` that stand for tables of a scenario."""

import argparse
from typing import Any

from gnss_icd.cli import arguments
from gnss_icd.simulation.scenario import effects, oscillator

# The table and the key of each flag.
_KEYS = {
    "oscillator": ("oscillator", "kind"),
    "allan_deviation": ("oscillator", "allan_deviation"),
    "ppm": ("oscillator", "ppm"),
    "ppm_per_s": ("oscillator", "ppm_per_s"),
    "step_hz": ("oscillator", "step_hz"),
    "step_s": ("oscillator", "step_s"),
    "antenna": ("antenna", "pattern"),
    "bandwidth": ("front_end", "bandwidth"),
    "bits": ("front_end", "bits"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a rougher world").add_argument
    add("--oscillator", type=str.lower, choices=oscillator.KINDS, help="its phase noise")
    for flag, metavar, text in (
        ("--allan-deviation", "AT_1_S", "scales that noise, or else a TCXO's"),
        ("--ppm", "PPM", "by how much the oscillator is fast"),
        ("--ppm-per-s", "PPM", "how that changes"),
        ("--step-hz", "HZ", "its frequency steps up and down by this much at L1,"),
        ("--step-s", "SECONDS", "this often"),
        ("--bandwidth", "HZ", "of the front end's filter, between its 3 dB points"),
    ):
        add(flag, type=arguments.number, metavar=metavar, help=text)
    add("--bits", type=int, choices=effects.BITS, help="of a quantizer behind an AGC")
    add(
        "--antenna",
        type=str.lower,
        choices=effects.PATTERNS,
        help="power follows elevation, and --cn0 is that from the zenith",
    )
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
    for flag, (table, key) in _KEYS.items():
        if (value := getattr(options, flag)) is not None:
            given.setdefault(table, {})[key] = value
    if (size_m := options.broadcast_errors) is not None:
        given["broadcast_errors"] = dict.fromkeys(("orbit_m", "clock_m", "ionosphere_m"), size_m)
    if options.antenna:
        given["antenna"] |= {"elevations": [], "gains_db": []}
    return given
