# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's oscillator: its offset, its drift, its steps and its noise."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.options import option
from gnss_icd.signals.carriers import L1_HZ


class PowerLaw(NamedTuple):
    """The one-sided spectrum of the fractional frequency is h0 + h_1 / f + h_2 / f^2."""

    h0: float
    h_1: float
    h_2: float

    def allan_deviation(self, tau_s: float) -> float:
        """IEEE Std 1139-2008."""
        white, flicker = self.h0 / (2 * tau_s), 2 * math.log(2) * self.h_1
        return math.sqrt(white + flicker + 2 * math.pi**2 / 3 * self.h_2 * tau_s)

    def scaled(self, deviation_ratio: float) -> "PowerLaw":
        return PowerLaw(*(each * deviation_ratio**2 for each in self))


# The TCXO and the OCXO are those of Winkel, "Modeling and simulating GNSS signal structures and
# receivers", 2003, table 2.1. The bare crystal is that TCXO at ten times the deviation.
_TCXO = PowerLaw(1e-21, 1e-20, 2e-20)
PRESETS = {
    "crystal": _TCXO.scaled(10),
    "tcxo": _TCXO,
    "ocxo": PowerLaw(2.51e-26, 2.51e-23, 2.51e-22),
}

_Seconds = TypeVar("_Seconds", float, Vector)

_RATE_HZ = 2000
# First-order Gauss-Markov processes of equal variance add up to flicker noise if their time
# constants form a geometric series.
_FLICKER_RATIO = 4.0
_FLICKER_TIMES_S = 0.001 * _FLICKER_RATIO ** np.arange(12)
_KEPT_S = 4
_HALF_STEP_S = 0.005


class _TimeNoise:
    """Generated a second at a time, so that the noise does not depend on the order of queries."""

    def __init__(self, law: PowerLaw, seed: int) -> None:
        self._law, self._seed = law, seed
        self._flicker_sigma = math.sqrt(law.h_1 * math.log(_FLICKER_RATIO))
        self._begin()

    def _begin(self) -> None:
        self._random = np.random.default_rng(self._seed)
        self._flickers = self._flicker_sigma * self._random.standard_normal(len(_FLICKER_TIMES_S))
        self._walk = 0.0
        self._first_s = 0
        self._errors_s = np.zeros(1)

    def errors_s(self, seconds: Vector) -> Vector:
        if max(seconds.min(), 0) < self._first_s:
            self._begin()
        while (seconds.max() - self._first_s) * _RATE_HZ > len(self._errors_s) - 1:
            self._errors_s = np.append(self._errors_s, self._next_second())
            if seconds.min() - self._first_s > _KEPT_S:
                self._errors_s, self._first_s = self._errors_s[_RATE_HZ:], self._first_s + 1
        places = np.maximum(seconds - self._first_s, 0) * _RATE_HZ
        lower = np.minimum(places.astype(int), max(len(self._errors_s) - 2, 0))
        before, after = self._errors_s[lower], self._errors_s.take(lower + 1, mode="clip")
        errors_s: Vector = before + (places - lower) * (after - before)
        return errors_s

    def _next_second(self) -> Vector:
        from scipy.signal import lfilter

        white, steps, *process_noise = self._random.standard_normal(
            (2 + len(self._flickers), _RATE_HZ)
        )
        walk = self._walk + np.cumsum(steps) * math.sqrt(2 * math.pi**2 * self._law.h_2 / _RATE_HZ)
        frequency, self._walk = walk + white * math.sqrt(self._law.h0 * _RATE_HZ / 2), walk[-1]
        for n, kept in enumerate(np.exp(-1 / (_RATE_HZ * _FLICKER_TIMES_S))):
            gain = self._flicker_sigma * math.sqrt(1 - kept**2)
            own, _ = lfilter([gain], [1, -kept], process_noise[n], zi=[kept * self._flickers[n]])
            frequency, self._flickers[n] = frequency + own, own[-1]
        errors_s: Vector = self._errors_s[-1] + np.cumsum(frequency) / _RATE_HZ
        return errors_s


@dataclass(frozen=True, kw_only=True)
class Oscillator:
    """The oscillator drives the tuner and the sampling. Its bias is zero at the first sample."""

    kind: str = option(
        "", help="the oscillator's phase noise", choices=("perfect", *PRESETS), flag="oscillator"
    )
    allan_deviation: float = option(
        0.0, help="at 1 s; it scales that noise, or else a TCXO's", span=(1e-16, 1e-6)
    )
    ppm: float = option(
        0.0, help="by how much the oscillator is fast", span=(-200, 200), unit="ppm"
    )
    ppm_per_s: float = option(
        0.0, help="how fast that changes", span=(-1, 1), unit="ppm", flag="ppm-per-s"
    )
    step_hz: float = option(
        0.0,
        help="its frequency steps up and down by this much at L1",
        span=(-1e4, 1e4),
        flag="step-hz",
    )
    step_s: float = option(
        0.0, help="the time between those steps", span=(0.01, 1e12), flag="step-s"
    )
    seed: int = 0

    @property
    def power_law(self) -> PowerLaw | None:
        if not self.allan_deviation:
            return PRESETS.get(self.kind)
        law = PRESETS.get(self.kind, _TCXO)
        return law.scaled(self.allan_deviation / law.allan_deviation(1))

    @cached_property
    def is_smooth(self) -> bool:
        return not (self.power_law or self.step_hz)

    def bias_s(self, seconds: float) -> float:
        if self.is_smooth:
            return self.smooth_bias_s(seconds)
        return self.smooth_bias_s(seconds) + float(self.random_bias_s(np.array([seconds]))[0])

    def biases_s(self, seconds: Vector) -> Vector:
        return self.smooth_bias_s(seconds) + self.random_bias_s(seconds.ravel()).reshape(
            seconds.shape
        )

    def drift(self, seconds: float) -> float:
        """The random part is averaged over 10 ms."""
        before_s, after_s = self.random_bias_s(seconds + np.array([-_HALF_STEP_S, _HALF_STEP_S]))
        return self.smooth_drift(seconds) + float(after_s - before_s) / (2 * _HALF_STEP_S)

    def smooth_bias_s(self, seconds: _Seconds) -> _Seconds:
        return 1e-6 * seconds * (self.ppm + seconds * self.ppm_per_s / 2)

    def smooth_drift(self, seconds: float) -> float:
        return 1e-6 * (self.ppm + seconds * self.ppm_per_s)

    def random_bias_s(self, seconds: Vector) -> Vector:
        """The bias that the noise and the steps add."""
        bias_s = self._noise.errors_s(seconds) if self._noise else np.zeros(len(seconds))
        if self.step_hz:
            pairs, rest_s = np.divmod(np.maximum(seconds, 0), 2 * self.step_s)
            raised_s = pairs * self.step_s + np.maximum(rest_s - self.step_s, 0)
            bias_s = bias_s + raised_s * self.step_hz / L1_HZ
        return bias_s

    def next_step_s(self, seconds: float) -> float:
        return (seconds // self.step_s + 1) * self.step_s if self.step_hz else math.inf

    @cached_property
    def _noise(self) -> _TimeNoise | None:
        return _TimeNoise(law, self.seed) if (law := self.power_law) else None
