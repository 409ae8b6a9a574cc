# SPDX-License-Identifier: GPL-3.0-or-later
"""List the satellites at the start of a recording."""

import argparse

from gnss_icd.cli import inputs, searching
from gnss_icd.formats.files import Output, check_distinct
from gnss_icd.formats.outputs.records import to_json, to_text
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.one_search import Searched
from gnss_icd.reception.pvt.diagnosis import NOTHING_FOUND


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording; - is standard input")
    searching.add_arguments(parser, "0.03 to 0.1, by signal")
    parser.add_argument("--plot", metavar="OUT.png", help="draw the strongest satellites' searches")


def run(options: argparse.Namespace) -> None:
    sources = inputs.resolve(options, [options.file])
    check_distinct(inputs.files_read(sources), [options.plot, "-"])
    picture = Output(options.plot) if options.plot else None
    searches = searching.search(options, sources, Assistance())
    records = [each.to_record(own.signal, 0.0) for own in searches for each in own.found]
    if picture:
        picture.write(_plot(searches))
    summary = {"type": "summary", "fixes": 0, "satellites": len(records)}
    summary["diagnosis"] = (
        f"{len(records)} found. This command only searches; receive gives fixes."
        if records
        else NOTHING_FOUND
    )
    if options.json:
        print(*map(to_json, [*records, summary]), sep="\n")
    elif records:
        for each in records:
            print(to_text({key: value for key, value in each.items() if key != "t"}))
    else:
        print(NOTHING_FOUND)


def _plot(searches: list[Searched]) -> bytes:
    """If nothing was found, it shows the first PRN's noise."""
    from gnss_icd.display.figures import to_png
    from gnss_icd.display.search_figure import search_figure

    shown = [(own, each) for own in searches for each in own.found]
    own = next(each for each in searches if each.requests)
    return to_png(search_figure(shown or [(own, Detection(own.requests[0].prn, 0.0, 0.0, 0.0))]))
