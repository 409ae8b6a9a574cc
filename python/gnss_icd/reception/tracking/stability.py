# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the oscillator's Allan deviation from what the carriers of a band have in common."""

import collections
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gnss_icd.navigation.systems import Satellite
from gnss_icd.records import Measurements
from gnss_icd.signals.catalog import find_signal

Direction = tuple[float, float, float]

_LEAST_DBHZ = 25.0
_LEAST_SATELLITES = 3
# One more than the three components of the motion and the oscillator.
_LEAST_DIRECTIONS = 5
_LEAST_SECONDS = 5
_MEMORY_S = 120


@dataclass
class _Carrier:
    cycles: float
    frequency: float | None = None
    """Fractional, as the mean over the last second."""
    steps: int = 0
    drift: float = 0.0
    """The mean step from second to second, which is the satellite's motion and the warming up."""

    def step(self, cycles: float, carrier_hz: float) -> float | None:
        """The last step of the frequency, less the drift."""
        before, self.frequency = self.frequency, (cycles - self.cycles) / carrier_hz
        self.cycles = cycles
        if before is None:
            return None
        step, self.steps = self.frequency - before - self.drift, min(self.steps + 1, _MEMORY_S)
        self.drift += step / self.steps
        return step * math.sqrt(1 - 1 / self.steps) if self.steps > 1 else None


class StabilityMonitor:
    """Needs no phase lock, since an FLL also counts cycles to within about one a second."""

    def __init__(self) -> None:
        self._carriers: dict[tuple[str, int, int], _Carrier] = {}
        self._without_motion: collections.deque[float] = collections.deque(maxlen=_MEMORY_S)
        self._with_motion: collections.deque[float] = collections.deque(maxlen=_MEMORY_S)
        self.allan_deviation: float | None = None
        """At 1 s, without a steady drift. None until it can be told from the antenna's motion."""

    def add(
        self, measurements: Sequence[Measurements], directions: Mapping[Satellite, Direction]
    ) -> None:
        """Takes the measurements of each signal, once a second."""
        steps = self._steps(measurements)
        seen = [each for each in steps if each in directions]
        if len(seen) >= _LEAST_DIRECTIONS:
            design = np.array([(1, *directions[each]) for each in seen])
            fitted = np.linalg.lstsq(design, [steps[each] for each in seen], rcond=None)[0]
            self._without_motion.append(float(fitted[0]) ** 2)
        if len(steps) >= _LEAST_SATELLITES:
            # Motion differs between satellites by about as much as it has in common.
            common = statistics.median(steps.values())
            scatter = statistics.median(abs(each - common) for each in steps.values())
            self._with_motion.append(common**2 - (2 * scatter) ** 2)
        for squares in (self._with_motion, self._without_motion):
            if len(squares) >= _LEAST_SECONDS:
                variance = statistics.fmean(squares) / 2
                self.allan_deviation = math.sqrt(variance) if variance > 0 else None

    def _steps(self, measurements: Sequence[Measurements]) -> dict[Satellite, float]:
        old, self._carriers, steps = self._carriers, {}, {}
        for record in measurements:
            signal = find_signal(record["signal"])
            for each in record["satellites"]:
                if each["cn0_dbhz"] < _LEAST_DBHZ:
                    continue
                key, cycles = (signal.name, each["prn"], each["track"]), each["carrier_cycles"]
                self._carriers[key] = carrier = old.get(key) or _Carrier(cycles)
                carrier_hz = signal.of(each["prn"]).carrier_hz
                if key in old and (step := carrier.step(cycles, carrier_hz)) is not None:
                    steps[Satellite.of(signal.system, each["prn"])] = step
        return steps
