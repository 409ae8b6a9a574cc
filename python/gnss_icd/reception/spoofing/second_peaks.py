# SPDX-License-Identifier: GPL-3.0-or-later
"""Subtracts the satellites that are tracked from some samples, and looks for each of them again."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import MOST_LAGS, Correlator, Replica, Search, Snapshot
from gnss_icd.datatypes import Samples
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.navigation.time.gps_time import wrap
from gnss_icd.reception.acquisition.acquirer import is_costly, search_band, search_replicas
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.acquisition.search_settings import Integration, SearchSettings
from gnss_icd.reception.acquisition.thresholds import threshold
from gnss_icd.reception.spoofing import echoes
from gnss_icd.reception.spoofing.late_copies import late_copies
from gnss_icd.records import SecondPeak
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

LEAST_SATELLITES = 3

_DEEP_S, _MOST_SAMPLES = 0.3, 2_000_000
_MOST_SEARCHED, _MOST_SEARCHED_IF_COSTLY = 12, 7
# A sky that is ten minutes off has Dopplers that differ by up to this share of the carrier.
_DOPPLER_REACH = 0.38e-6
# A street's reflections are late by less.
_LEAST_DELAY_S = 150 / SPEED_OF_LIGHT
# Later peaks within this reach may be reflections off far towers, so it takes more of them.
_LONGEST_REFLECTION_S = 600 / SPEED_OF_LIGHT
_REFLECTION_WEIGHT = 0.75
_PEAK_WIDTH_CHIPS = 1.5
# The least ratio of the highest peak to the next, which cross-correlation does not reach.
_LEAST_LEAD = 1.6
_LEAST_PERIODS = 3
_PRESENCE_SIGMAS = 2.0
_BLOCK_S, _LEAST_POWER_SHARE = 0.01, 0.3


def are_a_sky(peaks: Sequence[SecondPeak]) -> bool:
    """Whether they are too many for reflections and for chance."""
    is_late = [0 < each["delay_s"] < _LONGEST_REFLECTION_S for each in peaks]
    return len(peaks) - (1 - _REFLECTION_WEIGHT) * sum(is_late) >= LEAST_SATELLITES


@dataclass(frozen=True, kw_only=True)
class _NarrowedBand(Band):
    """A search's band, of which the input may fill only a part."""

    most_hz: float

    def edge_hz(self, signal: Signal) -> float:
        return min(super().edge_hz(signal), self.most_hz)


