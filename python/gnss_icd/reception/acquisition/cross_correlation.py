# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a weak detection from the cross-correlation of a strong satellite.

A code that repeats has a line spectrum, so its cross-correlation with another code appears a whole
number of lines (1 kHz for C/A) from its own Doppler, and carries its own data bits.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from gnss_icd._kernels import Correlator, Replica, Snapshot
from gnss_icd.datatypes import Samples
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.signals.description import Signal

# The search picks the highest of many noisy cells, so a false peak reads higher than its cause.
_EXPLAINED_WITHIN_DB = 4.0


class Interferer:
    """A strong satellite, with its prompt correlations from before it is subtracted."""

    def __init__(
        self,
        snapshot: Snapshot,
        sample_rate: float,
        signal: Signal,
        replicas: Sequence[Replica],
        detection: Detection,
        isolation_db: float,
    ) -> None:
        """The satellite's cross-correlation peaks lie at least `isolation_db` below its own."""
        self._snapshot, self._sample_rate, self._signal = snapshot, sample_rate, signal
        self._detection = detection
        self._isolation_db = isolation_db
        self._prompts = self._correlate(replicas, detection)

    def explains(self, weak: Detection, replicas: Sequence[Replica]) -> bool:
        """Whether this satellite's carrier and bits account for the power of the weak peak."""
        strong, line_hz = self._detection, 1 / float(self._signal.period_s)
        if weak.cn0_dbhz > strong.cn0_dbhz - self._isolation_db:
            return False
        line_hz *= 1 + strong.doppler_hz / self._signal.carrier_hz
        lines = round((weak.doppler_hz - strong.doppler_hz) / line_hz)
        on_the_line = dataclasses.replace(weak, doppler_hz=strong.doppler_hz + lines * line_hz)
        prompts = self._correlate(replicas, on_the_line)
        count = min(len(prompts), len(self._prompts))
        template = self._prompts[:count]
        least_gain = 10 ** ((weak.cn0_dbhz - _EXPLAINED_WITHIN_DB - strong.cn0_dbhz) / 20)
        energy = np.vdot(template, template).real
        return bool(abs(np.vdot(template, prompts[:count])) > least_gain * energy)

    def _correlate(self, replicas: Sequence[Replica], place: Detection) -> Samples:
        arrival = place.arrival(self._signal, self._sample_rate)
        return self._snapshot.correlate(Correlator(replicas[:1]), arrival)["prompt"]
