"""Watches a sample stream for a front end's faults, and mends those that can be mended."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Conditioner
from gnss_icd.datatypes import Record, Samples
from gnss_icd.formats.samples.sample_types import as_floats, convert
from gnss_icd.reception.events import event
from gnss_icd.reception.frontend.sample_quality import PROBE, clipped_share, find_tones, finite

_INTERVAL_S = 0.1
_THOROUGH_EVERY = 10
# It takes two lines out of the thousand of a C/A code.
_NOTCH_WIDTH_HZ = 2e3
_LARGEST_DC_OVER_RMS = 0.08
_GAIN_STEP_DB = 3.0
_WORTH_A_LOOK_DB = 0.7
# Zeros are looked for in one sample of so many, and so many in a row make a run.
_ZERO_STRIDE, _ZERO_RUN = 128, 32
# As shares of full scale. Faint 16-bit samples are amplified to the first level or half of it, so
# that rounding after a notch adds no noise. That gain stays while the output is between the others.
_AIMED_RMS, _LEAST_RMS, _MOST_RMS = 2**-5, 2**-10, 2**-3
# It leaves 8-bit samples room for the loss of their DC.
_GAIN_FOR_8_BITS = 0.5


class Conditioning:
    """Each interval begins with a probe, which sets the corrections for that interval."""

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self._interval = _ZERO_STRIDE * round(_INTERVAL_S * sample_rate / _ZERO_STRIDE)
        self._kernel = Conditioner(_NOTCH_WIDTH_HZ / sample_rate)
        self._probe = np.empty(PROBE, np.complex64)
        self._zeros: list[bytes] = []
        self._dc = 0j
        self._gain = 1.0
        self._level_db: float | None = None
        self._not_finite = 0
        self._active: set[str] = set()
        self._events: list[Record] = []
        self.sample = 0

    def process(self, samples: NDArray[Any], out: NDArray[Any]) -> None:
        """Floats give floats, and integers give 16 bits.

        The first call must bring a whole probe, so that the start is mended too.
        """
        if not self.sample:
            self._examine(as_floats(samples[:PROBE]))
        while len(samples):
            number, place = divmod(self.sample, self._interval)
            count = min(len(samples), (PROBE if place < PROBE else self._interval) - place)
            run = samples[:count]
            whole = run if run.ndim == 1 else run.view(f"i{2 * run.itemsize}")
            self._zeros.append((whole[-place % _ZERO_STRIDE :: _ZERO_STRIDE] == 0).tobytes())
            if place < PROBE:
                convert(run, self._probe[place : place + count])
            if run.ndim == 1:
                self._not_finite += self._kernel.process(run, out[:count])
            else:
                gain = _GAIN_FOR_8_BITS if run.itemsize == 1 else self._gain
                self._kernel.process_integers(run, gain, out[:count])
            self.sample, samples, out = self.sample + count, samples[count:], out[count:]
            if number and place + count == PROBE:
                self._examine(self._probe)
            elif place + count == self._interval:
                self._close_interval()

    def take_events(self) -> list[Record]:
        events, self._events = self._events, []
        return events

    def report(self, kind: str, text: str) -> None:
        self._events.append(event(self.sample / self._sample_rate, kind, text))

    def _examine(self, probe: Samples) -> None:
        power = float(np.vdot(probe, probe).real) / len(probe)
        if not power < 1e12:
            probe = finite(probe).astype(complex)
            power = float(np.vdot(probe, probe).real) / len(probe)
        mean = complex(probe.sum()) / len(probe)
        if (power := power - abs(mean) ** 2) <= 0 or not probe[:64].any():
            return
        rms = math.sqrt(power)
        if self._level_db is None or not _LEAST_RMS < rms * self._gain < _MOST_RMS:
            self._gain = max(_power_of_two_below(_AIMED_RMS / rms), 1.0)
        if abs(mean - self._dc) > _LARGEST_DC_OVER_RMS * rms:
            # In whole steps of the integers, so that they give what the same samples as floats do.
            step = _power_of_two_below(rms / 64)
            self._dc = step * complex(round(mean.real / step), round(mean.imag / step))
            self._kernel.set_dc(self._dc)

        level_db = 10 * math.log10(power)
        step_db = 0.0 if self._level_db is None else level_db - self._level_db
        self._level_db = level_db
        is_due = self.sample // self._interval % _THOROUGH_EVERY == 0
        if is_due or abs(step_db) > _WORTH_A_LOOK_DB or "interference" in self._active:
            had_tones = "interference" in self._active
            self._look_closely(probe)
            if (
                abs(step_db) > _GAIN_STEP_DB
                and not had_tones
                and "interference" not in self._active
            ):
                self.report("gain_step", f"the input's level has changed by {step_db:+.0f} dB")

    def _look_closely(self, probe: Samples) -> None:
        tones = find_tones(probe - np.complex64(self._dc))
        self._kernel.set_tones([frequency for frequency, _ in tones])
        listed = ", ".join(
            f"{frequency * self._sample_rate / 1e3:+.1f} kHz ({10 * math.log10(ratio):+.0f} dB)"
            for frequency, ratio in tones
        )
        self._note("interference", bool(tones), f"a tone over the noise at {listed} is notched out")
        share = clipped_share(probe)
        self._note("clipping", bool(share), f"{share:.0%} of the samples are clipped")

    def _close_interval(self) -> None:
        marks = b"".join(self._zeros)
        self._zeros = [marks[1 - _ZERO_RUN :]]
        self._note("zeros", b"\1" * _ZERO_RUN in marks, "the input has a run of zeros")
        self._note("not_finite", self._not_finite > 0, "the input has values that are not numbers")
        self._not_finite = 0

    def _note(self, kind: str, is_on: bool, text: str) -> None:
        if is_on and kind not in self._active:
            self.report(kind, text)
        self._active = self._active | {kind} if is_on else self._active - {kind}


def _power_of_two_below(value: float) -> float:
    return math.ldexp(0.5, math.frexp(value)[1])
