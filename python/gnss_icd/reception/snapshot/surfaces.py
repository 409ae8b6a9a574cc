# SPDX-License-Identifier: GPL-3.0-or-later
"""Each signal's likelihood over delay, about the delay that a trial fix predicts.

A signal is summed coherently for as long as its sign is known, and 20 ms at most. Those runs, of
data and pilot, are added in power with the weights that Rayleigh fading of each would call for.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import SYSTEMS
from gnss_icd.reception.snapshot import front_end
from gnss_icd.reception.snapshot.baseband import Baseband
from gnss_icd.reception.snapshot.candidates import CN0S_HZ
from gnss_icd.reception.snapshot.geometry import Source, log_sum
from gnss_icd.signals.description import Signal

# Longer coherent sums would lose more to a cheap oscillator or a turning antenna than they gain.
_LONGEST_RUN_MS = 20
# A longer overlay code would need the time better than a snapshot has it beforehand.
_LONGEST_OVERLAY_MS = 100
_REACH_SAMPLES, _STEPS_PER_SAMPLE = 4, 32
DELAYS = np.linspace(-_REACH_SAMPLES, _REACH_SAMPLES, 2 * _REACH_SAMPLES * _STEPS_PER_SAMPLE + 1)
"""In samples."""
_LAGS = 2 * (_REACH_SAMPLES + front_end.FILTER_REACH)
_FILTER = front_end.LagFilter(_LAGS, DELAYS)
# The stride over the delays while the Doppler and the C/N0 are estimated.
_COARSE = slice(None, None, _STEPS_PER_SAMPLE // 2)
_TIMING_LAGS = 4
_MOST_DOPPLER_STEPS = 12
# A phase of the codes this much less likely than the best is not tried on the next signal.
_PLAUSIBLE = 20.0


@dataclass(frozen=True)
class Expected:
    source: Source
    pseudorange_m: float
    doppler_hz: float
    doppler_sigma_hz: float


@dataclass(frozen=True)
class Surface:
    log_ratios: Vector
    """At each of the DELAYS, the likelihood of a signal over that of noise alone."""
    sample_m: float
    doppler_hz: float
    doppler_sigma_hz: float
    cn0_dbhz: float


@dataclass(frozen=True)
class _Pattern:
    """What is known of one component's signs, in milliseconds."""

    run_ms: int
    signs: NDArray[np.float32]
    share: float


