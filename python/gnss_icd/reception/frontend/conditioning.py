# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches a sample stream for a front end's faults, and mends those that can be mended."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import Conditioner
from gnss_icd.datatypes import Samples
from gnss_icd.formats.samples.sample_types import as_floats, convert
from gnss_icd.reception.events import event
from gnss_icd.reception.frontend.excision import NOTCH_WIDTH_HZ, Excision
from gnss_icd.reception.frontend.interferers import dc_beside_pulses
from gnss_icd.reception.frontend.sample_quality import PROBE, clipped_share, finite
from gnss_icd.records import Event, EventDetails

_INTERVAL_S = 0.1
_THOROUGH_EVERY = 10
_LARGEST_DC_OVER_RMS = 0.08
_GAIN_STEP_DB = 3.0
_WORTH_A_LOOK_DB = 0.7
# The stride of the scan for zeros and pulses, and the zeros in a row that count as a gap.
_ZERO_STRIDE, _ZERO_RUN = 128, 32
# Fractions of full scale. Faint 16-bit samples are amplified to the aimed level or half of it, so
# that rounding after a notch adds no noise. The gain then stays while the output is within the
# limits.
_AIMED_RMS, _LEAST_RMS, _MOST_RMS = 2**-5, 2**-10, 2**-3
# It leaves 8-bit samples room for the loss of their DC.
_GAIN_FOR_8_BITS = 0.5


class Conditioning:
    """Each interval begins with a probe, which sets the corrections for that interval."""

    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self._interval = _ZERO_STRIDE * round(_INTERVAL_S * sample_rate / _ZERO_STRIDE)
        self._kernel = Conditioner(NOTCH_WIDTH_HZ / sample_rate)
        self._excision = Excision(self._kernel, sample_rate)
        self._probe = np.empty(PROBE, np.complex64)
        self._sparse = np.empty(self._interval // _ZERO_STRIDE, np.complex64)
        self._last_zeros = b""
        self._dc = 0j
        self._has_dc_moved = False
        self._gain = 1.0
        self._level_db: float | None = None
        self._not_finite = 0
        self._active: set[str] = set()
        self._interferers: set[str] = set()
        self._events: list[Event] = []
        self.sample = 0

    def process(self, samples: NDArray[Any], out: NDArray[Any]) -> None:
        """Floats give floats, and integers give 16 bits.

        The first call must bring a whole probe, so that the first samples are corrected too.
        """
        if not self.sample:
            self._examine(as_floats(samples[:PROBE]))
        while len(samples):
            number, place = divmod(self.sample, self._interval)
            count = min(len(samples), (PROBE if place < PROBE else self._interval) - place)
            run = samples[:count]
            # As one item, a sample is copied many times faster than as a row of two.
            whole = run.view(f"i{run.itemsize * run.ndim}").ravel()
            taken = whole[-place % _ZERO_STRIDE :: _ZERO_STRIDE].copy().view(run.dtype)
            sparse = self._sparse[-(-place // _ZERO_STRIDE) :][: len(taken) // run.ndim]
            convert(taken.reshape(-1, *run.shape[1:]), sparse)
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

    def take_events(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def report(self, kind: str, text: str, details: EventDetails | None = None) -> None:
        self._events.append(event(self.sample / self._sample_rate, kind, text, details))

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
        self._has_dc_moved = abs(mean - self._dc) > _LARGEST_DC_OVER_RMS * rms
        if self._has_dc_moved and not self._excision.pulses:
            self._set_dc(dc_beside_pulses(probe, mean), rms)

        level_db = 10 * math.log10(power)
        step_db = 0.0 if self._level_db is None else level_db - self._level_db
        self._level_db = level_db
        is_due = self.sample // self._interval % _THOROUGH_EVERY == 0
        was_interfered = bool(self._excision.found)
        if is_due or abs(step_db) > _WORTH_A_LOOK_DB or was_interfered:
            self._excision.examine(probe.astype(np.complex64) - np.complex64(self._dc))
            self._note_interference()
            share = clipped_share(probe)
            self._note("clipping", bool(share), f"{share:.0%} of the samples are clipped")
            if abs(step_db) > _GAIN_STEP_DB and not (was_interfered or self._excision.found):
                cause = ", by its gain or by wideband interference" if step_db > 0 else ""
                self.report(
                    "gain_step", f"the input's level has changed by {step_db:+.0f} dB{cause}"
                )

    def _close_interval(self) -> None:
        # Bytes of another format make signalling NaNs too.
        with np.errstate(invalid="ignore"):
            marks = self._last_zeros + (self._sparse == 0).tobytes()
        self._last_zeros = marks[1 - _ZERO_RUN :]
        self._note("zeros", b"\1" * _ZERO_RUN in marks, "the input has a run of zeros")
        self._note("not_finite", self._not_finite > 0, "the input has values that are not numbers")
        if not (self._not_finite or "zeros" in self._active):
            self._scan_for_pulses()
        self._not_finite = 0

    def _scan_for_pulses(self) -> None:
        """The probes may coincide with the pulses, so the DC is then estimated from this scan."""
        dc = self._dc
        if self._has_dc_moved or self._excision.pulses:
            dc = dc_beside_pulses(self._sparse, dc)
        self._excision.scan(samples := self._sparse - np.complex64(dc))
        if pulses := self._excision.pulses:
            quiet = samples[np.square(np.abs(samples)) < pulses.threshold]
            if len(quiet) and (rms := float(quiet.std())):
                dc += complex(quiet.mean())
                if abs(dc - self._dc) > _LARGEST_DC_OVER_RMS * rms:
                    self._set_dc(dc, rms)
        self._note_interference()

    def _set_dc(self, dc: complex, rms: float) -> None:
        # Rounded to the integers' steps, so that integer and float input give the same result.
        step = _power_of_two_below(rms / 64)
        self._dc = step * complex(round(dc.real / step), round(dc.imag / step))
        self._kernel.set_dc(self._dc)

    def _note_interference(self) -> None:
        found = self._excision.found
        for kind in sorted(found.keys() - self._interferers):
            self.report("interference", found[kind], {"interferer": kind})
        self._interferers = set(found)

    def _note(self, kind: str, is_on: bool, text: str) -> None:
        if is_on and kind not in self._active:
            self.report(kind, text)
        self._active = self._active | {kind} if is_on else self._active - {kind}


def _power_of_two_below(value: float) -> float:
    return math.ldexp(0.5, math.frexp(value)[1])
