"""Epochs of observations as RINEX and RTCM hold them, and how observables records become such."""

import collections
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

# Epochs wait for a fix to set their clock, and then for an ephemeris to give their week.
_WAIT_FOR_FIX_S = 60.0
_WAIT_FOR_WEEK_S = 900.0
# More than half, so that a clock near the middle does not step to and fro.
_LARGEST_BIAS_MS = 0.6


@dataclass(frozen=True)
class Observation:
    signal: Signal
    prn: int
    pseudorange_m: float
    phase_cycles: float | None
    doppler_hz: float | None
    cn0_dbhz: float | None
    slipped: bool = False
    half_cycle_resolved: bool = True

    @property
    def satellite(self) -> Satellite:
        return Satellite.of(self.signal.system, self.prn)


@dataclass(frozen=True)
class ObservationEpoch:
    time: GpsTime
    """On the receiver's clock."""
    observations: list[Observation]


class EpochBuilder:
    """Like most receivers, it steps its clock by whole milliseconds to stay near GPS time.

    Time, range and phase all take the step, so what was measured is unchanged.
    """

    def __init__(self) -> None:
        self.signals: list[Signal] = []
        self.position_m = (0.0, 0.0, 0.0)
        self._waiting: collections.deque[list[Record]] = collections.deque()
        self._near: GpsTime | None = None
        self._step_ms: int | None = None
        self._whole_cycles: dict[tuple[str, int], int] = {}

    def add(self, records: Sequence[Record]) -> list[ObservationEpoch]:
        """Takes observables, fixes and ephemerides; those of one instant in one call."""
        epochs = []
        for t, group in itertools.groupby(records, lambda each: each.get("t")):
            instant = list(group)
            observables = [each for each in instant if each.get("type") == "observables"]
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
            epochs.append(self._epoch(self._waiting.popleft(), self._near))
        return [each for each in epochs if each.observations]

    def _note(self, record: Record) -> None:
        if record.get("type") == "ephemeris":
            self._near = GpsTime(record["week"], record["t_oe"])
        elif record.get("type") == "fix":
            self._near, self.position_m = GpsTime(record["week"], record["tow"]), record["ecef_m"]
            bias_ms = 1000 * record["clock_bias_s"]
            if self._step_ms is None or abs(bias_ms - self._step_ms) > _LARGEST_BIAS_MS:
                self._step_ms = round(bias_ms)

    def _epoch(self, observables: list[Record], near: GpsTime) -> ObservationEpoch:
        tow, step_ms = observables[0]["tow"], self._step_ms or 0
        # RTCM has no finer time than a millisecond, and the Doppler carries the ranges there.
        ahead_s = round(tow, 3) - tow
        whole_cycles, observations = {}, []
        for record in observables:
            signal = find_signal(record["signal"])
            wavelength_m = SPEED_OF_LIGHT / signal.carrier_hz
            for each in record["satellites"] or ():
                if each["pseudorange_m"] is None:
                    continue
                key, phase = (signal.name, each["prn"]), None
                shift = -step_ms * (signal.carrier_hz / 1000) - ahead_s * each["doppler_hz"]
                range_m = each["pseudorange_m"] + shift * wavelength_m
                slipped = each["slipped"] or key not in self._whole_cycles
                if each["phase_locked"]:
                    phase = each["carrier_phase_cycles"] + shift
                    # An arc begins with its phase within a cycle of the range.
                    start = round(range_m / wavelength_m - phase)
                    whole_cycles[key] = start if slipped else self._whole_cycles[key]
                    phase += whole_cycles[key]
                measured = range_m, phase, each["doppler_hz"], each["cn0_dbhz"]
                observations.append(
                    Observation(
                        signal, each["prn"], *measured, slipped, each["half_cycle_resolved"]
                    )
                )
        self._whole_cycles = whole_cycles
        time = near.nearest(round(tow, 3)) + -step_ms / 1000
        return ObservationEpoch(GpsTime(time.week, 0) + round(time.tow, 3), observations)
