# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples that an antenna would deliver in a scenario."""

import bisect
import collections
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd._kernels import PIECE, Emitter, Synthesizer
from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.band import Band, middle_of
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.signals.description import Signal
from gnss_icd.simulation.channel.broadcast import symbols_of
from gnss_icd.simulation.channel.surroundings import Paths
from gnss_icd.simulation.channel.truth import (
    RATE_STEPS_S,
    arrival_keys,
    signal_truth,
    true_values,
    truth_record,
)
from gnss_icd.simulation.channel.view import View
from gnss_icd.simulation.scenario.effects import FrontEnd, Interference, Tone
from gnss_icd.simulation.scenario.scenario import DEFAULT_CN0_DBHZ, Scenario
from gnss_icd.simulation.synthesis.emission import (
    FLOAT_NODES,
    NODES,
    Emission,
    cubic_through,
    weights_at,
)
from gnss_icd.simulation.synthesis.front_end import FrontEndModel
from gnss_icd.simulation.synthesis.interference import Interferer
from gnss_icd.simulation.synthesis.tone import ToneEmission

# Over this time a cubic follows the range of a fixed receiver to some micrometres.
_SEGMENT_S = 4.0
# Over this time it follows a vehicle to a fraction of a millimetre, and a fade is smooth enough.
_BUSY_SEGMENT_S = 0.1
# Each axis has this RMS with a full sky, which leaves five sigma below full scale.
_FULL_SKY_RMS = 0.2
_FULL_SKY_SATELLITES = 16


