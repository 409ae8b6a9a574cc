# SPDX-License-Identifier: GPL-3.0-or-later
"""A snapshot's samples about one carrier, at a whole power of two in each millisecond."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Arrival, Replica, Snapshot
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.reception.snapshot.front_end import autocorrelation
from gnss_icd.reception.snapshot.geometry import Source
from gnss_icd.signals.band import Band
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_of
from gnss_icd.signals.description import Signal

# Four samples a chip for the 1.023 MHz codes. Twice that sharpens their peaks, if the band has it.
_LEAST_RATE, _WIDE_RATE, _WIDE_EDGE_HZ = 4.096e6, 8.192e6, 3e6
# Enough for a full sky. Each replica takes up to 3 MB.
_KEPT_REPLICAS = 128
# Further from 0 Hz, the mirror image of real samples matches no Doppler that is searched.
_MIRROR_REACH_HZ = 200e3
# Two detections are the same satellite if their code phases are this close.
_SAME_ARRIVAL_S = 2e-6


@dataclass(frozen=True)
class BandSamples:
    band: Band
    signals: Sequence[Signal]
    samples: Samples


@functools.lru_cache(_KEPT_REPLICAS)
def _replica(signal: Signal, component: int, prn: int, rate: float) -> Replica:
    return Band(rate, signal.carrier_hz).replica(signal, signal.components[component], prn)


class Baseband:
    def __init__(self, taken: BandSamples, carrier_hz: float) -> None:
        band, signals = taken.band, [e for e in _on_carriers(taken) if e.carrier_hz == carrier_hz]
        lobe_hz = max(each.main_lobe_hz for each in signals)
        least = _WIDE_RATE if band.edge_hz(signals[0]) > _WIDE_EDGE_HZ else _LEAST_RATE
        self.rate = max(least, 1000.0 * 2 ** round(math.log2(2 * lobe_hz / 1000)))
        self.sample_m = SPEED_OF_LIGHT / self.rate
        self._offset_hz = band.offset_hz(signals[0])
        self._is_mirrored = band.real and abs(self._offset_hz) < _MIRROR_REACH_HZ
        self._resample = functools.partial(
            Snapshot, taken.samples, band.sample_rate, self._offset_hz, self.rate
        )
        self.residual = self._whole = self._resample()
        """Without the satellites that have been cancelled."""
        self.seconds = self._whole.size / self.rate
        self._cancelled: dict[tuple[Signal, int], float] = {}

    def replica(self, source: Source, component: int = 0) -> Replica:
        return _replica(source.signal, component, source.ephemeris.prn, self.rate)

    @functools.cached_property
    def noise_autocorrelation(self) -> NDArray[np.complex128]:
        return autocorrelation(self.residual.samples())

    def mirror_gain(self, dopplers_hz: Vector, coherent_s: float) -> Vector:
        """By how much the noise can exceed its mean power where it meets its own mirror image."""
        overlap = np.abs(np.sinc(2 * (self._offset_hz + dopplers_hz) * coherent_s))
        gain: Vector = 1 + self._is_mirrored * overlap
        return gain

    def cancel(self, source: Source, delay_s: float, doppler_hz: float) -> None:
        if not self._cancelled:
            self.residual = self._resample()
        self._cancelled[source.key] = delay_s
        stretch = 1 + doppler_hz / source.signal.carrier_hz
        for each_hz in [doppler_hz, -doppler_hz - 2 * self._offset_hz][: 1 + self._is_mirrored]:
            arrival = Arrival(delay_s * self.rate, each_hz, stretch)
            self.residual.cancel(self.replica(source), arrival)

    def correlate(
        self, source: Source, component: int, since_s: float, doppler_hz: float, lags: int
    ) -> tuple[Samples, NDArray[np.int32]]:
        """A row for each millisecond of the code, of which `since_s` had passed at sample 0."""
        period_s = float(source.signal.period_s)
        gap_s = math.remainder(self._cancelled.get(source.key, math.nan) + since_s, period_s)
        samples = self._whole if abs(gap_s) < _SAME_ARRIVAL_S else self.residual
        stretch = 1 + doppler_hz / source.signal.carrier_hz
        arrival = Arrival(-since_s * self.rate / stretch, doppler_hz, stretch)
        replica = self.replica(source, component)
        return samples.correlate_lags(replica, arrival, round(1000 * period_s), lags)


def _on_carriers(taken: BandSamples) -> list[Signal]:
    """Each signal, or each of its frequency channels that the band holds."""
    return [
        signal.on(channel)
        for signal in taken.signals
        for channel in (map(channel_of, CHANNEL_PRNS) if signal.channels else [None])
        if channel is None or taken.band.holds(signal.on(channel))
    ]


class Basebands(dict[float, Baseband]):
    """By carrier. Each is made when it is first needed."""

    def __init__(self, bands: Sequence[BandSamples]) -> None:
        self._inputs = {signal.carrier_hz: each for each in bands for signal in _on_carriers(each)}
        self.seconds = min(self[_on_carriers(each)[0].carrier_hz].seconds for each in bands)

    def holds(self, signal: Signal) -> bool:
        return signal.carrier_hz in self._inputs

    def __missing__(self, carrier_hz: float) -> Baseband:
        return self.setdefault(carrier_hz, Baseband(self._inputs[carrier_hz], carrier_hz))