@functools.lru_cache(1024)
def _pattern(signal: Signal, number: int, prn: int) -> _Pattern:
    component, period_ms = signal.components[number], round(1000 * signal.period_s)
    signs = np.repeat(np.array(signal.symbol_pattern(component, prn), np.float32), period_ms)
    if len(signs) > _LONGEST_OVERLAY_MS:
        return _Pattern(period_ms, np.ones(period_ms, np.float32), component.power)
    if component is signal.pilot:
        return _Pattern(max(_LONGEST_RUN_MS // period_ms, 1) * period_ms, signs, component.power)
    return _Pattern(round(1000 * signal.symbol_s), signs, component.power)


def _cycle_ms(source: Source) -> int:
    """After which the tracked component's codes and sign changes repeat."""
    return len(_pattern(source.signal, 0, source.ephemeris.prn).signs)


class Correlations:
    def __init__(self, basebands: dict[float, Baseband]) -> None:
        self._basebands = basebands
        self._filters: dict[tuple[Signal, int], tuple[Samples, float]] = {}

    def phase_scores(self, expected: Sequence[Expected], time_ms: int) -> Vector:
        """The log-likelihood that the receiver's time is `time_ms` plus each index, in a cycle.

        Each signal tries only the phases that those with shorter codes have left plausible.
        """
        scores = np.zeros(math.lcm(*(_cycle_ms(each.source) for each in expected)))
        signals = dict.fromkeys(each.source.signal for each in expected)
        for signal in sorted(signals, key=lambda each: each.period_s):
            own = [each for each in expected if each.source.signal is signal]
            cycle_ms = _cycle_ms(own[0].source)
            plausible = scores > scores.max() - _PLAUSIBLE
            phases = np.unique(np.flatnonzero(plausible) % cycle_ms)
            table = np.zeros(cycle_ms)
            if len(phases) > 1:
                table[phases] = sum(self._phase_scores(each, time_ms + phases) for each in own)
            scores = np.where(plausible, scores + np.resize(table, len(scores)), -np.inf)
        return scores - log_sum(scores)

    def _phase_scores(self, expected: Expected, times_ms: NDArray[np.intp]) -> Vector:
        source = expected.source
        baseband, period_ms = self._basebands[source.signal.carrier_hz], _period_ms(source)
        offsets_hz, log_prior = _dopplers(expected, baseband)
        scores, noise = np.empty(len(times_ms)), self._filter(source, 0)[1]
        for residue in np.unique(times_ms % period_ms).tolist():
            alike = np.flatnonzero(times_ms % period_ms == residue)
            sums, snrs = self._runs(expected, 0, times_ms[alike], offsets_hz, _TIMING_LAGS)
            powers = (sums.real**2 + sums.imag**2).reshape(*sums.shape[:2], -1) / noise
            logs = (snrs / (1 + snrs)) @ powers - np.log1p(snrs).sum(axis=2, keepdims=True)
            logs += np.repeat(log_prior, _TIMING_LAGS) - math.log(_TIMING_LAGS * len(CN0S_HZ))
            scores[alike] = np.logaddexp(0, log_sum(logs, (1, 2)))
        return scores

    def surface(self, expected: Expected, time_ms: int) -> Surface:
        source = expected.source
        baseband = self._basebands[source.signal.carrier_hz]
        offsets_hz, log_prior = _dopplers(expected, baseband)
        runs = [
            (
                *self._runs(expected, n, np.array([time_ms]), offsets_hz, _LAGS),
                self._filter(source, n)[0],
            )
            for n in range(len(source.signal.components))
        ]
        snrs = np.concatenate([each[0] for _, each, _ in runs], axis=1)
        gains, losses = snrs / (1 + snrs), np.log1p(snrs).sum(axis=1) + math.log(len(CN0S_HZ))

        def powers(dopplers: slice, delays: slice) -> Vector:
            own = np.concatenate([sums[0, :, dopplers] @ taps[:, delays] for sums, _, taps in runs])
            return np.asarray(own.real**2 + own.imag**2, float)

        logs = np.tensordot(gains, powers(slice(None), _COARSE), 1) - losses[:, None, None]
        by_doppler = log_sum(logs, (0, 2))
        best = int((by_doppler + log_prior).argmax())
        strength = int(log_sum(logs[:, best]).argmax())
        # The other Dopplers and strengths add next to nothing at any delay.
        near = _span(by_doppler + log_prior)
        levels = _span(log_sum(logs[:, near], (1, 2)))
        fine = powers(near, slice(None))
        logs = np.tensordot(gains[levels], fine, 1) - losses[levels, None, None]
        log_ratios = log_sum(logs + log_prior[near, None], (0, 1))
        peak = fine[:, best - near.start, log_ratios.argmax()]
        weights = gains[strength] / (1 + snrs[strength])
        cn0_hz = CN0S_HZ[strength] * (weights @ (peak - 1)) / (weights @ snrs[strength])
        offset_hz, sigma_hz = _doppler_peak(offsets_hz, by_doppler, best)
        return Surface(
            log_ratios=log_ratios,
            sample_m=baseband.sample_m,
            doppler_hz=expected.doppler_hz + offset_hz,
            doppler_sigma_hz=sigma_hz,
            cn0_dbhz=10 * math.log10(max(cn0_hz, 1.0)),
        )

    def _runs(
        self,
        expected: Expected,
        number: int,
        times_ms: NDArray[np.intp],
        offsets_hz: Vector,
        lags: int,
    ) -> tuple[Samples, Vector]:
        """The times must be whole code periods apart.

        Gives the coherent sums by time, run, Doppler and lag, scaled to one sample's noise, and the
        signal-to-noise ratios by time, strength and run.
        """
        source = expected.source
        signal, baseband = source.signal, self._basebands[source.signal.carrier_hz]
        pattern = _pattern(signal, number, source.ephemeris.prn)
        whole_ms, part_ms = divmod(-1000 * expected.pseudorange_m / SPEED_OF_LIGHT, 1)
        sent_ms = times_ms + (int(whole_ms) - 1000 * SYSTEMS[signal.system].behind_gps_s)
        into_ms = int(sent_ms[0] % _period_ms(source))
        since_s = (into_ms + part_ms) / 1000
        sums, counts = baseband.correlate(source, number, since_s, expected.doppler_hz, lags)
        sums, counts = sums[into_ms:], counts[into_ms:]

        # A snapshot that is no longer than a pilot's run is one run, wherever it begins.
        is_free = signal.components[number] is signal.pilot and pattern.run_ms > _period_ms(source)
        starts = 0 * sent_ms if is_free else sent_ms % pattern.run_ms
        run_count = -(-(len(counts) + int(starts.max())) // pattern.run_ms)
        segments = np.arange(run_count * pattern.run_ms) - starts[:, None]
        is_inside = (segments >= 0) & (segments < len(counts))
        signs = is_inside * pattern.signs[(sent_ms[:, None] + segments) % len(pattern.signs)]
        segments = segments.clip(0, len(counts) - 1)
        shape = len(times_ms), run_count, pattern.run_ms
        samples = (counts[segments] * is_inside).reshape(shape).sum(axis=2)
        signs = signs.reshape(shape) / np.sqrt(np.maximum(samples, 1), dtype=np.float32)[..., None]
        turns = np.exp(np.outer(offsets_hz, np.arange(pattern.run_ms)) * (-2e-3j * np.pi))
        run_s = min(pattern.run_ms / 1000, baseband.seconds)
        turns /= np.sqrt(baseband.mirror_gain(expected.doppler_hz + offsets_hz, run_s))[:, None]
        runs = turns.astype(np.complex64) @ (
            sums[segments].reshape(*shape, lags) * signs[..., None]
        )
        return runs, (pattern.share / baseband.rate) * samples[:, None, :] * CN0S_HZ[:, None]

    def _filter(self, source: Source, number: int) -> tuple[Samples, float]:
        """The weights from lags to delays, and one sample's noise in a plain correlation."""
        if (key := (source.signal, number)) not in self._filters:
            baseband = self._basebands[source.signal.carrier_hz]
            noise = front_end.noise_spectrum(baseband.noise_autocorrelation)
            code = front_end.code_spectrum(source.signal, number, baseband.rate)
            weights = _FILTER.weights(front_end.matched_response(noise), noise, code)
            self._filters[key] = weights, float(np.mean(noise * code))
        return self._filters[key]


def _period_ms(source: Source) -> int:
    return round(1000 * float(source.signal.period_s))


def _dopplers(expected: Expected, baseband: Baseband) -> tuple[Vector, Vector]:
    """The offsets that are tried, and the log of each one's probability."""
    step_hz = 0.25 / min(baseband.seconds, _LONGEST_RUN_MS / 1000)
    sigma_hz = math.hypot(expected.doppler_sigma_hz, step_hz)
    steps = min(math.ceil(2.5 * sigma_hz / step_hz), _MOST_DOPPLER_STEPS)
    offsets_hz = step_hz * np.arange(-steps, steps + 1)
    logs = -0.5 * (offsets_hz / sigma_hz) ** 2
    return offsets_hz, logs - log_sum(logs)


def _span(logs: Vector) -> slice:
    plausible = np.flatnonzero(logs > logs.max() - 5)
    return slice(plausible[0], plausible[-1] + 1)


def _doppler_peak(offsets_hz: Vector, logs: Vector, best: int) -> tuple[float, float]:
    """The vertex and the width of a parabola. A peak at the edge is worth little."""
    middle = min(max(best, 1), len(logs) - 2)
    before, top, after = logs[middle - 1 : middle + 2].tolist()
    step_hz, curvature = float(offsets_hz[1] - offsets_hz[0]), 2 * top - before - after
    if curvature <= 0 or abs(after - before) > 2 * curvature:
        return float(offsets_hz[best]), float(offsets_hz[-1])
    shift = (after - before) / (2 * curvature)
    return float(offsets_hz[middle]) + shift * step_hz, step_hz / math.sqrt(curvature)
