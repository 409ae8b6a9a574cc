# SPDX-License-Identifier: GPL-3.0-or-later
"""Read logged navigation frames."""

import argparse
import contextlib
import itertools
import os
import sys
from typing import cast

from gnss_icd.cli import arguments, outputs
from gnss_icd.formats.files import check_distinct, input_name
from gnss_icd.formats.logs.frame_sources import decoded, frames_in
from gnss_icd.formats.outputs.records import message_to_text, to_json, to_text
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.messages.description import MESSAGES
from gnss_icd.options import options_of
from gnss_icd.reception.decoding.authenticators import new_authenticators, tag_counts
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.records import MessageRecord, Record, is_a


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a u-blox or SBF log, OSNMA's test vectors, or lines of `week tow prn hex`; "
        "- is standard input",
    )
    add(
        "--message",
        metavar="M",
        help=f"one of: {', '.join(MESSAGES)} (default: all of a u-blox or SBF log's)",
    )
    arguments.add_option(parser, next(e for e in options_of(PvtSettings) if e.name == "osnma"))
    add("--rinex-nav", metavar="OUT", help="write the ephemerides as RINEX")
    outputs.add_rinex_version(parser, "4")
    arguments.add_json(parser)


def run(options: argparse.Namespace) -> None:
    message = MESSAGES.find(options.message) if options.message else None
    check_distinct([options.file, *(options.osnma or ())], [options.rinex_nav])
    authenticators = new_authenticators(options.osnma, {})
    writer, to_line = None, to_json if options.json else _to_text
    counts = {"messages": 0, "valid": 0, "ephemerides": 0}
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(open_unpacked(options.file))
        frames = frames_in(file, input_name(options.file), message)
        # An input without any frame must not cost the user an existing output.
        frames = itertools.chain([next(frames)], frames)
        if options.rinex_nav:
            writer = NavigationWriter(options.rinex_nav, options.rinex_version or 4)
            stack.callback(writer.close)
        results = sys.stderr if options.rinex_nav == "-" else sys.stdout

        for records in decoded(frames, is_live=not os.path.isfile(options.file)):
            counts["messages"] += 1
            counts["valid"] += bool(records[0].get("valid"))
            counts["ephemerides"] += len(records) - 1
            first, proofs = cast(MessageRecord, records[0]), []
            if authenticator := authenticators.get(first["message"]):
                proofs = authenticator.add(first)
            for record in (*records, *proofs):
                results.write(f"{to_line(record)}\n")
            if writer:
                writer.add(records)

    text = "{valid} of {messages} messages are valid, with {ephemerides} ephemerides.".format(
        **counts
    )
    if tags := tag_counts(authenticators):
        text += " {tags_verified} tags are verified, and {tags_failed} fail.".format(**tags)
    diagnosis = f"{text} This command only decodes; receive gives fixes."
    summary = {"type": "summary", "fixes": 0, **counts, **tags, "diagnosis": diagnosis}
    print(to_json(summary) if options.json else text, file=results)


def _to_text(record: Record) -> str | None:
    return message_to_text(record) if is_a(record, MessageRecord) else to_text(record)
