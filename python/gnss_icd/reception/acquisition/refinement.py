# SPDX-License-Identifier: GPL-3.0-or-later
"""Sharpens a search peak into a Doppler, a delay and a C/N0 that tracking can start from."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Arrival, Correlator, Replica, Snapshot
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.records import AcquisitionRecord
from gnss_icd.signals.description import Signal

# A sign change in the middle of a block splits its peak into two, 1.5 bins to either side.
_SCAN_BINS = 2.5
_SCAN_STEPS = 41
# In cycles per code period. Prompts cannot tell frequencies apart that differ by a whole cycle.
_WIDEST_SCAN = 0.45
# With symbols this short, squaring the prompts gives the finer frequency estimate.
_FEW_PERIODS = 2
_SIDE_PEAK_CHIPS = 0.53


@dataclass(frozen=True)
class Detection:
    prn: int
    doppler_hz: float
    code_delay_s: float
    """From the first sample to the next start of a period."""
    cn0_dbhz: float
    """The C/N0 of the tracked component."""
    period: int = 0
    """The number of that period in the week, which only a long code needs."""

    @classmethod
    def from_record(cls, record: AcquisitionRecord) -> "Detection":
        found = record["prn"], record["doppler_hz"], record["code_delay_s"], record["cn0_dbhz"]
        return cls(*found, record.get("period", 0))

    def received_period_s(self, signal: Signal) -> float:
        return float(signal.period_s) / (1 + self.doppler_hz / signal.of(self.prn).carrier_hz)

    def later(self, signal: Signal, seconds: float) -> "Detection":
        """The same detection, relative to a later sample."""
        periods, delay_s = divmod(self.code_delay_s - seconds, self.received_period_s(signal))
        return dataclasses.replace(self, code_delay_s=delay_s, period=self.period - int(periods))

    def shifted(self, seconds: float) -> "Detection":
        return dataclasses.replace(self, code_delay_s=self.code_delay_s + seconds)

    def arrival(self, signal: Signal, sample_rate: float) -> Arrival:
        stretch = float(signal.period_s) / self.received_period_s(signal)
        return Arrival(self.code_delay_s * sample_rate, self.doppler_hz, stretch, self.period)

    def to_record(self, signal: Signal, t: float) -> AcquisitionRecord:
        record: AcquisitionRecord = {
            "type": "acquisition",
            "t": t,
            "signal": signal.name,
            **satellite_keys(signal.system, self.prn),
            "doppler_hz": self.doppler_hz,
            "code_delay_s": self.code_delay_s,
            "cn0_dbhz": self.cn0_dbhz,
        }
        return record | {"period": self.period} if signal.tracked_periods > 1 else record


@dataclass(frozen=True)
class CoarsePeak:
    """A peak, with the powers of one period's correlation."""

    place: Detection
    bin_hz: float
    power: float
    noise_power: float


def refine(
    snapshot: Snapshot,
    sample_rate: float,
    signal: Signal,
    replicas: Sequence[Replica],
    rough: CoarsePeak,
) -> Detection:
    period_s = float(signal.period_s)
    place = rough.place.later(signal, 0)
    sums = snapshot.correlate(Correlator(replicas), place.arrival(signal, sample_rate))
    if signal.periods_per_symbol <= _FEW_PERIODS or any(each.overlay for each in signal.components):
        run, error_hz, edge = 1, _frequency_error_without_signs(sums, period_s), 0
    else:
        run = signal.periods_per_symbol
        error_hz, edge = _frequency_error(sums["prompt"], period_s, run, rough.bin_hz)
    place = dataclasses.replace(place, doppler_hz=place.doppler_hz + error_hz)

    finder = _PeakFinder(snapshot, sample_rate, signal, replicas, run, edge, rough.noise_power)
    modulation = signal.components[0].modulation
    # Between two samples, the main peak of a subcarrier may read lower than a side peak.
    sides = (0, -1, 1) if len(modulation.subcarrier[0]) > 1 else (0,)
    starts = (place.shifted(n * _SIDE_PEAK_CHIPS / modulation.chip_rate_hz) for n in sides)
    powers, top = max(map(finder.nearest_peak, starts), key=lambda each: sum(each[0]))
    cn0_hz = max(powers[0], rough.power / (2 * len(replicas))) / rough.noise_power / period_s
    return dataclasses.replace(top, cn0_dbhz=10 * math.log10(cn0_hz)).later(signal, 0)


@dataclass
class _PeakFinder:
    """Sums coherently over runs of `run` periods, of which one begins at period `edge`."""

    snapshot: Snapshot
    sample_rate: float
    signal: Signal
    replicas: Sequence[Replica]
    run: int
    edge: int
    noise_power: float

    def __post_init__(self) -> None:
        self._correlators = [Correlator([replica]) for replica in self.replicas]

    def nearest_peak(self, place: Detection) -> tuple[list[float], Detection]:
        """Each component's power at the top of the nearest peak, and its place."""
        # The discriminator is straight only near zero, so it is applied more than once.
        for _ in range(3):
            pulls, energies, powers = zip(
                *(self._read(each, place) for each in self._correlators), strict=True
            )
            lead = sum(pulls) / (sum(energies) or 1)
            place = place.shifted(-min(max(lead, -0.5), 0.5) / self.sample_rate)
        return list(powers), place

    def _read(self, correlator: Correlator, place: Detection) -> tuple[float, float, float]:
        """The code error in samples times the energy, the energy, and the signal's power."""
        sums = self.snapshot.correlate(correlator, place.arrival(self.signal, self.sample_rate))
        if not len(sums):
            return 0.0, 0.0, 0.0
        starts = np.unique(np.r_[0, np.arange(self.edge, len(sums), self.run)])
        early, prompt, late = (
            np.add.reduceat(sums[e], starts) for e in ("early", "prompt", "late")
        )
        energy = float(np.vdot(prompt, prompt).real)
        gain = float(np.sum(np.diff(np.r_[starts, len(sums)]) ** 2))
        pull = float(np.vdot(prompt, early - late).real) / correlator.discriminator_slope
        return pull, energy, (energy - len(sums) * self.noise_power) / gain


def _frequency_error_without_signs(sums: NDArray[Any], period_s: float) -> float:
    """For periods of unknown sign.

    The phase change within each period gives a coarse estimate, and that of the squared prompts a
    fine one.
    """
    first_halves = sums["prompt_first_half"]
    rough_hz = (
        float(np.angle(np.vdot(first_halves, sums["prompt"] - first_halves))) / np.pi / period_s
    )
    if len(sums) < 2:
        return rough_hz
    # Squaring removes the signs, and doubles the frequency.
    trials = rough_hz + np.linspace(-0.25, 0.25, 16 * len(sums) + 1) / period_s
    tones = np.exp(-4j * np.pi * period_s * np.outer(trials, np.arange(len(sums))))
    heights = sum(np.abs(tones @ sums[tap] ** 2) for tap in ("prompt", "second_prompt"))
    return float(trials[np.argmax(heights)])


def _frequency_error(
    prompts: NDArray[Any], period_s: float, symbol_periods: int, bin_hz: float
) -> tuple[float, int]:
    """The frequency that is left in the prompts, and the first period that begins a symbol."""
    seconds = np.arange(len(prompts)) * period_s
    bin_hz = min(bin_hz, _WIDEST_SCAN / _SCAN_BINS / period_s)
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
