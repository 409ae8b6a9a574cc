# SPDX-License-Identifier: GPL-3.0-or-later
"""Judge any receiver's results against a truth."""

import argparse
import io
import math
import os

import numpy as np

from gnss_icd.cli import arguments
from gnss_icd.errors import InputError, LimitMissedError
from gnss_icd.formats.files import Output, check_distinct, input_name
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.outputs.records import printable, to_json
from gnss_icd.formats.positions import records
from gnss_icd.formats.positions.any_file import positions_in, read_positions
from gnss_icd.formats.positions.log import PositionLog
from gnss_icd.formats.text import decode_text, open_text
from gnss_icd.formats.unpacking import open_unpacked
from gnss_icd.navigation.geodesy import Place, given_place
from gnss_icd.navigation.time.gps_time import parse_time
from gnss_icd.scoring import wording
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "result",
        metavar="RESULT",
        help="NMEA, GPX, RTKLIB's .pos, a u-blox log, our JSON, or RINEX observations",
    )
    add(
        "--truth",
        required=True,
        metavar="FILE",
        help="from `simulate --truth`; a reference track, as RESULT or as a table; "
        "or a fixed point, as LAT,LON,HEIGHT or X,Y,Z",
    )
    add("--start", metavar="TIME", help="of the test, if it is later than the truth's")
    add("--end", metavar="TIME", help="of the test, if it is earlier than the truth's")
    add("--report", metavar="OUT.html", help="write one page that shows the errors")
    arguments.add_options(parser, Limits)
    arguments.add_json(parser)


def run(options: argparse.Namespace) -> None:
    limits = Limits(**arguments.given(options, Limits))
    check_distinct([options.result, options.truth], [options.report, "-"])
    with open_unpacked(options.result, math.inf) as file:
        if "RINEX VERS" not in decode_text(file.peek()).lstrip().partition("\n")[0].upper():
            _score_positions(options, file, limits)
        elif limits != Limits() or options.start or options.end:
            raise InputError("limits, --start and --end are for positions, and RINEX holds none")
        else:
            _score_ranges(options, file)


def _title(options: argparse.Namespace) -> str:
    return f"{os.path.basename(options.result)} against {os.path.basename(options.truth)}"


def _truth(text: str) -> PositionLog | Place:
    values = arguments.coordinates(text)
    if os.path.exists(text) or len(values) < 2 or None in map(parse_number, values):
        return read_positions(text)
    place = given_place([*values, "0"][:3] if len(values) == 2 else values)
    return place if len(values) > 2 else Place(place.lat_deg, place.lon_deg, math.nan)


def _score_positions(options: argparse.Namespace, file: io.BufferedReader, limits: Limits) -> None:
    start_s = float(parse_time(options.start)) if options.start else -math.inf
    end_s = float(parse_time(options.end)) if options.end else math.inf
    result = positions_in(file, input_name(options.result))
    comparison = Comparison(result, _truth(options.truth), start_s, end_s)
    comparison.check_overlap()
    score = comparison.score(limits)
    if options.report:
        from gnss_icd.display.score_report import position_page

        Output(options.report).close(position_page(_title(options), comparison, score))
    if options.json:
        print(to_json(score))
    else:
        for title, text in wording.facts(score):
            print(f"{printable(title):19}{text}")
        for each in score["limits"]:
            print(
                f"{'Limit met' if each['met'] else 'LIMIT MISSED':19}{wording.verdict_text(each)}"
            )
    if not score["passed"]:
        raise LimitMissedError("; ".join(wording.failures(score)))


def _score_ranges(options: argparse.Namespace, file: io.BufferedReader) -> None:
    from gnss_icd.scoring.ranges import range_errors

    kind = "record of `simulate --truth`, by which observations are judged"
    with open_text(options.truth) as lines:
        truth = records.parsed(input_name(options.truth), lines, kind)
        errors = range_errors(file, input_name(options.result), truth)
    if options.report:
        from gnss_icd.display.score_report import range_page

        Output(options.report).close(range_page(_title(options), errors))
    scores = [each.score() for each in errors]
    if options.json:
        print(*map(to_json, scores), sep="\n")
        return
    rows = [wording.RANGE_COLUMNS, *map(wording.range_cells, scores)]
    widths = np.char.str_len(rows).max(axis=0)
    for row in rows:
        print("  ".join(map(str.rjust, row, widths)))
