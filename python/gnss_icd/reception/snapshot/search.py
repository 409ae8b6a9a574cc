# SPDX-License-Identifier: GPL-3.0-or-later
"""One snapshot's search, in stages of rising cost that end at the first sure fix."""

import collections
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.pvt.atmosphere import Atmosphere
from gnss_icd.reception.snapshot import doppler_place
from gnss_icd.reception.snapshot.baseband import BandSamples, Basebands
from gnss_icd.reception.snapshot.candidates import Candidates, PeakSearch
from gnss_icd.reception.snapshot.consensus import SURE, Consensus, ConsensusSearch, Prior
from gnss_icd.reception.snapshot.doppler_vote import DopplerVote, log_rate_density
from gnss_icd.reception.snapshot.estimation import Estimate, Estimator
from gnss_icd.reception.snapshot.geometry import TRIAL_TIMES_S, SkyGeometry, Source
from gnss_icd.reception.snapshot.surfaces import Correlations
from gnss_icd.signals.description import Signal, cheapest_to_search

_QUICK_S = 0.02
_FOR_DOPPLERS_S = 0.1
# The log odds of a detection: above the highest noise peak of a whole search.
_DETECTION_LOG_ODDS = 14.0
# With this many detections and no fix, the place or the time is wrong, and a deeper search cannot
# help.
_DETECTIONS_TO_GIVE_UP = 9
_ENOUGH_TO_LEAD = 6
# A short code's cross-correlation lies 24 dB down, and matters from this energy over the noise.
_LONGEST_RISKY_CODE, _MASKING_ENERGY, _CROSS_CORRELATION_SHARE = 2046, 1000.0, 0.03
# For each round of the consensus: the number of random draws, and of trial times.
_ROUNDS = ((24, len(TRIAL_TIMES_S)), (1500, 2))
# With more detections than unknowns, few draws hold a peak of noise.
_DRAWS_AMONG_SURE = 200
# From these log odds on, the signals that have not been searched may still confirm a fix.
_PROMISING_LOG_ODDS = -12.0
# But they cannot make up for detections that contradict it, which therefore weigh more.
_DISSENT = 4.0
# A wrong place that fits some real satellites can beat chance. Below these odds, the remaining
# stages therefore look for a better one.
_DECISIVE_LOG_ODDS = 50.0
# If the peaks alone are not decisive, the fit to the surfaces needs higher odds, as it can fit
# noise.
_SURE_FROM_SURFACES = 25.0
# The lead of the best offset in the Doppler vote: noise seldom reaches the first, and never the
# second.
_LIKELY_LEAD, _SURE_LEAD = 3.0, 15.0
# The oscillator's offset changes by less between two snapshots, unless its temperature changes
# much.
_CARRIED_OFFSET_MPS = 15.0


