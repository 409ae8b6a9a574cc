# SPDX-License-Identifier: GPL-3.0-or-later
"""The one search of a recording's start that `acquire` makes, and its flags."""

import argparse
import contextlib
import functools
import logging
from collections.abc import Sequence

from gnss_icd.cli import arguments, band_arguments
from gnss_icd.cli.inputs import Input
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.options import number
from gnss_icd.reception.acquisition.search_settings import LONGEST_SEARCH_S, SearchSettings
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.one_search import Searched, search_once

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser, usual_duration: str) -> None:
    band_arguments.add_input_arguments(parser)
    arguments.add_options(parser, SearchSettings)
    parser.add_argument(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help=f"how much to search, up to {LONGEST_SEARCH_S:g}; longer finds more "
        f"(default: {usual_duration})",
    )


def check_duration(options: argparse.Namespace) -> None:
    if (options.duration or 0) > LONGEST_SEARCH_S:
        _log.warning("only the first %g s are searched", LONGEST_SEARCH_S)
    if options.duration and number(options.sums):
        raise InputError("--duration and --sums both set the length of the search; give one")


def search(
    options: argparse.Namespace, sources: Sequence[Input], assistance: Assistance
) -> list[Searched]:
    prns = share_prns([signal for each in sources for signal in each.signals], options.prns)
    check_duration(options)
    settings = SearchSettings(**arguments.given(options, SearchSettings))
    return [
        searched
        for source in sources
        for searched in search_once(
            functools.partial(_read, source),
            source.band,
            {each: prns[each] for each in source.signals},
            settings,
            options.duration,
            assistance,
            "--duration",
        )
    ]


def _read(source: Input, least: int, most: int) -> Samples:
    with contextlib.closing(SampleReader(source.recording)) as reader:
        reader.require(least, "a search")
        return reader.read(most)
