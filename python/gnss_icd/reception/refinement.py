"""Sharpens a search peak into a Doppler, a delay and a C/N0 that tracking can start from."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Arrival, Correlator, Peak, Replica, Snapshot
from gnss_icd.datatypes import Record
from gnss_icd.signals.description import Signal

# A sign change in the middle of a block splits its peak into two, 1.5 bins to either side.
_SCAN_BINS = 2.5
_SCAN_STEPS = 41


@dataclass(frozen=True)
class Detection:
    prn: int
    doppler_hz: float
    code_delay_s: float
    """From the first sample to the next start of a period."""
    cn0_dbhz: float

    def _received_period_s(self, signal: Signal) -> float:
        return float(signal.period_s) / (1 + self.doppler_hz / signal.carrier_hz)

    def later(self, signal: Signal, seconds: float) -> "Detection":
        """As seen from a sample this much later."""
        delay_s = (self.code_delay_s - seconds) % self._received_period_s(signal)
        return dataclasses.replace(self, code_delay_s=delay_s)

    def arrival(self, signal: Signal, sample_rate: float) -> Arrival:
        stretch = float(signal.period_s) / self._received_period_s(signal)
        return Arrival(self.code_delay_s * sample_rate, self.doppler_hz, stretch)

    def to_record(self, signal: Signal, t: float) -> Record:
        return {"type": "acquisition", "t": t, "signal": signal.name} | dataclasses.asdict(self)


def refine(
    snapshot: Snapshot,
    sample_rate: float,
    signal: Signal,
    prn: int,
    replicas: Sequence[Replica],
    peak: Peak,
    bin_hz: float,
) -> Detection:
    correlator = Correlator(replicas)
    period_s = float(signal.period_s)
    has_overlay = any(component.overlay for component in signal.components)
    symbol_periods = 1 if has_overlay else signal.periods_per_symbol
    detection = Detection(prn, peak.doppler_hz, peak.lag / sample_rate, 0.0)

    sums = snapshot.correlate(correlator, detection.arrival(signal, sample_rate))
    error_hz, edge = _frequency_error(sums["prompt"], period_s, symbol_periods, bin_hz)
    detection = dataclasses.replace(detection, doppler_hz=detection.doppler_hz + error_hz)

    starts = np.unique(np.r_[0, np.arange(edge, len(sums), symbol_periods)])
    # The discriminator is straight only near zero, so it is applied more than once.
    for _ in range(3):
        sums = snapshot.correlate(correlator, detection.arrival(signal, sample_rate))
        early, prompt, late, second = (
            np.add.reduceat(sums[tap], starts[starts < len(sums)])
            for tap in ("early", "prompt", "late", "second_prompt")
        )
        imbalance = float(np.vdot(prompt, early - late).real / np.vdot(prompt, prompt).real)
        lead_s = min(max(imbalance / correlator.discriminator_slope, -0.5), 0.5) / sample_rate
        detection = dataclasses.replace(detection, code_delay_s=detection.code_delay_s - lead_s)

    lengths = np.diff(np.r_[starts[starts < len(sums)], len(sums)])
    energy = np.vdot(prompt, prompt).real + np.vdot(second, second).real
    power = (energy - len(replicas) * len(sums) * peak.noise_power) / np.sum(lengths**2)
    cn0_hz = max(float(power), peak.power / 2) / peak.noise_power / period_s
    return dataclasses.replace(detection, cn0_dbhz=10 * math.log10(cn0_hz)).later(signal, 0)


def _frequency_error(
    prompts: NDArray[Any], period_s: float, symbol_periods: int, bin_hz: float
) -> tuple[float, int]:
    """The frequency that is left in the prompts, and the first period that begins a symbol."""
    seconds = np.arange(len(prompts)) * period_s
    if symbol_periods == 1:
        # Squaring removes the signs, and doubles the frequency.
        trials = np.linspace(-0.25, 0.25, 8 * len(prompts) + 1) / period_s
        tones = np.exp(-4j * np.pi * np.outer(trials, seconds)) @ prompts**2
        return float(trials[np.argmax(np.abs(tones))]), 0

    trials = np.linspace(-_SCAN_BINS, _SCAN_BINS, _SCAN_STEPS) * bin_hz
    totals = np.zeros((len(trials), len(prompts) + 1), complex)
    np.cumsum(np.exp(-2j * np.pi * np.outer(trials, seconds)) * prompts, axis=1, out=totals[:, 1:])
    # For every choice of the first edge, the bounds of each whole or partial symbol.
    bounds = np.arange(-symbol_periods, len(prompts) + symbol_periods, symbol_periods)
    bounds = np.clip(np.arange(symbol_periods)[:, None] + bounds, 0, len(prompts))
    symbols = np.diff(totals[:, bounds], axis=2)
    likelihoods = np.sum(np.abs(symbols) ** 2 / np.maximum(np.diff(bounds), 1), axis=2)
    best, edge = np.unravel_index(np.argmax(likelihoods), likelihoods.shape)

    shift = 0.0
    if 0 < best < len(trials) - 1:
        before, top, after = likelihoods[best - 1 : best + 2, edge]
        shift = (after - before) / (2 * (2 * top - before - after))
    return float(trials[best] + shift * (trials[1] - trials[0])), int(edge)
