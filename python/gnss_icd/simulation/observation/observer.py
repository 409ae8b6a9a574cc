# SPDX-License-Identifier: GPL-3.0-or-later
"""One run of a setup as observations, orbits and truth, span by span."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.observations import Observation, ObservationEpoch
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import Record
from gnss_icd.signals.description import SIGNALS, Signal
from gnss_icd.simulation.channel import truth
from gnss_icd.simulation.channel.broadcast import records_between
from gnss_icd.simulation.channel.surroundings import Paths
from gnss_icd.simulation.channel.view import View
from gnss_icd.simulation.observation.geometry import Geometry
from gnss_icd.simulation.observation.tracking_errors import tracking_errors
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ
from gnss_icd.simulation.scenario.setup import Setup

MOST_EPOCHS = 10_000_000

# Over these a cubic follows an orbit, and a vehicle's delay in the air, to a millimetre.
_SPAN_S, _MOVING_SPAN_S = 30, 10
# Within this time every message gives its ionosphere and its time offsets.
_ALL_PAGES_S = 750
_MOST_AMBIGUITY_CYCLES = 1000
_MIDDLE = np.array([0.0, 1.0, 0.0])


@dataclass
class Span:
    epochs: list[ObservationEpoch] = field(default_factory=list)
    truths: list[Values] = field(default_factory=list)
    orbits: list[Iterator[Record]] = field(default_factory=list)
    """What each new data set's messages say. They are built and read only when asked for."""


class Observer:
    """An epoch lies at each `truth_interval_s` of the receiver's clock."""

    def __init__(self, signals: Sequence[Signal], setup: Setup) -> None:
        self.signals = [each for each in signals if each.is_for_ranging]
        self._scenarios, prns = setup.sky(signals)
        self._view = View(self._scenarios, {e: prns[e] for e in self.signals}, None)
        self.scenario = self._view.scenario
        self._step_s = Fraction(str(setup.truth_interval_s))
        self.count = math.floor(Fraction(f"{setup.length_s:.9f}") / self._step_s) + 1
        if self.count > MOST_EPOCHS:
            raise InputError(f"that makes {self.count} epochs, and the limit is {MOST_EPOCHS}")
        self.done = 0
        self._usual_dbhz = DEFAULT_CN0_DBHZ if setup.cn0_dbhz is None else setup.cn0_dbhz
        self._random = np.random.default_rng(setup.seed)
        self._has_noise = setup.cn0_dbhz is not None
        self._start = GpsTime.from_seconds(self.scenario.start)
        self._sent: dict[Satellite, Ephemeris | None] = {}
        self._read_in_full: set[tuple[str, str]] = set()
        self._arcs: dict[tuple[str, int], tuple[int, float, int]] = {}
        """By signal and PRN: the last epoch with a phase, its path, and its ambiguity."""

    def spans(self, with_epochs: bool = True, with_truths: bool = True) -> Iterator[Span]:
        edges_s = [*self.scenario.effects.edges_s(), math.inf]
        length_s = _MOVING_SPAN_S if self.scenario.is_moving else _SPAN_S
        while self.done < self.count:
            first_s = float(self.done * self._step_s)
            last_s = min(first_s + length_s, edges_s[bisect.bisect(edges_s, first_s)])
            end = min(max(math.ceil(last_s / self._step_s - 1e-9), self.done + 1), self.count)
            times_s = [float(n * self._step_s) for n in range(self.done, end)]
            # The nodes stay within the run, and so within its trajectory.
            last_s = min(last_s, max(times_s[-1], first_s + 0.05))
            yield self._span(times_s, last_s, with_epochs, with_truths)
            self.done = end

    def _span(
        self, times_s: list[float], last_s: float, with_epochs: bool, with_truths: bool
    ) -> Span:
        view, span = self._view, Span()
        satellites = view.advance(self._start + times_s[0])
        seconds = np.add.outer(times_s, truth.RATE_STEPS_S)
        geometry = Geometry(view, satellites, (times_s[0], last_s), seconds, self._usual_dbhz)
        found = view.surroundings.paths(satellites, seconds, lambda: geometry.angles)
        if with_epochs:
            span.epochs = [ObservationEpoch(self._start + t, []) for t in times_s]
        if with_truths:
            span.truths = [truth.truth_record(self.scenario, t, []) for t in times_s]
        for n, (satellite, paths) in enumerate(zip(satellites, found, strict=True)):
            span.orbits += self._new_orbits(satellite, times_s[0])
            delays, cn0_dbhz = geometry.delays(n), geometry.cn0_dbhz[:, 1, n]
            for signal in view.signals_of(satellite):
                values = np.array(truth.true_values(signal, *delays))
                if with_epochs:
                    self._observe(span.epochs, signal, satellite.prn, values, paths, cn0_dbhz)
                for k, record in enumerate(span.truths):
                    if arrival := truth.arrival_keys(paths, k, _MIDDLE, float(cn0_dbhz[k])):
                        keys = truth.signal_truth(signal, satellite.prn, values[:, k].tolist())
                        record["satellites"].append(keys | arrival)
        return span

    def _new_orbits(self, satellite: Satellite, t: float) -> Iterator[Iterator[Record]]:
        scenario, prn = self._scenarios[satellite.system], satellite.prn
        before = self._sent.get(satellite)
        self._sent[satellite] = scenario.constellation.data_set(prn, self._start + t)
        if self._sent[satellite] == before:
            return
        for message, signal in {e.message: e for e in self._view.signals_of(satellite)}.items():
            # A satellite's first data set may be near its end.
            reach_s = signal.cold_start_s[1]
            yield records_between(scenario, signal, prn, t - reach_s * (not before), t + reach_s)
            if (message, satellite.system) not in self._read_in_full:
                self._read_in_full.add((message, satellite.system))
                records = records_between(scenario, signal, prn, t, t + _ALL_PAGES_S)
                yield (each for each in records if each["type"] == "message")

    def _observe(
        self,
        epochs: list[ObservationEpoch],
        signal: Signal,
        prn: int,
        values: Vector,
        paths: Paths,
        cn0_dbhz: Vector,
    ) -> None:
        errors = tracking_errors(signal, paths, cn0_dbhz, self._random if self._has_noise else None)
        measured = np.vstack((values[1:4] + errors[:3], *errors[3:])).T.tolist()
        plain, key = SIGNALS[signal.name], (signal.name, prn)
        last, followed, ambiguity = self._arcs.get(key, (-2, 0.0, 0))
        for n, (epoch, row) in enumerate(zip(epochs, measured, strict=True), self.done):
            range_m, cycles, doppler_hz, cn0, ray = row
            if math.isnan(range_m):
                continue
            has_phase = not math.isnan(cycles)
            if slipped := has_phase and (n, ray) != (last + 1, followed):
                ambiguity = int(self._random.integers(_MOST_AMBIGUITY_CYCLES))
            last, followed = (n, ray) if has_phase else (last, followed)
            own = range_m, cycles + ambiguity if has_phase else None, doppler_hz, cn0, slipped
            epoch.observations.append(Observation(plain, prn, *own, True, signal.channel))
        self._arcs[key] = last, followed, ambiguity
