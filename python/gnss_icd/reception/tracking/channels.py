# SPDX-License-Identifier: GPL-3.0-or-later
"""The tracking kernel in terms of signals and records."""

import functools
import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd._kernels import ChannelSetup, LockChange, LockKind, Tracker
from gnss_icd.formats.outputs.loop_dump import loops_record
from gnss_icd.navigation.systems import Satellite, satellite_keys
from gnss_icd.reception.events import event
from gnss_icd.reception.tracking.decimation import Decimation
from gnss_icd.reception.tracking.settings import TrackingSettings
from gnss_icd.reception.tracking.stability import Direction
from gnss_icd.records import (
    AcquisitionRecord,
    Event,
    EventDetails,
    Fix,
    Loops,
    Measured,
    Measurements,
)
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import satellite_text, tracked_prn
from gnss_icd.signals.description import Signal

_LOCK_EVENTS = {
    LockKind.PHASE_LOCKED: ("lock_gained", "phase lock at {cn0_dbhz:.1f} dB-Hz"),
    LockKind.PHASE_UNLOCKED: ("phase_lock_lost", "phase lock lost at {cn0_dbhz:.1f} dB-Hz"),
    LockKind.OVERLAY_FOUND: ("overlay_found", "the overlay code is in step"),
    LockKind.SIDE_PEAK: ("side_peak", "moved from a side peak to the main one"),
    LockKind.SIGNAL_GONE: ("lock_lost", "lost: the signal is gone, or samples were dropped"),
    LockKind.COASTING: ("lock_lost", "lost: the signal is gone; its channel coasts on the others"),
    LockKind.COASTING_ENDED: ("coasting_ended", "the signal has not come back to its channel"),
    LockKind.CANNOT_LOCK: (
        "lock_lost",
        "lost: no phase lock at {cn0_dbhz:.1f} dB-Hz; the signal is too weak or the clock unsteady",
    ),
    LockKind.CROSS_CORRELATION: (
        "lock_lost",
        "dropped: it was the cross-correlation of PRN {source_prn}, not a satellite",
    ),
}

_LEAST_SPEED_MPS = 0.3
# A car at a traffic light will move again.
_LONGEST_STOP_S = 120.0


