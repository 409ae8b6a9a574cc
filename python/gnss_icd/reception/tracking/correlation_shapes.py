# SPDX-License-Identifier: GPL-3.0-or-later
"""What the displays show of each track: its correlation peak, and its latest prompts."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import MOST_LAGS, Replica, Snapshot
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.formats.samples.sample_types import as_floats
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.records import CorrelationPeak, Correlations, Measurements
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

CHIPS = np.linspace(-1.5, 1.5, 49)

_SUMMED_S = 0.012
_PROMPTS = 200
_MARGIN = 6
# No display is drawn more often.
_LEAST_INTERVAL_S = 0.19


class _Tile(NamedTuple):
    """The peak is band-limited, so its values at whole samples give all those between them."""

    middle: float
    sincs: NDArray[np.complex64]

    @classmethod
    def holding(cls, delays: Vector) -> "_Tile":
        middle, half = float(delays.mean()), 2 * math.ceil((np.ptp(delays) / 2 + _MARGIN) / 2)
        apart = np.subtract.outer(np.arange(-half, half), delays - middle)
        return cls(middle, np.sinc(apart).astype(np.complex64))


class CorrelationShapes:
    def __init__(self, signal: Signal, band: Band) -> None:
        self._signal = signal
        self._band = band
        self._count = round(max(_SUMMED_S, 2.1 * float(signal.period_s)) * band.sample_rate)
        self._samples: Samples = np.empty(0, np.complex64)
        self._records: list[NDArray[Any]] = []
        self._replicas: dict[int, Replica] = {}
        wanted = CHIPS * band.sample_rate / signal.components[0].modulation.chip_rate_hz
        tiles = min(math.ceil(np.ptp(wanted) / (MOST_LAGS - 2 * _MARGIN)), len(wanted))
        self._tiles = [*map(_Tile.holding, np.array_split(wanted, tiles))]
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
        satellites: list[CorrelationPeak] = []
        for each in measurements["satellites"]:
            prn, delay_s = each["prn"], -each["period_fraction"] * float(signal.period_s)
            signal = self._signal.of(prn)
            snapshot = snapshot_at(self._band.offset_hz(signal))
            place = Detection(prn, each["doppler_hz"], delay_s, 0.0, each["period"])
            place = place.later(signal, -len(self._samples) / rate)
            if prn not in self._replicas:
                self._replicas[prn] = self._band.replicas(signal, prn)[0]
            levels = np.concatenate([self._levels(snapshot, signal, place, e) for e in self._tiles])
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

    def _levels(self, snapshot: Snapshot, signal: Signal, place: Detection, tile: _Tile) -> Vector:
        rate = self._band.sample_rate
        own = place.shifted(tile.middle / rate).later(signal, 0)
        own = dataclasses.replace(
            own.shifted(-own.received_period_s(signal)), period=own.period - 1
        )
        lags, counts = snapshot.correlate_lags(
            self._replicas[place.prn], own.arrival(signal, rate), 1, len(tile.sincs)
        )
        sums = lags[counts >= counts.max(initial=0) - 1] @ tile.sincs
        return np.asarray(np.sqrt(np.sum(np.abs(sums) ** 2, axis=0) / max(len(sums), 1)))
