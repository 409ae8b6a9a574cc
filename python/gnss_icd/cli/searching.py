"""The one search of a recording's start that `acquire` and `snapshot` make."""

import argparse
import contextlib
import logging

import numpy as np

from gnss_icd.cli import arguments
from gnss_icd.errors import InputError
from gnss_icd.formats.sample_reader import SampleReader
from gnss_icd.formats.samples import find_format
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.doppler_plan import DopplerPlan
from gnss_icd.reception.finder import Finder
from gnss_icd.reception.forecast import Forecast
from gnss_icd.reception.refinement import Detection
from gnss_icd.signals.catalog import share_prns
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)

# Beyond this a satellite's Doppler drifts out of its bin, and the spectra fill the memory.
_LONGEST_S = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="raw samples; - is standard input")
    arguments.add_search_arguments(parser)
    parser.add_argument(
        "--duration",
        type=arguments.positive_number,
        metavar="SECONDS",
        help=f"how much to search, up to {_LONGEST_S:g}; longer finds more "
        "(default: 0.03 to 0.1, by signal)",
    )


def search(
    options: argparse.Namespace, assistance: Assistance
) -> tuple[dict[Signal, list[Detection]], float]:
    """With the seconds that were read."""
    ((band, signals),) = arguments.bands(options)
    prns = share_prns(signals, options.prns)
    for signal in signals:
        if signal.has_long_code:
            raise InputError(signal.cannot_be_searched())
    finders = {signal: Finder(signal, band, options.max_doppler) for signal in signals}
    least = max(finder.samples_for(0) for finder in finders.values())
    if (options.duration or 0) > _LONGEST_S:
        _log.warning("only the first %g s are searched", _LONGEST_S)
    counts = {
        signal: round(min(options.duration or signal.search_s[1], _LONGEST_S) * band.sample_rate)
        for signal in signals
    }
    count = max(counts.values())
    if count + 1 < least:
        raise InputError(f"--duration must be at least {least / band.sample_rate:.3g} s")

    reader = SampleReader(options.file, find_format(options.format[0]), options.conjugate)
    with contextlib.closing(reader):
        reader.require(least, "a search")
        samples = np.empty(max(count, least) + reader.format.unit_samples - 1, np.complex64)
        samples = samples[: reader.read_into(samples)]

    found = {}
    for signal, finder in finders.items():
        plan = DopplerPlan(signal, options.max_doppler, 0, Forecast.of(signal, assistance))
        requests = [each for prn in prns[signal] if (each := plan.request(prn, 0.0))]
        found[signal] = finder.find(samples[: max(counts[signal], least)], requests)
    return found, len(samples) / band.sample_rate