class SnapshotSearch:
    def __init__(
        self,
        bands: Sequence[BandSamples],
        settings: SearchSettings,
        mask_deg: float,
        atmosphere: Atmosphere,
        tries_all: bool,
    ) -> None:
        """With `tries_all`, each signal is searched at all Dopplers until one shows the offset."""
        self._tries_all = tries_all
        self._basebands = Basebands(bands)
        self._settings, self._mask_deg, self._atmosphere = settings, mask_deg, atmosphere
        self._seconds = self._basebands.seconds
        self.holds = self._basebands.holds
        self._searches: dict[tuple[Signal, float], PeakSearch] = {}
        self._wide: dict[tuple[Signal, int], Candidates] = {}
        """The first stage's candidates, over all Dopplers."""
        self._cancelled: dict[tuple[Signal, int], Candidates] = {}
        self.detections: dict[tuple[Signal, int], Detection] = {}
        """The signals that have been detected individually."""

    @property
    def detected(self) -> set[Satellite]:
        return {Satellite.of(signal.system, prn) for signal, prn in self.detections}

    @property
    def is_hopeless(self) -> bool:
        return len(self.detected) >= _DETECTIONS_TO_GIVE_UP

    def near(
        self,
        sources: Sequence[Source],
        prior: Prior,
        time: GpsTime,
        offset_mps: float | None = None,
        is_thorough: bool = True,
    ) -> Estimate | None:
        """`offset_mps` is the oscillator's, if an earlier snapshot has given it."""
        sky = SkyGeometry(sources, time, prior.place.ecef_m)
        reach_mps = max(each.wavelength_m for each in sources) * self._settings.max_doppler_hz
        if offset_mps is None:
            vote = DopplerVote(sky, prior.place.ecef_m, -reach_mps, reach_mps)
        else:
            limits = offset_mps - _CARRIED_OFFSET_MPS, offset_mps + _CARRIED_OFFSET_MPS
            vote = DopplerVote(sky, prior.place.ecef_m, *limits)
        found: dict[int, Candidates] = {}
        best: Estimate | None = None
        for stage in self._stages(sky, vote, found, offset_mps is None):
            own = self._agree(sky, prior, vote, found, _ROUNDS[: 1 + is_thorough])
            if own and (not best or own.log_odds > best.log_odds):
                best = own
            if (
                (best and best.log_odds > _DECISIVE_LOG_ODDS)
                or not is_thorough
                or (self.is_hopeless and not (stage and best))
            ):
                break
        if prior.unknowns < (free := Prior(prior.place)).unknowns and (best or self.is_hopeless):
            # A wrong height can be made to fit, by leaving out the satellites that show it.
            own = self._agree(sky, free, vote, found, _ROUNDS[:1])
            if own and (not best or own.contradicts(prior)):
                return own
        return best

    def places(self, sources: Sequence[Source], time: GpsTime) -> list[Place]:
        """Candidate places, from the Dopplers of the satellites that are detected individually."""
        leader = _leader(sources)
        sky = SkyGeometry(
            [each for each in sources if each.signal.name == leader], time, np.zeros(3)
        )
        for seconds in (_QUICK_S, _FOR_DOPPLERS_S)[: 1 + (self._seconds > _QUICK_S)]:
            found = {n: self._anywhere(each, seconds) for n, each in enumerate(sky.sources)}
            self._cancel_strong(sky, found)
            best = sorted(found, key=lambda n: -_top(found[n]))
            sure = {n: found[n] for n in best if _top(found[n]) > _DETECTION_LOG_ODDS - 3}
            if len(sure) > doppler_place.LEAST_SATELLITES:
                break
            self._wide.clear()
        if len(sure) < doppler_place.LEAST_SATELLITES:
            return []
        return doppler_place.places_from_dopplers(sky, sure)

    def _stages(
        self, sky: SkyGeometry, vote: DopplerVote, found: dict[int, Candidates], is_cold: bool
    ) -> Iterator[int]:
        """Adds to `found` and to the vote, and yields after each stage."""

        def search(numbers: list[int], find: Callable[[int], Candidates]) -> None:
            for n in numbers:
                found[n] = find(n)
                vote.add(n, found[n])

        def within(seconds: float, only_best: bool = False) -> Callable[[int], Candidates]:
            return lambda n: self._find(sky.sources[n], seconds, *vote.window_mps(n, only_best))

        def anywhere(n: int) -> Candidates:
            return self._anywhere(sky.sources[n], _QUICK_S)

        leader = _leader(sky.sources)
        leaders = [n for n, each in enumerate(sky.sources) if each.signal.name == leader]
        search(leaders, anywhere if is_cold else within(_QUICK_S))
        self._cancel_strong(sky, found)
        yield 0
        if self._seconds > 1.5 * _QUICK_S:
            search(
                leaders,
                within(math.inf),
            )
            yield 1
        others = [n for n, each in enumerate(sky.sources) if each.signal.name != leader]
        for signal in sorted(
            {sky.sources[n].signal for n in others}, key=lambda e: (e.period_s, e.name)
        ):
            own = [n for n in others if sky.sources[n].signal is signal]
            if not is_cold or vote.lead > (_SURE_LEAD if self._tries_all else _LIKELY_LEAD):
                search(own, within(math.inf, True))
            elif self._tries_all:
                search(own, anywhere)
            else:
                return
            self._searches.clear()
            yield 2

    def _anywhere(self, source: Source, seconds: float) -> Candidates:
        if source.key not in self._wide:
            self._wide[source.key] = self._find(source, seconds, -math.inf, math.inf)
        return self._wide[source.key]

    def _find(
        self, source: Source, seconds: float, lowest_mps: float, highest_mps: float
    ) -> Candidates:
        if source.key in self._cancelled:
            return self._cancelled[source.key]
        signal = source.signal
        if (signal, seconds) not in self._searches:
            baseband = self._basebands[signal.carrier_hz]
            self._searches[signal, seconds] = PeakSearch(signal, baseband, seconds, self._settings)
        reach_mps = source.wavelength_m * self._settings.max_doppler_hz
        limits_mps = (min(max(each, -reach_mps), reach_mps) for each in (lowest_mps, highest_mps))
        found = self._searches[signal, seconds].candidates(source, *limits_mps)
        if _top(found) > _DETECTION_LOG_ODDS:
            self.detections[source.key] = Detection(
                source.ephemeris.prn,
                float(-found.rates_mps[0] / source.wavelength_m),
                float(found.ranges_m[0] / SPEED_OF_LIGHT),
                10 * math.log10(found.cn0s_hz[0] * signal.components[0].power),
            )
        return found

    def _cancel_strong(self, sky: SkyGeometry, found: dict[int, Candidates]) -> None:
        """Subtracts strong satellites, whose cross-correlation would pass for weak ones."""
        sure = {n: each for n, each in found.items() if _top(each) > _DETECTION_LOG_ODDS}
        strongest_hz = max((each.cn0s_hz[0] for each in sure.values()), default=0.0)
        least_hz = max(_MASKING_ENERGY / self._seconds, _CROSS_CORRELATION_SHARE * strongest_hz)
        for n, each in sure.items():
            source = sky.sources[n]
            signal = source.signal
            is_risky = signal.period_s * signal.data.modulation.chip_rate_hz <= _LONGEST_RISKY_CODE
            if is_risky and each.cn0s_hz[0] > least_hz and source.key not in self._cancelled:
                self._cancelled[source.key] = each
                self._basebands[signal.carrier_hz].cancel(
                    source,
                    each.ranges_m[0] / SPEED_OF_LIGHT,
                    -each.rates_mps[0] / source.wavelength_m,
                )

    def _agree(
        self,
        sky: SkyGeometry,
        prior: Prior,
        vote: DopplerVote,
        found: dict[int, Candidates],
        rounds: Sequence[tuple[int, int]],
    ) -> Estimate | None:
        best: Consensus | None = None
        if len(self.detected) > prior.unknowns:
            rounds = [(min(draws, _DRAWS_AMONG_SURE), most) for draws, most in rounds]
        sources = np.repeat([*found], [len(own.log_odds) for own in found.values()]).astype(int)
        odds = np.concatenate([[], *(own.log_odds for own in found.values())])
        measured_mps = np.concatenate([[], *(own.rates_mps for own in found.values())])
        for draws, most in rounds:
            least_merit = -math.inf
            for trial, offset_mps in vote.best_trials(most):
                rates_mps = vote.rates_mps[trial] + offset_mps
                log_odds = odds + log_rate_density(measured_mps - rates_mps[sources])
                at_time = Prior(prior.place, prior.height_sigma_m, float(TRIAL_TIMES_S[trial]))
                search = ConsensusSearch(sky, at_time, found, log_odds)
                if not search.is_promising:
                    break
                own = search.best(draws, least_merit)
                least_merit = max(least_merit, search.merit)
                if own and (not best or own.log_odds > best.log_odds):
                    best = own
                    if best.log_odds > SURE:
                        return self._confirm(sky, best, found)
        if not best or best.log_odds + _DISSENT * best.log_contradiction < _PROMISING_LOG_ODDS:
            return None
        return self._confirm(sky, best, found)

    def _confirm(
        self, sky: SkyGeometry, consensus: Consensus, found: dict[int, Candidates]
    ) -> Estimate | None:
        correlations, mask_deg = Correlations(self._basebands), self._mask_deg
        estimator = Estimator(sky, correlations, self._atmosphere, mask_deg, self._seconds)
        estimate = estimator.estimate(consensus, found)
        is_checked = estimate and len(estimate.satellites) > consensus.prior.unknowns
        least = SURE if consensus.log_odds > SURE else _SURE_FROM_SURFACES
        return estimate if estimate and is_checked and estimate.log_odds > least else None


def _leader(sources: Sequence[Source]) -> str:
    """The signal to search first: the cheapest that has enough satellites for a fix by itself."""
    counts = collections.Counter(each.signal.name for each in sources)
    least = min(max(counts.values()), _ENOUGH_TO_LEAD)
    return cheapest_to_search([e.signal for e in sources if counts[e.signal.name] >= least]).name


def _top(found: Candidates) -> float:
    return float(found.log_odds[0]) if len(found.log_odds) else -math.inf
