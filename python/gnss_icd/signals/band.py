# SPDX-License-Identifier: GPL-3.0-or-later
"""The slice of spectrum that a sample stream holds, and a signal's waveforms within it."""

import functools
import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd._kernels import Replica
from gnss_icd.errors import InputError
from gnss_icd.signals.channels import CHANNEL_PRNS, channel_of, channel_prn
from gnss_icd.signals.description import Component, Modulation, Signal

_log = logging.getLogger(__name__)

MAX_SAMPLE_RATE = 500e6
_NOTABLE_LOSS_DB = 2.0

# A band must hold this much of the main lobe on both sides of the carrier. For BPSK that is 88% of
# the power, against 90% in the whole lobe.
_LEAST_SHARE_OF_LOBE = 0.7
# The nominal rates at which the whole lobe just fits, such as 2 Msps for C/A, fall a little short.
_LEAST_RATE_OVER_LOBE = 2 / 1.023
# Under half the distance between two carriers, so that only one of them is taken to alias in.
_HIGHEST_ALIASED_IF_HZ = 25e6
# Wide front ends go further. Beyond this, the centre is more likely wrong.
_HIGHEST_ALIASED_RATES = 2


@dataclass(frozen=True)
class Band:
    sample_rate: float
    center_hz: float
    """The radio frequency that lies at 0 Hz."""
    real: bool = False

    @classmethod
    def holding(
        cls,
        signals: Signal | Sequence[Signal],
        sample_rate: float,
        center_hz: float | None,
        real: bool = False,
    ) -> "Band":
        """Centred on the carriers if `center_hz` is None or 0. Raises unless the signals fit."""
        signals = [signals] if isinstance(signals, Signal) else signals
        middle_hz = middle_of(signals)
        band = cls(float(sample_rate), float(center_hz or middle_hz), bool(real))
        if not math.isfinite(band.center_hz):
            raise InputError(f"the centre frequency must be a number, not {band.center_hz}")
        for signal in signals:
            if cause := band._objection(signal):
                raise InputError(f"{cause}; {band._advice(signals, middle_hz)}")
        for signal in signals:
            if (loss_db := band.loss_db(signal)) > _NOTABLE_LOSS_DB:
                _warn_once(
                    f"at {band.sample_rate / 1e6:g} Msps the band cuts {loss_db:.1f} dB "
                    f"off {signal.name}"
                )
        return band

    def holds(self, signal: Signal) -> bool:
        return not self._objection(signal)

    def tracked_prns(self, signal: Signal, prns: Sequence[int]) -> Sequence[int]:
        """The `prns`, or in their place those of their frequency channels that the band holds."""
        if not signal.channels:
            return prns
        channels = {signal.channels[prn] for prn in prns if prn in signal.channels}
        channels |= {channel_of(prn) for prn in prns if prn in CHANNEL_PRNS}
        return [channel_prn(each) for each in sorted(channels) if self.holds(signal.on(each))]

    def loss_db(self, signal: Signal) -> float:
        """The power of the tracked component that lies beyond the band's nearer edge."""
        signal = self._nearest_channel(signal)
        return _loss_db(signal.components[0].modulation, self.edge_hz(signal))

    def _nearest_channel(self, signal: Signal) -> Signal:
        return max(map(signal.on, {*signal.channels.values()}), key=self.edge_hz, default=signal)

    def passes(self, signal: Signal, component: Component) -> bool:
        """Whether the band reaches the main lobes of a component on a fast subcarrier."""
        modulation = component.modulation
        return self.edge_hz(signal) > modulation.main_lobe_hz - 2 * modulation.chip_rate_hz

    def offset_hz(self, signal: Signal) -> float:
        """In real samples, an IF above half the rate aliases. A negative one is upright too."""
        offset_hz = signal.carrier_hz - self.center_hz
        highest_hz = max(_HIGHEST_ALIASED_IF_HZ, _HIGHEST_ALIASED_RATES * self.sample_rate)
        is_if = self.real and abs(offset_hz) < highest_hz and 0 < self.sample_rate < math.inf
        return math.remainder(offset_hz, self.sample_rate) if is_if else offset_hz

    def nyquist_zone(self, signal: Signal) -> int:
        """0 unless the signal aliases."""
        return int(2 * abs(signal.carrier_hz - self.center_hz) / self.sample_rate)

    def edge_hz(self, signal: Signal) -> float:
        """From the carrier to the nearer edge of the band."""
        offset = abs(self.offset_hz(signal))
        to_nyquist = self.sample_rate / 2 - offset
        return min(offset, to_nyquist) if self.real else to_nyquist

    def _objection(self, signal: Signal) -> str | None:
        kind, signal = "real" if self.real else "complex", self._nearest_channel(signal)
        least_rate = self.least_rate(signal, signal.carrier_hz)
        if not least_rate <= self.sample_rate <= MAX_SAMPLE_RATE:
            return (
                f"a sample rate of {self.sample_rate:g} Hz is impossible for {signal.name}: "
                f"{kind} samples need {least_rate / 1e6:g}e6 to {MAX_SAMPLE_RATE / 1e6:g}e6 Hz"
            )
        if self.edge_hz(signal) < _LEAST_SHARE_OF_LOBE * signal.needed_hz:
            return (
                f"{signal.name} at {signal.carrier_hz / 1e6:g} MHz does not fit {kind} samples at "
                f"{self.sample_rate / 1e6:g} Msps that have {self.center_hz / 1e6:.10g} MHz at 0 Hz"
            )
        return None

    def least_rate(self, signal: Signal, middle_hz: float) -> float:
        span_hz = round(_LEAST_RATE_OVER_LOBE * signal.needed_hz)
        return (span_hz + 2 * abs(signal.carrier_hz - middle_hz)) * (2 if self.real else 1)

    def _advice(self, signals: Sequence[Signal], middle_hz: float) -> str:
        rate = max(self.least_rate(signal, middle_hz) for signal in signals)
        if rate <= self.sample_rate <= MAX_SAMPLE_RATE:
            rate = self.sample_rate
        center_hz = middle_hz - (rate / 4 if self.real else 0)
        options = []
        if rate <= MAX_SAMPLE_RATE:
            options.append(
                f"a rate of {rate / 1e6:g}e6 with a centre of {center_hz / 1e6:.10g}e6 Hz"
            )
        if any(signal.carrier_hz != middle_hz for signal in signals):
            options.append("one file for each band")
        return f"{' or '.join(options)} would do"

    def replica(
        self, signal: Signal, component: Component, prn: int, isolated: bool = False
    ) -> Replica:
        modulation = component.modulation
        return Replica(
            component.chips(prn),
            int(signal.period_s * modulation.chip_rate_hz),
            modulation.chip_rate_hz,
            np.array(modulation.subcarrier, np.float32),
            self.sample_rate,
            self.edge_hz(signal),
            isolated,
        )

    def replicas(self, signal: Signal, prn: int) -> list[Replica]:
        """A receiver's, in the order of `signal.components`."""
        return [self.replica(signal, component, prn) for component in signal.components]


