# SPDX-License-Identifier: GPL-3.0-or-later
"""A single search of the start of some samples, for all the signals of a band."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from gnss_icd.datatypes import Samples
from gnss_icd.errors import InputError
from gnss_icd.navigation.systems import Satellite
from gnss_icd.options import number
from gnss_icd.reception.acquisition.acquirer import Request
from gnss_icd.reception.acquisition.channel_acquirer import new_acquirer
from gnss_icd.reception.acquisition.doppler_plan import DopplerPlan
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import (
    LONGEST_SEARCH_S,
    AcquisitionSettings,
    SearchSettings,
)
from gnss_icd.reception.acquisition.searcher import HINTED_SPAN_HZ
from gnss_icd.reception.acquisition.visibility import VisibilityPredictor
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal, search_cost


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
    results: dict[Signal, Searched] = {}
    # What the cheaper signals show narrows the search for the others.
    for signal in sorted(prns, key=search_cost):
        acquirer, own = acquirers[signal], samples[: max(counts[signal], least)]
        own = own[: acquirer.samples_for(0)] if number(settings.sums) else own
        numbers = band.tracked_prns(signal, prns[signal])
        requests = _requests(signal, numbers, settings, assistance, results.values())
        found = acquirer.find(own, requests)
        results[signal] = Searched(signal, band, own, requests, found)
    return [results[each] for each in prns]


def _requests(
    signal: Signal,
    prns: Sequence[int],
    settings: SearchSettings,
    assistance: Assistance,
    earlier: Iterable[Searched],
) -> list[Request]:
    """As in the receiver, a system's cheapest signal tells which of its satellites are in view."""
    limit_hz, predictor = settings.max_doppler_hz, VisibilityPredictor.of(signal, assistance)
    plan = DopplerPlan(signal, limit_hz, AcquisitionSettings.max_ppm, predictor)
    for each in earlier:
        other = each.signal
        shifts = {e.prn: e.doppler_hz / other.of(e.prn).carrier_hz for e in each.found}
        is_leader = other.system == signal.system and not (
            signal.has_own_satellites or other.has_own_satellites
        )
        if is_leader and len(shifts.keys() & prns) >= ENOUGH_FOR_A_FIX:
            dopplers_hz = {e: shifts[e] * signal.of(e).carrier_hz for e in prns if e in shifts}
            return [
                Request(e, hz - HINTED_SPAN_HZ, hz + HINTED_SPAN_HZ)
                for e, hz in dopplers_hz.items()
            ]
        for prn, shift in shifts.items():
            plan.note_doppler(str(Satellite.of(other.system, prn)), shift * signal.carrier_hz)
    requests = filter(None, (plan.request(prn, 0.0) for prn in prns))
    if predictor:
        return [*requests]
    return [
        Request(e.prn, *(min(max(hz, -limit_hz), limit_hz) for hz in (e.lowest_hz, e.highest_hz)))
        for e in requests
    ]
