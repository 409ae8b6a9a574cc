# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds satellites in a stretch of samples."""

import dataclasses
import functools
import math
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from gnss_icd._kernels import Depth, Peak, Replica, Search, Snapshot, Thresholds
from gnss_icd.datatypes import Samples
from gnss_icd.reception.acquisition.confirmation import confirm
from gnss_icd.reception.acquisition.cross_correlation import Interferer
from gnss_icd.reception.acquisition.handover import Hint
from gnss_icd.reception.acquisition.intermodulation import intermodulation_dbhz
from gnss_icd.reception.acquisition.long_pilot import at_data_code, with_pilot_phase
from gnss_icd.reception.acquisition.refinement import CoarsePeak, Detection, refine
from gnss_icd.reception.acquisition.search_settings import Integration, SearchSettings
from gnss_icd.reception.acquisition.thresholds import threshold
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Component, Signal

# A true peak stands alone, and the peaks of cross-correlation come in crowds.
_LEAST_LEAD_OVER_RUNNER_UP = 1.5
# Cross-correlation lies 21 dB or more below its cause, so a peak this near the strongest is real.
_SAFE_DB_BELOW_STRONGEST = 12.0
# Bins as wide as one period's hold the cross-correlation of many satellites at once.
_SAFE_DB_IN_WIDE_BINS = 5.0
# A peak this far below a satellite may be its cross-correlation. Subtraction leaves the part of it
# by which the chips' shape differs from the replica's, which gains 10 dB or more.
_ISOLATION_DB = 18.0
_CANCELLED_ISOLATION_DB = 26.0
# No cross-correlation reads higher than this, however strong its cause.
_SURE_CN0_DBHZ = 42.0
# The cross-correlation of a satellite this strong lifts the threshold over a weak one's peak.
_MASKING_CN0_DBHZ = 50.0
# Long enough to find every satellite that is strong enough to raise a false peak.
_STRONG_SEARCH_S = 0.004
# The cross-correlation of a longer code lies too low to matter at any real strength.
_LONGEST_RISKY_CODE = 2046
_MOST_CHEAP_SAMPLES = 8192
# Beside a pilot with this share of the power, the data would double the cost for under 1 dB.
_SHARE_TO_SEARCH_ALONE = 0.7
# A pilot with more than this share of the power is searched first, and the data component only in
# its best Doppler bins. The loss is about 0.1 dB. With equal shares it would be 0.3 dB.
_SHARE_TO_SCREEN = 0.55
# A costly signal's sweep this wide adds only half of its blocks in every bin. That loses 0.4 dB
# for 0.6 of the work, but a sweep needs to find only one satellite of the sky.
_SWEEP_HZ = 100e3
_MOST_THREADS = 4
# The kernel searches Dopplers up to an eighth of its rate, and a crystal may be 100 ppm off.
_LEAST_RATE = 2e6
# Without noise, the rounding of a subtracted satellite leaves peaks that no loop could follow.
_FAINTEST_DBHZ = 10.0


@dataclass(frozen=True)
class Request:
    prn: int
    lowest_hz: float
    highest_hz: float


@dataclass(frozen=True)
class _Candidate:
    request: Request
    peak: Peak
    bin_hz: float
    cn0_dbhz: float
    stands_alone: bool


