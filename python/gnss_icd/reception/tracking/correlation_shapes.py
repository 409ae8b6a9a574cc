# SPDX-License-Identifier: GPL-3.0-or-later
"""What the displays show of each track: its correlation peak, and its latest prompts."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Correlator, Snapshot
from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.sample_types import as_floats
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.records import CorrelationPeak, Correlations, Measurements
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

CHIPS = np.linspace(-1.5, 1.5, 49)

_SUMMED_S = 0.012
_PROMPTS = 200
# No display is drawn more often, and a record costs as much as tracking for half a second.
_LEAST_INTERVAL_S = 0.45


class CorrelationShapes:
    def __init__(self, signal: Signal, band: Band) -> None:
        self._signal = signal
        self._band = band
        self._count = round(max(_SUMMED_S, 2.1 * float(signal.period_s)) * band.sample_rate)
        self._samples: Samples = np.empty(0, np.complex64)
        self._records: list[NDArray[Any]] = []
        self._correlators: dict[int, Correlator] = {}
        self._next_t = 0.0

    def add(self, samples: NDArray[Any], records: NDArray[Any]) -> None:
        self._samples = np.append(self._samples, as_floats(samples[-self._count :]))[-self._count :]
        self._records.append(records)

    def record(self, measurements: Measurements) -> Correlations | None:
        """For the measurements at the end of the samples, unless the last are too recent."""
        if measurements["t"] < self._next_t:
            return None
        self._next_t = measurements["t"] + _LEAST_INTERVAL_S
        signal, rate = self._signal, self._band.sample_rate
        # The snapshot keeps the input's own band, in which the replicas are made.
        snapshot_at = functools.cache(lambda hz: Snapshot(self._samples, rate, hz, rate))
        records, self._records = np.concatenate(self._records), []
        chip_s = 1 / signal.components[0].modulation.chip_rate_hz
        satellites: list[CorrelationPeak] = []
        for each in measurements["satellites"]:
            prn, delay_s = each["prn"], -each["period_fraction"] * float(signal.period_s)
            signal = self._signal.of(prn)
            snapshot = snapshot_at(self._band.offset_hz(signal))
            place = Detection(prn, each["doppler_hz"], delay_s, 0.0, each["period"])
            place = place.later(signal, -len(self._samples) / rate)
            if prn not in self._correlators:
                self._correlators[prn] = Correlator(self._band.replicas(signal, prn)[:1])
            sums = (
                snapshot.correlate(
                    self._correlators[prn], place.shifted(n * chip_s).arrival(signal, rate)
                )
                for n in CHIPS
            )
            levels = np.sqrt([np.sum(np.abs(e["prompt"]) ** 2) / max(len(e), 1) for e in sums])
            prompts = records["data"][records["prn"] == prn][-_PROMPTS:]
            satellites.append(
                {
                    "prn": prn,
                    "magnitudes": (levels / (levels.max() or 1)).tolist(),
                    "in_phase": prompts.real.tolist(),
                    "quadrature": prompts.imag.tolist(),
                }
            )
        return {
            "type": "correlations",
            "t": measurements["t"],
            "signal": signal.name,
            "chips": CHIPS.tolist(),
            "satellites": satellites,
        }