class PeakInspector:
    def __init__(self, signal: Signal, band: Band) -> None:
        """`signal` is one that is searched."""
        self._signal, self._input, self._period_s = signal, band, float(signal.period_s)
        self._rate = search_band(signal, band).sample_rate
        self._period = round(self._rate * self._period_s)
        self._chip = self._rate / signal.components[0].modulation.chip_rate_hz
        self._lags = min(4 * round(2 * self._chip), MOST_LAGS)
        self._integration = Integration(signal, SearchSettings())
        self._most = _MOST_SEARCHED_IF_COSTLY if is_costly(signal, band) else _MOST_SEARCHED
        self._searches = functools.cache(lambda n: Search(self._period, n, signal.carrier_hz))
        self._replicas = functools.lru_cache(maxsize=0 if is_costly(signal, band) else 32)(
            self._make_replicas
        )
        self._fit: echoes.EchoFit | None = None
        self.deep_s = min(_DEEP_S, _MOST_SAMPLES / max(self._rate, band.sample_rate))
        self.quick_s = max(2 * self._period_s, min(0.02, self.deep_s / 8)) + 1e-4

    def inspect(self, samples: Samples, tracked: Sequence[Detection]) -> list[SecondPeak] | None:
        """Only the first of those `tracked` are searched at all delays. None after a drop."""
        offsets_hz = [self._input.offset_hz(self._signal.of(each.prn)) for each in tracked]
        made = {
            hz: Snapshot(samples, self._input.sample_rate, hz, self._rate) for hz in {*offsets_hz}
        }
        del samples  # The search needs their memory.
        own = [made[each] for each in offsets_hz]
        # Each begins with the period that holds the first sample.
        places = [e.shifted(-e.received_period_s(self._signal)) for e in tracked]
        prompts, held = [], []
        for snapshot, place in zip(own, places, strict=True):
            held.append(replicas := self._replicas(place.prn))
            arrival = place.arrival(self._signal, self._rate)
            prompts.append(snapshot.correlate(Correlator(replicas[:1]), arrival)["prompt"])
            for replica in replicas:
                snapshot.cancel(replica, arrival)
        if not self._are_unbroken(prompts):
            return None
        peaks: list[SecondPeak] = []
        loaded = None
        search = self._searches(self._integration.coherent_periods(own[0].size // self._period))
        near = self._overlapping(own, [each[0] for each in held], places, prompts)
        for n, (snapshot, place, peak) in enumerate(zip(own, places, near, strict=True)):
            if not peak and n < self._most:
                if snapshot is not loaded:
                    search.load(loaded := snapshot, snapshot.size)
                peak = self._separate(search, held[n], place)
            if peak and not self._is_there(snapshot, held[n][0], place, prompts[n]):
                peak = None
            peaks += [peak] if peak else []
        search.unload()
        by_prn = {place.prn: each for place, each in zip(places, prompts, strict=True)}
        return (
            peaks if are_a_sky(peaks) else max(peaks, self.hidden(by_prn, self._period_s), key=len)
        )

    def _make_replicas(self, prn: int) -> list[Replica]:
        signal = self._signal.of(prn)
        band = _NarrowedBand(self._rate, signal.carrier_hz, most_hz=self._input.edge_hz(signal))
        return search_replicas(signal, band, prn)

    def _are_unbroken(self, prompts: Sequence[NDArray[Any]]) -> bool:
        """After a drop, every satellite would be found again at another delay."""
        count = min(map(len, prompts))
        block = min(max(round(_BLOCK_S / self._period_s), 1), count)
        if not count or not all(each.any() for each in prompts):
            return False
        powers = np.array([np.abs(e[:count][count % block :]) ** 2 for e in prompts])
        blocks = powers.reshape(len(powers), -1, block).mean(axis=2)
        shares = np.mean(blocks / blocks.mean(axis=1, keepdims=True), axis=0)
        return bool(shares.min() > _LEAST_POWER_SHARE * shares.max())

    def _is_there(
        self, snapshot: Snapshot, replica: Replica, place: Detection, prompts: NDArray[Any]
    ) -> bool:
        """For a moment after a drop, a channel stays where its satellite no longer is."""
        beside = place.shifted(-self._period_s / 3).arrival(self._signal, self._rate)
        noise = np.mean(np.abs(snapshot.correlate(Correlator([replica]), beside)["prompt"]) ** 2)
        least = 1 + _PRESENCE_SIGMAS * math.sqrt(2 / len(prompts))
        return bool(np.mean(np.abs(prompts) ** 2) > least * noise)

    def _separate(
        self, search: Search, replicas: list[Replica], place: Detection
    ) -> SecondPeak | None:
        replicas = replicas[: 1 if self._signal.components[0].power > 0.7 else None]
        reach_hz = _DOPPLER_REACH * self._signal.carrier_hz
        cells = self._period * math.ceil(2 * reach_hz / search.bin_hz + 2)
        least = threshold(search.blocks * len(replicas), cells, echoes.FALSE_ALARMS_PER_SATELLITE)
        span_hz = place.doppler_hz - reach_hz, place.doppler_hz + reach_hz
        found = search.local_peaks(replicas, *span_hz, 1 + (least - 1) / _LEAST_LEAD)

        def apart(lag: float, samples: float) -> NDArray[Any]:
            half = self._period / 2
            gaps = np.abs((found["lag"] - lag + half) % self._period - half)
            return found.compress(gaps > samples)

        near = max(_PEAK_WIDTH_CHIPS * self._chip, _LEAST_DELAY_S * self._rate)
        own_lag = place.code_delay_s * self._rate
        if self._fit and self._fit.is_ringing:
            # A filter's ringing lasts longer after the peak than before it.
            own_lag, near = own_lag + self._lags / 8, max(near, self._lags * 5 / 8)
        if not len(found := apart(own_lag, near)):
            return None
        lag, doppler_hz, ratio = found[found["ratio"].argmax()].tolist()
        runner_up = apart(lag, _PEAK_WIDTH_CHIPS * self._chip)["ratio"].max(initial=1)
        if ratio < least or ratio - 1 < _LEAST_LEAD * (runner_up - 1):
            return None
        delay_s = wrap(lag / self._rate - place.code_delay_s, self._period_s)
        return self._peak(place.prn, delay_s, doppler_hz - place.doppler_hz)

    def _overlapping(
        self,
        snapshots: Sequence[Snapshot],
        replicas: Sequence[Replica],
        places: Sequence[Detection],
        prompts: Sequence[NDArray[Any]],
    ) -> list[SecondPeak | None]:
        least, count = _LEAST_DELAY_S * self._rate, min(map(len, prompts))
        if least >= self._lags // 2 - 1 or count < _LEAST_PERIODS:
            return [None] * len(places)
        # The codes of one signal have much the same peak.
        self._fit = self._fit or echoes.EchoFit(replicas[0], least, self._lags)
        lags = []
        for snapshot, replica, place in zip(snapshots, replicas, places, strict=True):
            arrival = place.arrival(self._signal, self._rate)
            rows, counts = snapshot.correlate_lags(replica, arrival, 1, self._lags)
            # The prompts begin with the first whole period.
            lags.append(rows[int(counts[0] < self._period - 1) :][:count])
        block = self._integration.coherent_periods(count)
        found = self._fit.find(lags, [each[:count] for each in prompts], block)
        return [
            echo and self._peak(place.prn, echo.delay / self._rate, 0.0)
            for place, echo in zip(places, found, strict=True)
        ]

    def hidden(self, prompts: Mapping[int, NDArray[Any]], period_s: float) -> list[SecondPeak]:
        """From each PRN's correlations of the same periods."""
        (late_s, found), prns = late_copies([*prompts.values()], period_s), [*prompts]
        return [self._peak(prns[n], late_s, 0.0, "hidden") for n in found]

    def _peak(self, prn: int, delay_s: float, doppler_hz: float, kind: str = "") -> SecondPeak:
        is_apart = abs(delay_s) * self._rate > _PEAK_WIDTH_CHIPS * self._chip
        kind = kind or ("separate" if is_apart else "overlapping")
        keys = satellite_keys(self._signal.system, prn)
        return {**keys, "kind": kind, "delay_s": delay_s, "doppler_hz": doppler_hz}
