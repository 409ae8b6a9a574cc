# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the Doppler of each code with that of its carrier, which shows how samples were taken.

One oscillator stretches both alike. An inverted spectrum mirrors the carriers and not the codes. A
wrong sample rate stretches only the codes, and a wrong centre frequency moves only the carriers.
"""

import collections
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.reception.events import event
from gnss_icd.records import Event, Measurements
from gnss_icd.signals.description import Signal

HARMLESS_HZ = 5e3
"""A divergence of code and carrier up to this is the tuner's rounding."""

# Checks are frequent until one has been decisive, since the first epoch is due after a second.
_EARLY_INTERVAL_S, _LATE_INTERVAL_S = 0.25, 4.0
_LEAST_SATELLITES = 3
_LEAST_SPREAD_HZ = 300.0
# The codes must fit one sign of the carriers this many times better than the other.
_CONTRAST = 3.0
_CONFIRMATIONS = 2
_TEXTS = {
    "inverted_spectrum": "the spectrum is inverted; the signs of Doppler and phase are corrected",
    "code_carrier_divergence": "the codes run {ppm:+.1f} ppm ({khz:+.1f} kHz) off their carriers",
}


@dataclass(frozen=True)
class Dopplers:
    carrier_hz: float
    code_hz: float
    """Scaled to the carrier frequency."""


class CodeCarrierMonitor:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._before: Measurements = {
            "type": "measurements",
            "t": 0.0,
            "signal": signal.name,
            "satellites": [],
        }
        self._verdicts: collections.deque[str | None] = collections.deque(maxlen=_CONFIRMATIONS)
        self._confirmed: str | None = None
        self.next_check_t = _EARLY_INTERVAL_S

    def check(self, measurements: Measurements) -> list[Event]:
        """Takes the measurements at `next_check_t`, and returns events."""
        before, self._before = self._before, measurements
        dopplers = self._dopplers(before, measurements)
        self._verdicts.append(verdict := _verdict(dopplers))
        events = []
        if (
            verdict not in (None, self._confirmed)
            and self._verdicts.count(verdict) == _CONFIRMATIONS
        ):
            self._confirmed = verdict
            if text := _TEXTS.get(verdict):
                excess_hz = statistics.median(each.code_hz - each.carrier_hz for each in dopplers)
                text = text.format(
                    khz=excess_hz / 1e3, ppm=1e6 * excess_hz / self._signal.carrier_hz
                )
                name = self._signal.name
                events.append(
                    event(measurements["t"], verdict, f"{name}: {text}", {"signal": name})
                )
        is_settled = self._confirmed and verdict in (None, self._confirmed)
        self.next_check_t += _LATE_INTERVAL_S if is_settled else _EARLY_INTERVAL_S
        return events

    def corrected(self, measurements: Measurements) -> Measurements:
        """The measurements, corrected for an inverted spectrum."""
        if self._confirmed != "inverted_spectrum":
            return measurements
        satellites = [
            each
            | {"doppler_hz": -each["doppler_hz"], "carrier_cycles": -each["carrier_cycles"]}
            | {"history": [[s, code, -cycles, -hz] for s, code, cycles, hz in each["history"]]}
            for each in measurements["satellites"]
        ]
        return measurements | {"satellites": satellites}

    def _dopplers(self, before: Measurements, now: Measurements) -> list[Dopplers]:
        seconds, period_s = now["t"] - before["t"], float(self._signal.period_s)
        earlier = {(each["prn"], each["track"]): each for each in before["satellites"]}
        dopplers = []
        for each in now["satellites"]:
            if (old := earlier.get((each["prn"], each["track"]))) and each["phase_locked"]:
                periods = (
                    each["period"]
                    - old["period"]
                    + (each["period_fraction"] - old["period_fraction"])
                )
                own = self._signal.of(each["prn"])
                code_hz = (periods * period_s / seconds - 1) * own.carrier_hz
                carrier_hz = (each["carrier_cycles"] - old["carrier_cycles"]) / seconds
                dopplers.append(Dopplers(carrier_hz, code_hz))
        return dopplers


def _verdict(dopplers: Sequence[Dopplers]) -> str | None:
    """None if the satellites are too few, too noisy or too much alike to tell."""
    if len(dopplers) < _LEAST_SATELLITES:
        return None
    excess_hz = [each.code_hz - each.carrier_hz for each in dopplers]
    upright_hz = _deviation(excess_hz)
    mirrored_hz = _deviation([each.code_hz + each.carrier_hz for each in dopplers])
    if upright_hz > max(_LEAST_SPREAD_HZ, _CONTRAST * mirrored_hz):
        return "inverted_spectrum"
    if mirrored_hz > max(_LEAST_SPREAD_HZ, _CONTRAST * upright_hz):
        is_far = abs(statistics.median(excess_hz)) > HARMLESS_HZ
        return "code_carrier_divergence" if is_far else "sound"
    return None


def _deviation(values: Sequence[float]) -> float:
    middle = statistics.median(values)
    return statistics.fmean(abs(each - middle) for each in values)