class Sky:
    def __init__(
        self,
        scenarios: Mapping[str, Scenario],
        prns: Mapping[Signal, Sequence[int]],
        band: Band,
        cn0_dbhz: float | None,
        seed: int,
    ) -> None:
        """The PRNs of a system that has no scenario are left out.

        `cn0_dbhz` is each signal's power before the band limit; None gives no noise.
        """
        self._scenarios = scenarios
        self._view = View(scenarios, prns, band)
        self._scenario, self._links = self._view.scenario, self._view.links
        self._effects, self._band = self._scenario.effects, band
        self._emissions: dict[Satellite, list[Emission]] = {}
        self._tones = [
            (each, ToneEmission(each.frequency, band, self._effects.oscillator))
            for each in self._effects.tone
            if abs(each.frequency - band.center_hz) < band.sample_rate / 2
        ]
        self._has_ramps = self._effects.has_ramps()
        self._edges = [self._whole_pieces(each) for each in self._effects.edges_s()]
        self._sample = 0
        self._truth_interval_s: Fraction | None = None
        self._truths: list[Values] = []

        self.cn0_dbhz = self._usual_dbhz = DEFAULT_CN0_DBHZ if cn0_dbhz is None else cn0_dbhz
        noise_to_signal = _noise_to_signal(band, cn0_dbhz)
        self._amplitude = _FULL_SKY_RMS * math.sqrt(2 / (self._peak_power() + noise_to_signal))
        noise_sigma = self._amplitude * math.sqrt(noise_to_signal / 2)
        if not isinstance(seed, int | np.integer) or not 0 <= seed < 1 << 64:
            raise InputError(f"the seed must be a whole number from 0 to 2^64 - 1, not {seed!r}")
        # The bands of one scenario must not have the same noise.
        band_number = round(max(signal.carrier_hz for signal in prns) - L1_HZ)
        self._synthesizer = Synthesizer(noise_sigma, (int(seed) + band_number) % (1 << 64))
        self._front_end = None
        if self._effects.front_end or self._effects.interference:
            self._front_end = self._new_front_end(middle_of(list(prns)), [seed, abs(band_number)])

    def visible_satellites(self) -> list[Satellite]:
        """At the start of the next segment."""
        time = GpsTime.from_seconds(self._scenario.start + self._seconds(self._sample))
        return self._view.advance(time)

    def render(self, out: NDArray[Any]) -> None:
        """Fills `out`, of any sample type. The samples do not depend on how calls divide them."""
        (self._front_end.render if self._front_end else self._synthesize)(out)

    def _new_front_end(self, signals_hz: float, seeds: list[int]) -> FrontEndModel:
        interferers = [
            Interferer(
                each,
                self._band,
                signals_hz,
                self._amplitude * self._gain(each.cn0),
                np.random.default_rng([*seeds, n + 1]),
            )
            for n, each in enumerate(self._effects.interference)
        ]
        settings = self._effects.front_end or FrontEnd()
        return FrontEndModel(self._synthesize, interferers, settings, self._band, signals_hz)

    def _synthesize(self, out: NDArray[Any]) -> None:
        done = 0
        while (done := done + self._synthesizer.render(out[done:])) < len(out):
            later = bisect.bisect_right(self._edges, self._sample)
            self._scenario.steer(float(self._seconds(self._sample)))
            is_busy = self._has_ramps or self._scenario.is_moving
            usual = self._whole_pieces(_BUSY_SEGMENT_S if is_busy else _SEGMENT_S)
            end = min([self._sample + usual, *self._edges[later : later + 1]])
            step_s = self._effects.oscillator.next_step_s(
                (self._sample + 1) / self._band.sample_rate
            )
            if step_s * self._band.sample_rate < end:
                end = self._whole_pieces(step_s)
            length = end - self._sample
            self._synthesizer.begin_segment(self._emitters(end), length, self._jitters_s(length))
            self._sample = end

    def _jitters_s(self, length: int) -> list[float]:
        """For each piece of the next segment, the oscillator's bias less the cubic through it."""
        oscillator, rate = self._effects.oscillator, self._band.sample_rate
        if oscillator.is_smooth:
            return []
        middles = np.arange(0, length, PIECE) + (PIECE - 1) / 2
        cubic = cubic_through(oscillator.random_bias_s, self._sample / rate, length / rate)
        bias_s = oscillator.random_bias_s((self._sample + middles) / rate)
        jitters_s: list[float] = (bias_s - np.polyval(cubic[::-1], middles / length)).tolist()
        return jitters_s

    def keep_truth(self, interval_s: float) -> None:
        self._truth_interval_s = Fraction(str(interval_s))

    def take_truth(self, until_s: float) -> list[Values]:
        taken = [each for each in self._truths if each["t"] <= until_s]
        del self._truths[: len(taken)]
        return taken

    def _whole_pieces(self, seconds: float) -> int:
        return PIECE * math.ceil(seconds * self._band.sample_rate / PIECE)

    def _seconds(self, samples: int) -> Fraction:
        return samples / Fraction(self._band.sample_rate)

    def _gain(self, cn0_dbhz: float) -> float:
        return math.pow(10, (cn0_dbhz - self._usual_dbhz) / 20)

    def _peak_power(self) -> float:
        interferers: list[Tone | Interference] = [
            *(each for each, _ in self._tones),
            *self._effects.interference,
        ]
        power = sum(self._gain(each.cn0) ** 2 for each in interferers)
        peaks: dict[Signal, list[float]] = collections.defaultdict(list)
        for satellite, signals in self._view.signals.items():
            for signal in signals:
                peaks[signal].append(self._effects.peak_power(*satellite, self._usual_dbhz))
        return power + sum(sum(sorted(own)[-_FULL_SKY_SATELLITES:]) for own in peaks.values())

    def _emitters(self, end: int) -> list[Emitter]:
        start_s, length_s = self._seconds(self._sample), self._seconds(end - self._sample)
        self._emissions = {
            satellite: self._emissions.get(satellite) or self._new_emissions(*satellite)
            for satellite in self.visible_satellites()
        }
        start, middle_s = self._scenario.start + start_s, float(start_s + length_s / 2)
        times = [GpsTime.from_seconds(start + node * length_s) for node in NODES]
        delays = {
            satellite: [self._links[satellite].delay(time) for time in times]
            for satellite in self._emissions
            if not self._effects.is_blocked(*satellite, middle_s)
        }

        def look_angles() -> Vector:
            angles = [[(e.azimuth, e.elevation) for e in own] for own in delays.values()]
            return np.transpose(angles)[:, None]

        nodes_s = float(start_s) + float(length_s) * FLOAT_NODES[None]
        found = self._view.surroundings.paths([*delays], nodes_s, look_angles)
        heard = {
            satellite: paths
            for satellite, paths in zip(delays, found, strict=True)
            if paths.is_direct[0] or paths.reflections
        }
        emitters: list[Emitter] = []
        for satellite, paths in heard.items():
            gain = self._gain(self._view.cn0_dbhz(satellite, middle_s, self.cn0_dbhz))
            for emission in self._emissions[satellite]:
                emitters += emission.emitters(start, length_s, delays[satellite], gain, paths)
        for tone, source in self._tones:
            if tone.is_on(middle_s):
                amplitude = self._amplitude * self._gain(tone.cn0)
                emitters.append(source.emitter(start_s, float(length_s), amplitude))
        self._note_truth(start_s, start_s + length_s, heard)
        return emitters

    def _note_truth(
        self, start_s: Fraction, end_s: Fraction, heard: Mapping[Satellite, Paths]
    ) -> None:
        """A time on the edge belongs to the earlier segment, so that the last one is not missed."""
        if not (interval_s := self._truth_interval_s):
            return
        first = math.floor(start_s / interval_s) + 1 if start_s else 0
        for t in (float(n * interval_s) for n in range(first, math.floor(end_s / interval_s) + 1)):
            time, satellites = GpsTime.from_seconds(self._scenario.start) + t, []
            weights = weights_at((t - start_s) / (end_s - start_s))
            for satellite, paths in heard.items():
                delays = [self._links[satellite].delay(time + step) for step in RATE_STEPS_S]
                cn0_dbhz = self._view.cn0_dbhz(satellite, t, self.cn0_dbhz, delays[1])
                arrival = arrival_keys(paths, 0, weights, cn0_dbhz)
                satellites += [
                    signal_truth(each.signal, satellite.prn, true_values(each.signal, *delays))
                    | arrival
                    for each in self._emissions[satellite]
                ]
            self._truths.append(truth_record(self._scenario, t, satellites))

    def _new_emissions(self, system: str, prn: int) -> list[Emission]:
        scenario = self._scenarios[system]
        return [
            Emission(signal, prn, self._band, symbols_of(scenario, signal, prn), self._amplitude)
            for signal in self._view.signals_of(Satellite(system, prn))
        ]


def _noise_to_signal(band: Band, cn0_dbhz: float | None) -> float:
    if cn0_dbhz is None:
        return 0.0
    # Taking the real part folds the noise of the negative frequencies onto the signal.
    noise_bandwidth_hz = band.sample_rate / 2 if band.real else band.sample_rate
    return noise_bandwidth_hz / math.pow(10, cn0_dbhz / 10)
