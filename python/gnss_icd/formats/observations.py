# SPDX-License-Identifier: GPL-3.0-or-later
"""Epochs of observations as RINEX and RTCM hold them, and how observables records become such."""

import collections
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from gnss_icd.formats.interpolation import Change, interpolate
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import EphemerisRecord, Fix, Observables, Observed, Record, is_a, of_type
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import is_unidentified
from gnss_icd.signals.description import Signal

# Epochs wait for a fix to set their clock, and then for an ephemeris to give their week.
_WAIT_FOR_FIX_S = 60.0
_WAIT_FOR_WEEK_S = 900.0
# More than half, so that a clock near the middle does not step to and fro.
_LARGEST_BIAS_MS = 0.6
# RTCM has no finer time than a millisecond. Over half of one, the Doppler carries the ranges.
_NEAR_S = 0.0005001


class Observation(NamedTuple):
    signal: Signal
    prn: int
    pseudorange_m: float
    phase_cycles: float | None
    doppler_hz: float | None
    cn0_dbhz: float | None
    slipped: bool = False
    half_cycle_resolved: bool = True
    channel: int | None = None

    @property
    def carrier_hz(self) -> float:
        return self.signal.on(self.channel).carrier_hz

    @property
    def satellite(self) -> Satellite:
        return Satellite.of(self.signal.system, self.prn)


class Marker(NamedTuple):
    """What a file says of its own station."""

    ecef_m: tuple[float, float, float]
    """Of the antenna."""
    number: int | None = None
    is_approximate: bool = False
    antenna: str = ""
    """Its type and radome, as RINEX has them."""


class ObservationEpoch(NamedTuple):
    time: GpsTime
    """On the receiver's clock."""
    observations: list[Observation]


class EpochBuilder:
    """Like most receivers, it steps its clock by whole milliseconds to stay near GPS time.

    Time, range and phase all take the step, so what was measured is unchanged. `aligned` epochs lie
    on whole intervals of that clock, and the others where tracking measured.
    """

    def __init__(self, aligned: bool = True) -> None:
        self._is_aligned = aligned
        self._last_t = -math.inf
        self._ranged: set[tuple[str, int]] = set()
        self.signals: list[Signal] = []
        self.position_m: Sequence[float] = (0.0, 0.0, 0.0)
        self._waiting: collections.deque[list[Observables]] = collections.deque()
        self._near: GpsTime | None = None
        self._step_ms: int | None = None
        self._whole_cycles: dict[tuple[str, int], int] = {}

    def add(self, records: Sequence[Record]) -> list[ObservationEpoch]:
        """Takes observables, fixes and ephemerides; those of one instant in one call."""
        epochs = []
        for t, group in itertools.groupby(records, lambda each: each.get("t")):
            instant = list(group)
            observables = of_type(instant, Observables)
            self.signals = self.signals or [find_signal(each["signal"]) for each in observables]
            if timed := [each for each in observables if each["tow"] is not None]:
                self._waiting.append(timed)
            for record in instant:
                self._note(record)
            waited_s = t - self._waiting[0][0]["t"] if self._waiting and t else 0
            if self._step_ms is None and self._near and waited_s > _WAIT_FOR_FIX_S:
                self._step_ms = 0
            if self._step_ms is not None:
                epochs += self.finish()
            elif waited_s > _WAIT_FOR_WEEK_S:
                self._waiting.popleft()
        return epochs

    def finish(self) -> list[ObservationEpoch]:
        epochs = []
        while self._near and self._waiting:
            epochs += self._epochs(self._waiting.popleft(), self._near)
        return [each for each in epochs if each.observations]

    def _note(self, record: Record) -> None:
        if is_a(record, EphemerisRecord):
            self._near = GpsTime(record["week"], record["t_oe"])
        elif is_a(record, Fix):
            self._near, self.position_m = GpsTime(record["week"], record["tow"]), record["ecef_m"]
            bias_ms = 1000 * record["clock_bias_s"]
            is_off = self._step_ms is None or abs(bias_ms - self._step_ms) > _LARGEST_BIAS_MS
            if is_off and not record.get("time_is_rough"):
                self._step_ms = round(bias_ms)

    def _epochs(self, observables: list[Observables], near: GpsTime) -> list[ObservationEpoch]:
        ranged = {
            (record["signal"], each["prn"]): each
            for record in observables
            for each in record["satellites"] or ()
            if each["pseudorange_m"] is not None and not is_unidentified(each)
        }
        self._whole_cycles = {
            key: cycles
            for key, cycles in self._whole_cycles.items()
            if key in ranged and not ranged[key]["slipped"]
        }
        epochs, tow = [], (observables[0]["tow"] or 0.0) - (self._step_ms or 0) / 1000
        for epoch_tow in self._epoch_tows(observables[0], tow):
            self._last_t = observables[0]["t"] + epoch_tow - tow
            observations = (self._observe(*each, epoch_tow - tow) for each in ranged.items())
            time = near.nearest(epoch_tow)
            time = GpsTime(time.week, 0) + round(time.tow, 3)
            epochs.append(ObservationEpoch(time, [*filter(None, observations)]))
        self._ranged = set(ranged)
        return epochs

    def _epoch_tows(self, observables: Observables, tow: float) -> list[float]:
        """Those since the last record. As the clock drifts, there may be none or two."""
        if not (self._is_aligned and (interval_s := observables.get("interval_s"))):
            return [round(tow, 3)]
        earliest = tow + max(
            self._last_t - observables["t"] + interval_s / 2, -interval_s - 3 * _NEAR_S
        )
        numbers = range(
            math.ceil(earliest / interval_s), math.floor((tow + _NEAR_S) / interval_s) + 1
        )
        return [round(number * interval_s, 3) for number in numbers]

    def _observe(self, key: tuple[str, int], each: Observed, seconds: float) -> Observation | None:
        """At these `seconds` after the record's own instant."""
        signal, channel = find_signal(key[0]), each.get("channel")
        carrier_hz = signal.on(channel).carrier_hz
        wavelength_m, step = SPEED_OF_LIGHT / carrier_hz, -(self._step_ms or 0) / 1000
        range_m, doppler_hz = each["pseudorange_m"], each["doppler_hz"]
        assert range_m is not None and doppler_hz is not None
        cycles = -seconds * doppler_hz
        change: Change | None = Change(cycles * wavelength_m, cycles, 0.0, 0.0)
        if abs(seconds) > _NEAR_S:
            change = interpolate(each, seconds)
        has_phase = change and each["phase_locked"] and each["lock_time_s"] >= change.span_s
        # A satellite that has only just come back may not have been there at the epoch.
        if not change or (change.span_s and not has_phase and key not in self._ranged):
            self._whole_cycles.pop(key, None)
            return None
        range_m = range_m + change.range_m + step * SPEED_OF_LIGHT
        phase, slipped = None, key not in self._whole_cycles
        if has_phase:
            phase = each["carrier_phase_cycles"] + change.phase_cycles + step * carrier_hz
            # An arc begins with its phase within a cycle of the range.
            phase += self._whole_cycles.setdefault(key, round(range_m / wavelength_m - phase))
        else:
            self._whole_cycles.pop(key, None)
        measured = range_m, phase, doppler_hz + change.doppler_hz, each["cn0_dbhz"]
        return Observation(signal, key[1], *measured, slipped, each["half_cycle_resolved"], channel)
