# SPDX-License-Identifier: GPL-3.0-or-later
"""Print ranging and overlay codes."""

import argparse
import sys

from gnss_icd.cli import arguments
from gnss_icd.errors import InputError
from gnss_icd.navigation.prn_lists import select_prns
from gnss_icd.signals.catalog import LONGEST_WHOLE_CODE, find_signal
from gnss_icd.signals.description import CODE_NAMES, SIGNALS

_CHIPS_PER_WRITE = 1 << 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--signal", required=True, metavar="S", help=f"one of: {', '.join(SIGNALS)}")
    add("--component", default="data", type=str.lower, choices=CODE_NAMES, help="(default: data)")
    arguments.add_prns(parser)
    add("--first-chip", type=int, default=0, metavar="N", help="counted from 0 (default: 0)")
    add("--length", type=int, metavar="N", help="in chips (default: the whole code)")


def run(options: argparse.Namespace) -> None:
    signal = find_signal(options.signal)
    if options.first_chip < 0:
        raise InputError(f"--first-chip counts from 0, so it cannot be {options.first_chip}")
    if options.length is not None and options.length < 1:
        raise InputError(f"--length must be at least 1, not {options.length}")
    for prn in select_prns(signal, options.prns):
        code = signal.code(options.component, prn)
        length = options.length or code.length
        if not options.length and length > LONGEST_WHOLE_CODE:
            raise InputError(f"this code has {length} chips; say how many to print with --length")
        sys.stdout.buffer.write(b"%d " % prn)
        for done in range(0, length, _CHIPS_PER_WRITE):
            first = (options.first_chip + done) % code.length
            chips = code.chips(first, min(_CHIPS_PER_WRITE, length - done))
            sys.stdout.buffer.write((chips + ord("0")).tobytes())
        sys.stdout.buffer.write(b"\n")