class Acquirer:
    def __init__(self, signal: Signal, band: Band, settings: SearchSettings | None = None) -> None:
        settings = settings or SearchSettings()
        self._tracked_signal = signal
        self._signal = signal = signal.searched
        self._input = band
        self._integration = Integration(signal, settings)
        self._max_doppler_hz = settings.max_doppler_hz
        self._period_s = float(signal.period_s)
        self._samples_per_period = _samples_per_period(signal, band)
        self.is_costly = is_costly(signal, band)
        self._band = search_band(signal, band)
        # A long code's replicas take megabytes, and little time to make beside its search.
        self._replicas: Callable[[int], list[Replica]] = (
            self._make_replicas if self.is_costly else functools.cache(self._make_replicas)
        )
        self._searched = (
            1 if signal.components[0].power > _SHARE_TO_SEARCH_ALONE else len(signal.components)
        )
        self._searches = functools.cache(self._make_search)
        # The satellites that may be strong enough to hide others; all of them until a first look.
        risky = signal.period_s * signal.data.modulation.chip_rate_hz <= _LONGEST_RISKY_CODE
        self._suspects = {*signal.default_prns, *signal.neighbour_prns} if risky else set()
        self._maskers = self._suspects
        has_wide_bins = risky and self._integration.coherent_periods(sys.maxsize) == 1
        self._safe_db = _SAFE_DB_IN_WIDE_BINS if has_wide_bins else _SAFE_DB_BELOW_STRONGEST

    def samples_for(self, seconds: float) -> int:
        """How many input samples to give `find` for a search of about this length.

        The user's settings overrule the length.
        """
        seconds = self._integration.seconds(seconds)
        return math.ceil(max(seconds, 2 * self._period_s) * self._input.sample_rate)

    def everywhere(self, prn: int) -> Request:
        return Request(prn, -self._max_doppler_hz, self._max_doppler_hz)

    def find(self, samples: Samples, requests: Sequence[Request]) -> list[Detection]:
        """Searches all of the samples. Strong satellites are subtracted before weak are trusted."""
        return self._with_pilot_phases(samples, self._find(samples, requests)) if requests else []

    def _find(self, samples: Samples, requests: Sequence[Request]) -> list[Detection]:
        snapshot = self._snapshot(samples)
        candidates = self._search(snapshot, requests)
        if all(candidate.cn0_dbhz >= _SURE_CN0_DBHZ for candidate in candidates):
            found = self._sift(samples, snapshot, requests, candidates, self._maskers)
            if not self._suspects or all(each.cn0_dbhz >= _SURE_CN0_DBHZ for each in found):
                return found
            # A weak peak must be checked against the cross-correlation of every strong satellite.
            snapshot = self._snapshot(samples)
        return self._sift(samples, snapshot, requests, candidates, self._suspects)

    def _sift(
        self,
        samples: Samples,
        snapshot: Snapshot,
        requests: Sequence[Request],
        candidates: list[_Candidate],
        suspects: set[int],
    ) -> list[Detection]:
        """Keeps the candidates that no satellite among them or among the `suspects` has caused."""
        unsearched = suspects - {request.prn for request in requests}
        candidates = candidates + self._strong(snapshot, unsearched)
        candidates.sort(key=lambda candidate: -candidate.cn0_dbhz)
        self._maskers = {
            e.request.prn for e in candidates if e.cn0_dbhz > _MASKING_CN0_DBHZ and self._suspects
        }

        found: list[Detection] = []
        if candidates:
            safe_dbhz = candidates[0].cn0_dbhz - self._safe_db
            sure = [each for each in candidates if each.stands_alone and each.cn0_dbhz > safe_dbhz]
            found = [self._refine(snapshot, each, each.peak.noise_power) for each in sure]
            unconfirmed = [each.request for each in candidates if each not in sure]
            if self._maskers:
                unconfirmed = [each for each in requests if all(each != s.request for s in sure)]
            if found and unconfirmed:
                noise_power = candidates[-1].peak.noise_power
                weak = self._find_beneath(snapshot, found, unconfirmed, noise_power)
                cn0s_dbhz = [each.cn0_dbhz for each in found + weak]
                floor_dbhz = intermodulation_dbhz(samples, self._input.sample_rate, cn0s_dbhz)
                found += [each for each in weak if each.cn0_dbhz > max(floor_dbhz, _FAINTEST_DBHZ)]
        wanted = {request.prn for request in requests}
        return sorted((each for each in found if each.prn in wanted), key=lambda each: each.prn)

    def find_hinted(self, samples: Samples, hints: Sequence[Hint]) -> list[Detection]:
        """Tries only the places that a hand-over gives."""
        if not hints:
            return []
        snapshot, rate, found = self._snapshot(samples), self._band.sample_rate, []
        for hint in hints:
            replicas = self._replicas(hint.prn)
            places = [at_data_code(self._tracked_signal, each) for each in hint.places]
            if rough := confirm(snapshot, rate, self._signal, replicas, places):
                found.append(refine(snapshot, rate, self._signal, replicas, rough))
        return self._with_pilot_phases(samples, found)

    def _with_pilot_phases(self, samples: Samples, found: list[Detection]) -> list[Detection]:
        signal = self._tracked_signal
        if signal is self._signal or not found:
            return found
        snapshot = self._snapshot(samples)
        return [*filter(None, (with_pilot_phase(snapshot, self._band, signal, e) for e in found))]

    def _find_beneath(
        self,
        snapshot: Snapshot,
        strong: Sequence[Detection],
        requests: Sequence[Request],
        noise_power: float,
    ) -> list[Detection]:
        """Subtracts the strong satellites, and searches what is left.

        `noise_power` counts the strong satellites as noise, as tracking will meet them.
        """

        def interferer(detection: Detection, isolation_db: float) -> Interferer:
            rate, replicas = self._band.sample_rate, self._replicas(detection.prn)
            return Interferer(snapshot, rate, self._signal, replicas, detection, isolation_db)

        interferers = [interferer(each, _CANCELLED_ISOLATION_DB) for each in strong]
        self._cancel(snapshot, strong)
        weak = [
            self._refine(snapshot, each, noise_power)
            for each in self._search(snapshot, requests)
            if each.stands_alone
        ]
        genuine = []
        for detection in sorted(weak, key=lambda each: -each.cn0_dbhz):
            replicas = self._replicas(detection.prn)
            if not any(each.explains(detection, replicas) for each in interferers):
                genuine.append(detection)
                interferers.append(interferer(detection, _ISOLATION_DB))
        return genuine

    def _snapshot(self, samples: Samples) -> Snapshot:
        offset_hz = self._input.offset_hz(self._signal)
        return Snapshot(samples, self._input.sample_rate, offset_hz, self._band.sample_rate)

    def _strong(self, snapshot: Snapshot, prns: set[int]) -> list[_Candidate]:
        strong = self._search(snapshot, [*map(self.everywhere, sorted(prns))], _STRONG_SEARCH_S)
        return [each for each in strong if each.stands_alone and each.cn0_dbhz >= _SURE_CN0_DBHZ]

    def _search(
        self, snapshot: Snapshot, requests: Sequence[Request], longest_s: float = math.inf
    ) -> list[_Candidate]:
        if not requests:
            return []
        periods = snapshot.size // self._samples_per_period
        periods = max(1, int(min(periods, longest_s / self._period_s + 1e-6)))
        coherent = self._integration.coherent_periods(periods)
        search = self._searches(coherent)
        search.load(snapshot, periods // coherent, ranks_in_integers=True)
        terms, rate = search.blocks * self._searched, self._integration.false_alarm_rate
        skips_bins, half_lobe_hz = not self._integration.bin_hz, 1 / (2 * coherent * self._period_s)

        def try_one(request: Request) -> _Candidate | None:
            bins = (request.highest_hz - request.lowest_hz) / search.bin_hz + 2
            cells = math.ceil(bins) * self._samples_per_period
            thresholds = Thresholds(threshold(terms, cells, rate), threshold(1, cells, rate))
            replicas = self._replicas(request.prn)[: self._searched]
            screen = self._screen(request, search.blocks) if skips_bins else None
            peak = search.find(
                replicas, request.lowest_hz, request.highest_hz, thresholds, skips_bins, screen
            )
            if not peak.detected:
                return None
            cn0_dbhz = 10 * math.log10(peak.power / peak.noise_power / self._period_s)
            alone = peak.ratio - 1 > _LEAST_LEAD_OVER_RUNNER_UP * (peak.runner_up_ratio - 1)
            return _Candidate(request, peak, half_lobe_hz, cn0_dbhz, alone)

        # Threads must not share a replica, and only a costly signal's are made anew for each use.
        if self.is_costly:
            with ThreadPoolExecutor(min(len(os.sched_getaffinity(0)), _MOST_THREADS)) as threads:
                results = list(threads.map(try_one, requests))
        else:
            results = list(map(try_one, requests))
        search.unload()
        return [each for each in results if each]

    def _screen(self, request: Request, blocks: int) -> Depth:
        """What is added in every Doppler bin. The best bins then get the rest."""
        is_pilot_first = self._signal.components[0].power > _SHARE_TO_SCREEN
        is_sweep = request.highest_hz - request.lowest_hz > _SWEEP_HZ
        if is_sweep and self.is_costly and not self._integration.is_set:
            blocks = math.ceil(blocks / 2)
        return Depth(1 if is_pilot_first else self._searched, blocks)

    def work(self, request: Request, seconds: float) -> float:
        """Roughly how many points a search of this length transforms."""
        periods = max(round(self._integration.seconds(seconds) / self._period_s), 2)
        coherent = self._integration.coherent_periods(periods)
        blocks, size = (periods - 1, 2) if coherent == 1 else (periods // coherent, 1)
        bins = (request.highest_hz - request.lowest_hz) * coherent * self._period_s + 4
        return bins * size * self._samples_per_period * self._screen(request, blocks).terms

    def _refine(self, snapshot: Snapshot, candidate: _Candidate, noise_power: float) -> Detection:
        prn, peak, rate = candidate.request.prn, candidate.peak, self._band.sample_rate
        place = Detection(prn, peak.doppler_hz, peak.lag / rate, 0.0)
        rough = CoarsePeak(place, candidate.bin_hz, peak.power, peak.noise_power)
        detection = refine(snapshot, rate, self._signal, self._replicas(prn), rough)
        cancelled_db = 10 * math.log10(noise_power / candidate.peak.noise_power)
        return dataclasses.replace(detection, cn0_dbhz=detection.cn0_dbhz - cancelled_db)

    def _cancel(self, snapshot: Snapshot, detections: Sequence[Detection]) -> None:
        for detection in detections:
            for replica in self._replicas(detection.prn):
                snapshot.cancel(replica, detection.arrival(self._signal, self._band.sample_rate))

    def _make_replicas(self, prn: int) -> list[Replica]:
        return search_replicas(self._signal, self._band, prn)

    def _make_search(self, coherent_periods: int) -> Search:
        return Search(
            self._samples_per_period,
            coherent_periods,
            self._signal.carrier_hz,
            self._integration.bin_hz * self._period_s,
        )


def search_band(searched: Signal, band: Band) -> Band:
    """What the samples of `band` are brought to."""
    return Band(float(_samples_per_period(searched, band) / searched.period_s), searched.carrier_hz)


def search_replicas(searched: Signal, band: Band, prn: int) -> list[Replica]:
    return [band.replica(searched, _main_lobes(each), prn) for each in searched.components]


def is_costly(searched: Signal, band: Band) -> bool:
    """Whether a search takes many times as long as one for C/A."""
    return _samples_per_period(searched, band) > _MOST_CHEAP_SAMPLES


def _samples_per_period(signal: Signal, band: Band) -> int:
    rate = max(min(2 * signal.main_lobe_hz, 1.5 * band.sample_rate), _LEAST_RATE)
    return _fft_size(rate * float(signal.period_s))


def _main_lobes(component: Component) -> Component:
    """Without any faster subcarrier, which the search's band lacks and which is slow to render."""
    modulation = component.modulation
    levels = np.array(modulation.subcarrier)
    halves = 2 * (round(modulation.main_lobe_hz / modulation.chip_rate_hz) - 1)
    if not halves or levels.shape[1] % halves:
        return component
    means = levels.reshape(len(levels), halves, -1).mean(axis=2)
    simpler = dataclasses.replace(modulation, subcarrier=tuple(map(tuple, means.tolist())))
    return dataclasses.replace(component, modulation=simpler) if means.any() else component


def _fft_size(least: float) -> int:
    """The first size from `least` on that is a power of two times 1, 3 or 5."""
    return min(odd << max(8, math.ceil(math.log2(least / odd))) for odd in (1, 3, 5))
