# SPDX-License-Identifier: GPL-3.0-or-later
"""The peaks of each signal's search that may be its satellite, each with its odds."""

import math
from dataclasses import dataclass

import numpy as np

from gnss_icd._kernels import Search
from gnss_icd.datatypes import Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.reception.acquisition.search_settings import Integration, SearchSettings
from gnss_icd.reception.acquisition.thresholds import threshold
from gnss_icd.reception.snapshot.baseband import Baseband
from gnss_icd.reception.snapshot.geometry import Source, log_sum
from gnss_icd.signals.description import Signal

CN0S_HZ = 10 ** (np.arange(15, 55, 3) / 10)
"""The hypotheses of C/N0, which are equally likely."""

# A peak that noise exceeds in a larger share of the cells is not kept as a candidate.
_NOISE_PEAKS_PER_CELL = 3e-4
_MOST_PEAKS = 256
# Beside a pilot with this share of the power, the data would double the cost for under 1 dB.
_SHARE_TO_SEARCH_ALONE = 0.7
# The width of a peak's likelihood, in main lobes of delay and of Doppler, near the threshold.
_PEAK_WIDTH = 0.3
# The search's interpolation, the atmosphere and multipath.
_LEAST_SIGMA_M = 18.0
# A sign change within a block moves its peak by up to 0.7 over the coherent time.
_DOPPLER_SIGMA_CYCLES = 0.25
# Up to this length, one block gains more than a sign change within it is likely to lose.
_LONGEST_SINGLE_BLOCK_MS = 15


@dataclass(frozen=True)
class Candidates:
    """The correlation peaks of one source, highest first."""

    ranges_m: Vector
    """The distance that its code travels from the first sample to its next start."""
    sigmas_m: Vector
    rates_mps: Vector
    """The Doppler as a range rate, with the oscillator's offset."""
    rate_sigma_mps: float
    log_odds: Vector
    """Log odds against noise, for a range rate that is uniform over 1 m/s."""
    cn0s_hz: Vector


class PeakSearch:
    """Searches one signal in the first `seconds` of the residual after cancellation."""

    def __init__(
        self, signal: Signal, baseband: Baseband, seconds: float, settings: SearchSettings
    ) -> None:
        self._baseband, period_s = baseband, float(signal.period_s)
        seconds = min(seconds, baseband.seconds)
        periods = max(math.floor(seconds / period_s + 1e-6), 1)
        integration = Integration(signal, settings)
        is_short = 1000 * seconds <= _LONGEST_SINGLE_BLOCK_MS and not integration.is_set
        most = integration.coherent_periods(1000)
        coherent = periods if is_short and most > 1 else min(most, periods)
        self._coherent_s = min(coherent * period_s, seconds)
        is_alone = signal.components[0].power > _SHARE_TO_SEARCH_ALONE
        self._components = 1 if is_alone else len(signal.components)
        self._share = signal.components[0].power
        blocks = max(seconds / period_s, 1) if coherent == 1 else periods // coherent
        self._terms = blocks * self._components
        widest_bin = integration.bin_hz * period_s
        size = round(baseband.rate * period_s)
        self._search = Search(size, coherent, signal.carrier_hz, widest_bin)
        self._search.load(baseband.residual, math.ceil(blocks) + (coherent == 1), pads=True)

    def candidates(self, source: Source, lowest_mps: float, highest_mps: float) -> Candidates:
        baseband, signal, wavelength_m = self._baseband, source.signal, source.wavelength_m
        peaks = self._search.local_peaks(
            [baseband.replica(source, n) for n in range(self._components)],
            -highest_mps / wavelength_m,
            -lowest_mps / wavelength_m,
            threshold(round(self._terms), 1, _NOISE_PEAKS_PER_CELL),
        )
        ratios = peaks["ratio"] / baseband.mirror_gain(peaks["doppler_hz"], self._coherent_s)
        highest = np.argsort(-ratios)[:_MOST_PEAKS]
        peaks, ratios = peaks[highest], ratios[highest]

        snrs = CN0S_HZ * self._share * self._coherent_s
        logs = self._terms * (np.outer(ratios, snrs / (1 + snrs)) - np.log1p(snrs))
        lobe_m = SPEED_OF_LIGHT / signal.main_lobe_hz
        delay_share = _PEAK_WIDTH * lobe_m / (SPEED_OF_LIGHT * float(signal.period_s))
        width_mps = _PEAK_WIDTH * wavelength_m / self._coherent_s
        excess = np.maximum(ratios - 1, 0.1)
        sharpness = np.sqrt(self._terms * excess**2 / ratios.clip(1))
        return Candidates(
            ranges_m=peaks["lag"]
            * (baseband.sample_m * (1 + peaks["doppler_hz"] / signal.carrier_hz)),
            sigmas_m=np.hypot(_LEAST_SIGMA_M, 0.4 * lobe_m / sharpness),
            rates_mps=-wavelength_m * peaks["doppler_hz"],
            rate_sigma_mps=_DOPPLER_SIGMA_CYCLES * wavelength_m / self._coherent_s,
            log_odds=log_sum(logs) + math.log(delay_share * width_mps / len(snrs)),
            cn0s_hz=excess / (self._share * self._coherent_s),
        )
