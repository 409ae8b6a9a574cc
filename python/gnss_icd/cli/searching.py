"""The one search of a recording's start that `acquire` makes, and its flags."""

import argparse
import contextlib
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gnss_icd.cli import arguments, receiver_arguments
from gnss_icd.cli.inputs import Input
from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_reader import SampleReader
from gnss_icd.navigation.prn_lists import share_prns
from gnss_icd.reception.acquisition.acquirer import Acquirer, Request
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import LONGEST_SEARCH_S, SearchSettings
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.settings import AUTO
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser, usual_duration: str) -> None:
    receiver_arguments.add_search_arguments(parser)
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
    if options.duration and options.sums != AUTO:
        raise InputError("--duration and --sums both set the length of the search; give one")


@dataclass(frozen=True)
class Searched:
    signal: Signal
    band: Band
    samples: Samples
    requests: list[Request]
    found: list[Detection]

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.band.sample_rate


def search(
    options: argparse.Namespace, sources: Sequence[Input], assistance: Assistance
) -> list[Searched]:
    prns = share_prns([signal for each in sources for signal in each.signals], options.prns)
    for signal in prns:
        if signal.has_long_code:
            raise InputError(signal.cannot_be_searched())
    check_duration(options)
    results, settings = [], SearchSettings(**receiver_arguments.search_settings(options))
    for source in sources:
        acquirers = {
            each: Acquirer(each, source.band, options.max_doppler, settings)
            for each in source.signals
        }
        for signal, read in _read(source, acquirers, options.duration).items():
            samples = read if options.sums == AUTO else read[: acquirers[signal].samples_for(0)]
            plan = DopplerPlan(
                signal, options.max_doppler, 0, VisibilityPredictor.of(signal, assistance)
            )
            requests = [each for prn in prns[signal] if (each := plan.request(prn, 0.0))]
            found = acquirers[signal].find(samples, requests)
            results.append(Searched(signal, source.band, samples, requests, found))
    return results


def _read(
    source: Input, acquirers: Mapping[Signal, Acquirer], seconds: float | None
) -> dict[Signal, Samples]:
    rate = source.band.sample_rate
    least = max(acquirer.samples_for(0) for acquirer in acquirers.values())
    counts = {
        each: round(min(seconds or each.search_s[1], LONGEST_SEARCH_S) * rate) for each in acquirers
    }
    if seconds and max(counts.values()) + 1 < least:
        raise InputError(f"--duration must be at least {least / rate:.3g} s")
    with contextlib.closing(SampleReader(source.recording)) as reader:
        reader.require(least, "a search")
        samples = reader.read(max(*counts.values(), least))
    if len(samples) >= PROBE:
        Conditioning(rate).process(samples, samples)
    return {signal: samples[: max(count, least)] for signal, count in counts.items()}
