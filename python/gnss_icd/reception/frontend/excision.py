# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets the conditioner's kernel against whatever interferes, and says what that is."""

import math

import numpy as np

from gnss_icd._kernels import Conditioner, SweepSetup
from gnss_icd.datatypes import Samples, Vector
from gnss_icd.reception.frontend import interferers
from gnss_icd.reception.frontend.sample_quality import PROBE, find_tones

NOTCH_WIDTH_HZ = 2e3
"""A notch this wide removes two of the thousand spectral lines of a C/A code."""

# Pulses and sweeps count as present until this many probes in a row have missed them.
_MOST_MISSED_PROBES = 10
_BLANKER_ONLY = 0.01


class Excision:
    def __init__(self, kernel: Conditioner, sample_rate: float) -> None:
        self._kernel, self._sample_rate = kernel, sample_rate
        self._tones: list[tuple[float, float]] = []
        self._tone_moves = 0
        self.pulses: interferers.Pulses | None = None
        self._sweep: interferers.Sweep | None = None
        self._looks_without = {"pulsed": 0, "swept": 0}
        self._clean_levels_db: Vector | None = None
        self.found: dict[str, str] = {}
        """A description of each kind of interference that is present."""

    def scan(self, samples: Samples, are_consecutive: bool = False) -> None:
        """Looks for pulses, which a probe may miss, in a decimated copy of the whole interval."""
        if pulses := interferers.find_pulses(samples, are_consecutive):
            self.pulses, self._looks_without["pulsed"] = pulses, 0
            self.found["pulsed"] = (
                f"pulsed interference, {_decibels(pulses.over_noise)} over the noise for "
                f"{pulses.duty:.1%} of the time, is blanked"
            )
        elif not are_consecutive and self._has_gone("pulsed"):
            self.pulses = None
        self._set_blanking()

    def examine(self, probe: Samples) -> None:
        """Takes a probe without its DC."""
        is_chirp = interferers.is_chirp(probe)
        if not is_chirp:
            self.scan(probe, are_consecutive=True)
        if self.pulses and not is_chirp:
            blanker = Conditioner(_BLANKER_ONLY)
            blanker.set_blanking(self.pulses.threshold)
            blanker.process(probe, probe := np.empty_like(probe))
        tones = find_tones(probe)
        if self.pulses and np.count_nonzero(probe) < len(probe) / 2:
            tones = self._tones  # The probe lay within a pulse.
        if self._tone_has_moved(tones) or is_chirp:
            self._sweep, self._looks_without["swept"] = interferers.fit_sweep(probe, tones), 0
            self._kernel.set_sweep(self._sweep.setup)
            level = _decibels(self._sweep.over_noise)
            self.found["swept"] = f"swept interference, {level} over the noise, is followed"
        # A sweep that leaves the band looks like pulses, and like nothing between them.
        elif (not self.pulses or self._has_gone("swept")) and self._sweep:
            self._sweep = None
            self._kernel.set_sweep(SweepSetup())
            self.found.pop("swept", None)
        self._set_blanking()
        self._notch([] if self._sweep else tones)
        self._compare_spectrum(probe)

    def _has_gone(self, kind: str) -> bool:
        self._looks_without[kind] += 1
        if has_gone := self._looks_without[kind] > _MOST_MISSED_PROBES:
            self.found.pop(kind, None)
        return has_gone

    def _set_blanking(self) -> None:
        found = self._sweep or self.pulses
        self._kernel.set_blanking(found.threshold if found else 0.0)

    def _tone_has_moved(self, tones: list[tuple[float, float]]) -> bool:
        """Whether the strongest tone has left its notch between probes, twice in a row."""
        before, self._tones = self._tones, tones
        reach = max(NOTCH_WIDTH_HZ / 4 / self._sample_rate, 0.5 / PROBE)
        has_moved = tones and before and all(abs(tones[0][0] - e[0]) > reach for e in before)
        self._tone_moves = self._tone_moves + 1 if has_moved else 0
        return self._tone_moves >= 2

    def _notch(self, tones: list[tuple[float, float]]) -> None:
        self._kernel.set_tones([frequency for frequency, _ in tones])
        self.found.pop("tone", None)
        if tones:
            listed = ", ".join(
                f"{self._kilohertz(frequency):+.1f} kHz ({_decibels(ratio)})"
                for frequency, ratio in tones
            )
            self.found["tone"] = f"a tone over the noise at {listed} is notched out"

    def _compare_spectrum(self, probe: Samples) -> None:
        self.found.pop("wideband", None)
        if self.found:
            return
        levels_db, clean_db = interferers.subband_levels_db(probe), self._clean_levels_db
        if clean_db is None or not (risen := interferers.risen_band(clean_db, levels_db)):
            self._clean_levels_db = levels_db
            return
        self.found["wideband"] = (
            f"wideband interference lifts the noise by {risen[2]:.0f} dB from "
            f"{self._kilohertz(risen[0]):+.0f} to {self._kilohertz(risen[1]):+.0f} kHz, and cannot "
            "be taken out"
        )

    def _kilohertz(self, cycles_per_sample: float) -> float:
        return cycles_per_sample * self._sample_rate / 1e3


def _decibels(ratio: float) -> str:
    return f"{10 * math.log10(ratio):+.0f} dB"
