"""The tracking kernel in terms of signals and records."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd import _kernels
from gnss_icd._kernels import ChannelSetup, LockChange, LockKind, Tracker
from gnss_icd.datatypes import Record, Samples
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
    def __init__(self, signal: Signal, band: Band) -> None:
        self._signal = signal
        self._band = band
        self._tracker = Tracker(band.sample_rate, float(signal.period_s))
        self.sample = 0
        """The index of the next sample."""

    @property
    def t(self) -> float:
        return self.sample / self._band.sample_rate

    def start(self, handover: Mapping[str, Any]) -> None:
        """From an acquisition record whose delay is counted from the next sample."""
        signal = self._signal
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

    def process(self, samples: Samples) -> NDArray[Any]:
        self.sample += len(samples)
        return self._tracker.process(samples)

    def tick(self, t: float) -> NDArray[Any]:
        """The stream record that says how far the input has got."""
        tick = np.zeros(1, _kernels.RECORD)
        tick["version"], tick["signal"] = _kernels.RECORD_VERSION, self._signal.number
        tick["sample"], tick["t"] = self.sample, t
        return tick

    def take_events(self) -> list[Record]:
        return [self._event(change) for change in self._tracker.take_lock_changes()]

    def measure(self, t: float | None = None) -> Record:
        """At the next sample, or at a time `t` within a sample of it that other inputs share."""
        t = self.t if t is None else t
        satellites = [
            satellite_keys(self._signal.system, measurement.prn)
            | {name: getattr(measurement, name) for name in _MEASURED}
            for measurement in self._tracker.measure()
        ]
        for each in satellites:
            each["period_fraction"] += (t - self.t) / float(self._signal.period_s)
            each["carrier_cycles"] += (t - self.t) * each["doppler_hz"]
        return {
            "type": "measurements",
            "t": t,
            "signal": self._signal.name,
            "satellites": satellites,
        }

    def _event(self, change: LockChange) -> Record:
        kind, text = _LOCK_EVENTS[change.kind]
        text = text.format(cn0_dbhz=change.cn0_dbhz, source_prn=change.source_prn)
        return event(
            change.sample / self._band.sample_rate,
            kind,
            f"{self._signal.name} PRN {change.prn}: {text}",
            signal=self._signal.name,
            **satellite_keys(self._signal.system, change.prn),
            doppler_hz=change.doppler_hz,
            cn0_dbhz=change.cn0_dbhz,
            **({"cross_correlation_of": change.source_prn} if change.source_prn else {}),
        )
