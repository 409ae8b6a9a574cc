# SPDX-License-Identifier: GPL-3.0-or-later
"""A single search of the start of some samples, for all the signals of a band."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.options import number
from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import LONGEST_SEARCH_S, SearchSettings
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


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


def search_once(
    read: Callable[[int, int], Samples],
    band: Band,
    prns: Mapping[Signal, Sequence[int]],
    settings: SearchSettings,
    seconds: float | None,
    assistance: Assistance,
    duration_name: str,
) -> list[Searched]:
    """`read(least, most)` gives a copy of the first samples.

    Without `seconds`, each signal gets its deep search. Errors refer to `seconds` as
    `duration_name`.
    """
    for signal in prns:
        if signal.has_long_code:
            raise InputError(signal.cannot_be_searched())
    rate = band.sample_rate
    acquirers = {each: new_acquirer(each, band, settings) for each in prns}
    least = max(acquirer.samples_for(0) for acquirer in acquirers.values())
    counts = {e: round(min(seconds or e.search_s[1], LONGEST_SEARCH_S) * rate) for e in prns}
    if seconds and max(counts.values()) + 1 < least:
        raise InputError(f"{duration_name} must be at least {least / rate:.3g} s")
    samples = read(least, max(*counts.values(), least))
    if len(samples) >= PROBE:
        Conditioning(rate).process(samples, samples)
    results = []
    for signal, acquirer in acquirers.items():
        own = samples[: max(counts[signal], least)]
        own = own[: acquirer.samples_for(0)] if number(settings.sums) else own
        plan = DopplerPlan(
            signal, settings.max_doppler_hz, 0, VisibilityPredictor.of(signal, assistance)
        )
        numbers = band.tracked_prns(signal, prns[signal])
        requests = [each for prn in numbers if (each := plan.request(prn, 0.0))]
        results.append(Searched(signal, band, own, requests, acquirer.find(own, requests)))
    return results
