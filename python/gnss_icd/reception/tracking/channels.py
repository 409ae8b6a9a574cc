"""The tracking kernel in terms of signals and records."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd._kernels import ChannelSetup, LockChange, LockKind, Tracker
from gnss_icd.datatypes import Record
from gnss_icd.navigation.systems import satellite_keys
from gnss_icd.reception.events import event
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_LOCK_EVENTS = {
    LockKind.PHASE_LOCKED: ("lock_gained", "phase lock at {cn0_dbhz:.1f} dB-Hz"),
    LockKind.PHASE_UNLOCKED: ("phase_lock_lost", "phase lock lost at {cn0_dbhz:.1f} dB-Hz"),
    LockKind.OVERLAY_FOUND: ("overlay_found", "the overlay code is in step"),
    LockKind.SIDE_PEAK: ("side_peak", "moved from a side peak to the main one"),
    LockKind.SIGNAL_GONE: ("lock_lost", "lost: the signal is gone, or samples were dropped"),
    LockKind.CANNOT_LOCK: (
        "lock_lost",
        "lost: no phase lock at {cn0_dbhz:.1f} dB-Hz; the signal is too weak or the clock unsteady",
    ),
    LockKind.CROSS_CORRELATION: (
        "lock_lost",
        "dropped: it was the cross-correlation of PRN {source_prn}, not a satellite",
    ),
}

_MEASURED = (
    "track", "period", "period_fraction", "carrier_cycles", "doppler_hz", "cn0_dbhz",
    "phase_locked", "lock_time_s", "half_cycle_resolved", "fade_age_s",
)  # fmt: skip


class Channels:
    """All those of one band. Where a method takes a signal, None stands for the first."""

    def __init__(self, signals: Signal | Sequence[Signal], band: Band, threads: int = 1) -> None:
        self._signals = [signals] if isinstance(signals, Signal) else signals
        self._band = band
        self._tracker = Tracker(band.sample_rate, threads)
        self.sample = 0
        """The index of the next sample."""

    @property
    def t(self) -> float:
        return self.sample / self._band.sample_rate

    def start(self, handover: Mapping[str, Any], signal: Signal | None = None) -> None:
        """From an acquisition record whose delay is counted from the next sample."""
        signal = signal or self._signals[0]
        prn = signal.check_prn(handover["prn"])
        tracked = signal.components[0]
        pattern = signal.symbol_pattern(tracked, prn)
        self._tracker.start(
            ChannelSetup(
                signal=signal.number,
                prn=prn,
                replicas=self._band.replicas(signal, prn),
                pattern=pattern,
                data_phase_rad=math.radians(signal.data.phase_deg - tracked.phase_deg),
                carrier_hz=signal.carrier_hz,
                offset_hz=self._band.offset_hz(signal),
                period=handover.get("period", 0),
                delay_s=handover["code_delay_s"],
                doppler_hz=handover["doppler_hz"],
                cn0_dbhz=handover["cn0_dbhz"],
            )
        )

    def shed(self, signal: Signal, measured: Record) -> Record:
        """Stops the channel of this measurement, and returns the event that says so."""
        self._tracker.stop(signal.number, measured["prn"])
        text = "given up, since the processor cannot keep up with the radio"
        keys = {key: measured[key] for key in ("doppler_hz", "cn0_dbhz")}
        return _event(self.t, "channel_shed", signal, measured["prn"], text, keys)

    def process(self, samples: NDArray[Any]) -> NDArray[Any]:
        """Takes any of the sample types."""
        self.sample += len(samples)
        return self._tracker.process(samples)

    def tick(self, t: float, signal: Signal) -> NDArray[Any]:
        """The stream record that says how far the input has got."""
        tick = np.zeros(1, _kernels.RECORD)
        tick["version"], tick["signal"] = _kernels.RECORD_VERSION, signal.number
        tick["sample"], tick["t"] = self.sample, t
        return tick

    def take_events(self) -> list[Record]:
        return [self._lock_event(change) for change in self._tracker.take_lock_changes()]

    def measure(self, t: float | None = None, signal: Signal | None = None) -> Record:
        """At the next sample, or at a time `t` within a sample of it that other inputs share."""
        t, signal = self.t if t is None else t, signal or self._signals[0]
        number = signal.number
        satellites = [
            satellite_keys(signal.system, measurement.prn)
            | {name: getattr(measurement, name) for name in _MEASURED}
            for measurement in self._tracker.measure()
            if measurement.signal == number
        ]
        for each in satellites:
            each["period_fraction"] += (t - self.t) / float(signal.period_s)
            each["carrier_cycles"] += (t - self.t) * each["doppler_hz"]
        return {
            "type": "measurements",
            "t": t,
            "signal": signal.name,
            "satellites": satellites,
        }

    def _lock_event(self, change: LockChange) -> Record:
        kind, text = _LOCK_EVENTS[change.kind]
        text = text.format(cn0_dbhz=change.cn0_dbhz, source_prn=change.source_prn)
        signal = next(each for each in self._signals if each.number == change.signal)
        keys: Record = {"doppler_hz": change.doppler_hz, "cn0_dbhz": change.cn0_dbhz}
        if change.source_prn:
            keys["cross_correlation_of"] = change.source_prn
        return _event(change.sample / self._band.sample_rate, kind, signal, change.prn, text, keys)


def _event(t: float, kind: str, signal: Signal, prn: int, text: str, keys: Record) -> Record:
    whose = {"signal": signal.name} | satellite_keys(signal.system, prn)
    return event(t, kind, f"{signal.name} PRN {prn}: {text}", **whose, **keys)