class FoldedBand(Band):
    """Also takes real samples whose carrier aliases anywhere, even onto its own mirror image.

    That costs up to 3 dB and gives each satellite a twin at the opposite frequency. Tracking cannot
    tell the two apart, but a snapshot's geometry can.
    """

    def edge_hz(self, signal: Signal) -> float:
        edge_hz = super().edge_hz(signal)
        is_folded = self.real and 0 <= edge_hz < _LEAST_SHARE_OF_LOBE * signal.needed_hz
        return self.sample_rate / 2 if is_folded else edge_hz

    def least_rate(self, signal: Signal, middle_hz: float) -> float:
        return Band(self.sample_rate, self.center_hz).least_rate(signal, middle_hz)


@functools.cache
def _loss_db(modulation: Modulation, edge_hz: float) -> float:
    """From the spectrum of one chip, which is that of a random code."""
    levels = np.array(modulation.subcarrier)
    step_s = 1 / modulation.chip_rate_hz / levels.shape[1]
    reach_hz = min(edge_hz, 8 * modulation.main_lobe_hz)
    cycles = (np.arange(400) + 0.5) / 400 * reach_hz * step_s
    tones = np.exp(-2j * np.pi * np.outer(np.arange(levels.shape[1]), cycles))
    density = np.mean(np.abs(levels @ tones) ** 2, axis=0) * np.sinc(cycles) ** 2
    share = 2 * reach_hz * step_s * density.mean() / np.mean(np.sum(levels**2, axis=1))
    return -10 * math.log10(share)


@functools.cache
def _warn_once(text: str) -> None:
    _log.warning("%s", text)


def middle_of(signals: Sequence[Signal]) -> float:
    carriers_hz = [signal.carrier_hz for signal in signals]
    return (min(carriers_hz) + max(carriers_hz)) / 2


def assign_bands(
    signals: Sequence[Signal],
    rates: Sequence[float],
    centers_hz: Sequence[float | None],
    reals: Sequence[bool] = (),
    kind: type[Band] = Band,
) -> list[tuple[Band, list[Signal]]]:
    """One input holds all the signals. Several hold a carrier each, in the order of the signals.

    With any other number of inputs, each signal goes to the input whose centre is nearest.
    """
    carriers = list(dict.fromkeys(signal.carrier_hz for signal in signals))
    places = {carrier: n * (len(rates) > 1) for n, carrier in enumerate(carriers)}
    if 1 < len(rates) < len(carriers) and all(centers_hz):
        offsets = np.abs(np.subtract.outer(carriers, np.array(centers_hz, float)))
        places = dict(zip(carriers, offsets.argmin(axis=1).tolist(), strict=True))
    if set(places.values()) != set(range(len(rates))):
        names = ", ".join(signal.name for signal in signals)
        raise InputError(
            f"there are {len(rates)} inputs, but the bands of {names} number {len(carriers)}; "
            "give one input for all, or one for each band"
        )
    if len(centers_hz) != len(rates):
        raise InputError(f"{len(rates)} inputs need as many centres, not {len(centers_hz)}")
    inputs = []
    for n, rate in enumerate(rates):
        own = [each for each in signals if places[each.carrier_hz] == n]
        inputs.append((kind.holding(own, rate, centers_hz[n], bool(reals) and reals[n]), own))
    return inputs
