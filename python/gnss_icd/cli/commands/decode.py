"""Read logged navigation frames."""

import argparse
import contextlib
import itertools
import sys

from gnss_icd.cli import arguments, outputs
from gnss_icd.fec.bits import to_soft
from gnss_icd.formats.files import check_distinct, input_name
from gnss_icd.formats.logs.frame_log import read_frames
from gnss_icd.formats.outputs.records import message_to_text, to_json, to_text
from gnss_icd.formats.rinex.nav_writer import NavigationWriter
from gnss_icd.formats.text import open_text
from gnss_icd.messages.reader import MessageReader
from gnss_icd.registry import MESSAGES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="lines of `week tow prn hex`; - is standard input")
    add("--message", required=True, metavar="M", help=f"one of: {', '.join(MESSAGES)}")
    add("--rinex-nav", metavar="OUT", help="write the ephemerides as RINEX")
    outputs.add_rinex_version(parser, "4")
    arguments.add_json(parser)


def run(options: argparse.Namespace) -> None:
    message = MESSAGES.find(options.message)
    check_distinct([options.file], [options.rinex_nav])
    reader, writer = MessageReader(message), None
    counts = {"messages": 0, "valid": 0, "ephemerides": 0}
    with contextlib.ExitStack() as stack:
        lines = stack.enter_context(open_text(options.file))
        frames = read_frames(lines, input_name(options.file), message.length)
        # An input without any frame must not cost the user an existing output.
        frames = itertools.chain([next(frames)], frames)
        if options.rinex_nav:
            writer = NavigationWriter(options.rinex_nav, options.rinex_version or 4)
            stack.callback(writer.close)
        results = sys.stderr if options.rinex_nav == "-" else sys.stdout

        for frame in frames:
            given = {"prn": frame.prn, "week": frame.week, "tow": frame.tow}
            metadata = {key: value for key, value in given.items() if value is not None}
            records = reader.read(metadata, message.parse(to_soft(frame.bits)))
            counts["messages"] += 1
            counts["valid"] += records[0]["valid"]
            counts["ephemerides"] += len(records) - 1
            for record in records:
                line = to_json(record) if options.json else to_text(record)
                print(line or message_to_text(record), file=results)
            if writer:
                writer.add(records)

    text = "{valid} of {messages} messages are valid, with {ephemerides} ephemerides.".format(
        **counts
    )
    diagnosis = f"{text} This command only decodes; receive gives fixes."
    summary = {"type": "summary", "fixes": 0, **counts, "diagnosis": diagnosis}
    print(to_json(summary) if options.json else text, file=results)