class Channels:
    """The tracking channels of one band. A signal of None stands for the first signal."""

    def __init__(
        self,
        signals: Signal | Sequence[Signal],
        band: Band,
        threads: int = 1,
        settings: TrackingSettings | None = None,
    ) -> None:
        self._signals = [signals] if isinstance(signals, Signal) else signals
        self._band = band
        settings = settings or TrackingSettings()
        loops = settings.for_kernel(self._signals, band)
        has_usual_taps = not loops.spacing_chips and settings.discriminator != "double-delta"
        self._decimation = Decimation(self._signals, band, has_usual_taps)
        self.tracked_band = self._decimation.band
        self._tracker = Tracker(self.tracked_band.sample_rate, threads, loops, settings.interval_s)
        self.directions: dict[Satellite, Direction] = {}
        """East, north and up, as the fixes have given them."""
        self._speeds: list[tuple[float, float]] = []
        self.tracked_samples: NDArray[Any] = np.empty(0)
        """The last that were processed, in the `tracked_band`."""
        self.sample = 0
        """The index of the next sample."""

    @property
    def t(self) -> float:
        return self.sample / self._band.sample_rate

    def start(self, handover: AcquisitionRecord, signal: Signal | None = None) -> None:
        """From an acquisition record whose delay is counted from the next sample."""
        signal = (signal or self._signals[0]).of(handover["prn"])
        prn = signal.check_prn(handover["prn"])
        tracked = signal.components[0]
        pattern = signal.symbol_pattern(tracked, prn)
        self._tracker.start(
            ChannelSetup(
                signal=signal.number,
                prn=prn,
                replicas=self.tracked_band.replicas(signal, prn),
                pattern=pattern,
                data_phase_rad=math.radians(signal.data.phase_deg - tracked.phase_deg),
                carrier_hz=signal.carrier_hz,
                offset_hz=self.tracked_band.offset_hz(signal),
                period=handover.get("period", 0),
                delay_s=handover["code_delay_s"] + self._decimation.lag_s,
                doppler_hz=handover["doppler_hz"],
                cn0_dbhz=handover["cn0_dbhz"],
            )
        )

    def note_fix(self, fix: Fix) -> None:
        """Vector tracking shares the motion among the satellites whose direction it gives."""
        speed_mps = math.hypot(*fix.get("velocity_ecef_mps") or ())
        is_moving = speed_mps > _LEAST_SPEED_MPS + 3 * (fix.get("velocity_sigma_mps") or 0)
        # The fastest that it has lately moved leads the list.
        speeds = [(t, e) for t, e in self._speeds if self.t - t < _LONGEST_STOP_S]
        if is_moving:
            speeds = [*((t, e) for t, e in speeds if e > round(speed_mps) + 1), (self.t, speed_mps)]
        self._speeds = speeds
        self._tracker.set_speed(speeds[0][1] if speeds else 0.0)
        for each in fix.get("sky") or ():
            azimuth, elevation = map(math.radians, (each["azimuth_deg"], each["elevation_deg"]))
            level, system = math.cos(elevation), find_signal(each["signal"]).system
            direction = level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)
            self.directions[Satellite.of(system, tracked_prn(each))] = direction
            for signal in self._signals:
                if signal.system == system:
                    self._tracker.set_direction(signal.number, tracked_prn(each), direction)

    def keep_loop_states(self, keeps: bool) -> None:
        self._tracker.keep_loop_states(keeps)

    def take_loop_states(self, t: float) -> list[Loops]:
        """A record for each signal, with an array for each value."""
        states = self._tracker.take_loop_states()
        return [
            loops_record(t, signal.name, own)
            for signal in self._signals
            if len(own := states[states["signal"] == signal.number])
        ]

    def shed(self, signal: Signal, measured: Measured) -> Event:
        """Stops the channel of this measurement, and returns the event that says so."""
        self._tracker.stop(signal.number, measured["prn"])
        text = "given up, since the processor cannot keep up with the radio"
        keys: EventDetails = {
            "doppler_hz": measured["doppler_hz"],
            "cn0_dbhz": measured["cn0_dbhz"],
        }
        return _event(self.t, "channel_shed", signal, measured["prn"], text, keys)

    def process(self, samples: NDArray[Any]) -> NDArray[Any]:
        """Takes any of the sample types."""
        self.sample += len(samples)
        self.tracked_samples = self._decimation.process(samples)
        return self._decimation.redated(self._tracker.process(self.tracked_samples))

    def lag_s(self, t: float) -> float:
        """From the next sample of the `tracked_band` to a time within a sample of the input's."""
        return self._decimation.lag_s + t - self.t

    def tick(self, t: float, signal: Signal) -> NDArray[Any]:
        """The stream record that says how far the input has got."""
        tick = np.zeros(1, _kernels.RECORD)
        tick["version"], tick["signal"] = _kernels.RECORD_VERSION, signal.number
        tick["sample"], tick["t"] = self.sample, t
        return tick

    def take_breaks(self) -> list[float]:
        """The earliest time of each break in the samples that has been found since."""
        return self._tracker.take_breaks()

    def take_events(self) -> list[Event]:
        return [self._lock_event(change) for change in self._tracker.take_lock_changes()]

    def measure(
        self, t: float | None = None, signal: Signal | None = None, with_history: bool = False
    ) -> Measurements:
        """At the next sample, or at a time `t` within a sample of it that other inputs share."""
        t, signal = self.t if t is None else t, signal or self._signals[0]
        satellites = []
        for values in self._tracker.measure(signal.number, t, signal.float_period_s, with_history):
            keys, satellite = _names(signal.system, values["prn"])
            satellites.append(each := cast(Measured, keys | values))
            if with_history and (direction := self.directions.get(satellite)):
                each["direction"] = list(direction)
        return {
            "type": "measurements",
            "t": t,
            "signal": signal.name,
            "satellites": satellites,
        }

    def _lock_event(self, change: LockChange) -> Event:
        kind, text = _LOCK_EVENTS[change.kind]
        text = text.format(cn0_dbhz=change.cn0_dbhz, source_prn=change.source_prn)
        signal = next(each for each in self._signals if each.number == change.signal)
        keys: EventDetails = {"doppler_hz": change.doppler_hz, "cn0_dbhz": change.cn0_dbhz}
        if change.kind == LockKind.COASTING:
            keys["coasting"] = True
        if change.source_prn:
            keys["cross_correlation_of"] = change.source_prn
        t = self._decimation.known_at(change.sample) / self._band.sample_rate
        return _event(t, kind, signal, change.prn, text, keys)


@functools.cache
def _names(system: str, prn: int) -> tuple[dict[str, Any], Satellite]:
    return {**satellite_keys(system, prn)}, Satellite.of(system, prn)


def _event(t: float, kind: str, signal: Signal, prn: int, text: str, keys: EventDetails) -> Event:
    details: EventDetails = {"signal": signal.name, **satellite_keys(signal.system, prn), **keys}
    return event(t, kind, f"{signal.name} {satellite_text(details)}: {text}", details)
