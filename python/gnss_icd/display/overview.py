# SPDX-License-Identifier: GPL-3.0-or-later
"""The state of a run as its records tell it, in bounded memory. Every display draws from this."""

import collections
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.description import MESSAGES
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.navigation.time.gps_time import WEEK_S
from gnss_icd.records import (
    CorrelationPeak,
    Correlations,
    EphemerisRecord,
    Event,
    Fix,
    Loops,
    Measurements,
    MessageRecord,
    Observables,
    Record,
    SkyEntry,
    Spectrum,
    Summary,
    time_of,
)
from gnss_icd.signals.channels import is_unidentified, tracked_prn
from gnss_icd.signals.description import SIGNALS

COLUMNS = ("Signal", "Satellite", "C/N0", "Doppler", "Elevation", "Messages", "Status")
SYSTEM_COLUMNS = ("System", "Tracked", "In lock", "In the fix", "Best C/N0")
COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#7b3294",
    "#8c6d31",
    "#1b1b7a",
    "#5a9216",
)

_MOST_POINTS = 2000
_MOST_EVENTS = 500
_LOOPS_S = 20.0


class History:
    """When it is full it keeps every second point, so it always spans the whole run."""

    def __init__(self) -> None:
        self.points: list[tuple[float, ...]] = []
        self._stride, self._seen = 1, 0

    def add(self, *point: float) -> None:
        if self._seen % self._stride == 0:
            self.points.append(point)
            if len(self.points) > _MOST_POINTS:
                self.points, self._stride = self.points[::2], 2 * self._stride
        self._seen += 1


@dataclass
class ChannelState:
    signal: str
    prn: int
    is_tracked: bool = False
    is_locked: bool = False
    cn0_dbhz: float = 0.0
    doppler_hz: float = 0.0
    good: int = 0
    bad: int = 0
    has_ephemeris: bool = False
    sight: SkyEntry | None = None
    """Its entry in the latest fix's sky."""
    reason: str = ""
    text: str = ""
    """The latest that it has broadcast."""
    cn0_history: History = field(default_factory=History)
    residual_history: History = field(default_factory=History)

    @property
    def satellite(self) -> Satellite:
        """A parser that stands alone names its message in place of the signal."""
        described = SIGNALS.get(self.signal) or MESSAGES[self.signal]
        return Satellite.of(described.system, self.prn)

    @property
    def is_used(self) -> bool:
        return self.is_tracked and self.sight is not None and self.sight["residual_m"] is not None

    @property
    def status(self) -> str:
        if self.is_used or not self.is_tracked:
            return "used" if self.is_used else "lost"
        if not self.is_locked:
            return "pulling in"
        if self.signal in SIGNALS and not SIGNALS[self.signal].is_for_ranging:
            return "sending corrections"
        return self.reason or ("ready" if self.has_ephemeris else "reading its ephemeris")

    def cells(self) -> tuple[str, ...]:
        elevation = f"{self.sight['elevation_deg']:.0f}°" if self.sight else ""
        messages = f"{self.good}" + (f" ({self.bad} bad)" if self.bad else "")
        measured = f"{self.cn0_dbhz:.1f}", f"{self.doppler_hz:+.0f}"
        return self.signal, str(self.satellite), *measured, elevation, messages, self.status


class Overview:
    def __init__(self) -> None:
        self.t = 0.0
        self.channels: dict[tuple[str, int], ChannelState] = {}
        self.fix: Fix | None = None
        self.first_fix_t: float | None = None
        self.fixes = History()
        """Rows of t, the position, and the seconds of GPS time."""
        self.modes: collections.Counter[str] = collections.Counter()
        self.spectra: dict[tuple[float, float], Spectrum] = {}
        """The latest of each input."""
        self.events: collections.deque[Event] = collections.deque(maxlen=_MOST_EVENTS)
        self.correlations: dict[str, Correlations] = {}
        self.loops: dict[str, collections.deque[Loops]] = {}
        """Each signal's records of the last seconds."""
        self.summary: Summary | None = None
        self.alarm: Event | None = None
        """While it stands."""
        self.last_alarm: Event | None = None

    def add(self, records: Sequence[Record]) -> None:
        for record in records:
            self.t = max(self.t, time_of(record) or 0.0)
            if handler := getattr(self, f"_on_{record.get('type')}", None):
                handler(record)

    def close(self) -> None:
        pass

    def tracked(self) -> list[ChannelState]:
        return [
            self.channels[key] for key in sorted(self.channels) if self.channels[key].is_tracked
        ]

    def by_system(self) -> dict[str, list[ChannelState]]:
        """The tracked channels, by the title of their system."""
        tracked = self.tracked()
        return {
            system.title: own
            for system in SYSTEMS.values()
            if (own := [each for each in tracked if each.satellite.system == system.name])
        }

    def system_rows(self) -> Iterator[tuple[str, ...]]:
        """They count satellites, however many signals each sends."""
        for title, own in self.by_system().items():
            kinds = own, [e for e in own if e.is_locked], [e for e in own if e.is_used]
            counts = (str(len({each.satellite for each in kind})) for kind in kinds)
            yield title, *counts, f"{max(each.cn0_dbhz for each in own):.1f}"

    def latest_events(self, count: int) -> list[Event]:
        """The newest first."""
        return [*itertools.islice(reversed(self.events), count)]

    def latest_spectra(self) -> list[Spectrum]:
        """One for each input, in order of frequency."""
        return [each for _, each in sorted(self.spectra.items())]

    def peaks(self) -> Iterator[tuple[str, Correlations, CorrelationPeak]]:
        """Each with the name of its satellite."""
        for signal, record in sorted(self.correlations.items()):
            for each in record["satellites"] or ():
                yield self.name_of(signal, each["prn"]), record, each

    def fix_facts(self) -> Iterator[tuple[str, str]]:
        if not (fix := self.fix):
            return
        east, north, up = np.diag(fix["covariance_enu_m2"])
        yield "Accuracy", f"{(east + north) ** 0.5:.2f} m horizontal, {up**0.5:.2f} m vertical, RMS"
        if fix["hpl_m"]:
            levels = f"{fix['hpl_m']:.0f} m horizontal, {fix['vpl_m']:.0f} m vertical"
            yield "Protection levels", levels
        if "base_age_s" in fix:
            yield "Base", f"{fix['baseline_m']:.3f} m away, {fix['base_age_s']:.1f} s old"
        yield "Satellites", self.systems_used()
        if "authenticated" in fix:
            yield "Authenticated", " ".join(fix["authenticated"]) or "none yet"
        yield "DOP", f"{fix['hdop']:.1f} horizontal, {fix['vdop']:.1f} vertical"
        if fix["clock_drift"] is not None:
            yield "Oscillator", f"{1e6 * fix['clock_drift']:+.3f} ppm"

    def colours(self) -> dict[str, str]:
        """For each signal that has been heard."""
        return dict(zip(sorted({name for name, _ in self.channels}), itertools.cycle(COLOURS)))

    def colour(self, signal: str) -> str:
        return self.colours()[signal]

    def local_m(self, ecef_m: Sequence[Sequence[float]] | None = None) -> Vector:
        """The fixes, or these points, as east, north and up from the fixes' mean."""
        fixes_m = np.array(self.fixes.points).reshape(-1, 5)[:, 1:4]
        if not len(fixes_m):
            return fixes_m
        mean_m = fixes_m.mean(axis=0)
        offsets_m = np.array(ecef_m or fixes_m) - mean_m
        return np.asarray(offsets_m @ Place.from_ecef(mean_m).east_north_up.T)

    def headline(self) -> str:
        return ("SUSPECT: " if self.alarm else "") + self._fix_text()

    def _fix_text(self) -> str:
        if not (fix := self.fix):
            return f"{self.t:.0f} s, no fix: {sum(e.is_locked for e in self.tracked())} in lock"
        return (
            f"{self.t:.0f} s, {fix['utc'][:19]}Z: {fix['lat_deg']:.7f}, {fix['lon_deg']:.7f}, "
            f"{fix['height_m']:.1f} m from {fix['satellites']} satellites"
            + f", {fix['mode']}"
            * (fix["mode"] != "single")
        )

    def systems_used(self) -> str:
        """In the latest fix, such as "9 GPS, 7 Galileo"."""
        prns = self.fix["prns"] if self.fix else {}
        return ", ".join(
            f"{len(prns[e.name])} {e.title}" for e in SYSTEMS.values() if e.name in prns
        )

    def name_of(self, signal: str, prn: int) -> str:
        """Of the satellite that tracking knows by this number."""
        return str(self.channels.get((signal, prn), ChannelState(signal, prn)).satellite)

    def _channel(self, signal: str, whose: Mapping[str, Any]) -> ChannelState:
        """One on a frequency channel keeps its row when it tells its PRN."""
        prn, key = whose["prn"], (signal, tracked_prn(whose))
        if key not in self.channels and "channel" not in whose:
            key = next((k for k, e in self.channels.items() if (k[0], e.prn) == key), key)
        if key not in self.channels:
            self.channels[key] = ChannelState(signal, prn)
        if not is_unidentified(whose):
            self.channels[key].prn = prn
        return self.channels[key]

    def _on_observables(self, record: Observables | Measurements) -> None:
        for channel in self.channels.values():
            channel.is_tracked &= channel.signal != record["signal"]
        for each in record["satellites"] or ():
            channel = self._channel(record["signal"], each)
            channel.is_tracked, channel.is_locked = True, each["phase_locked"]
            channel.cn0_dbhz, channel.doppler_hz = each["cn0_dbhz"], each["doppler_hz"] or 0.0
            channel.cn0_history.add(record["t"], each["cn0_dbhz"])

    _on_measurements = _on_observables

    def _on_message(self, record: MessageRecord) -> None:
        channel = self._channel(record.get("signal") or record["message"], record)
        channel.good += record["valid"]
        channel.bad += not record["valid"]
        page = record["fields"].get("subframe3") or record["fields"]
        channel.text = page.get("text", channel.text)

    def _on_ephemeris(self, record: EphemerisRecord) -> None:
        self._channel(record.get("signal") or record["message"], record).has_ephemeris = True

    def _on_fix(self, record: Fix) -> None:
        self.fix = record
        self.modes[record["mode"]] += 1
        self.first_fix_t = record["t"] if self.first_fix_t is None else self.first_fix_t
        self.fixes.add(record["t"], *record["ecef_m"], record["week"] * WEEK_S + record["tow"])
        for channel in self.channels.values():
            channel.sight = None
        for each in record["sky"]:
            channel = self._channel(each["signal"], each)
            channel.sight, channel.is_tracked, channel.is_locked = each, True, True
            if each["residual_m"] is not None:
                channel.residual_history.add(record["t"], each["residual_m"])
            channel.cn0_dbhz, channel.reason = (
                each["cn0_dbhz"],
                channel.reason * (not channel.is_used),
            )

    def _on_event(self, record: Event) -> None:
        self.events.append(record)
        if record["kind"] == "spoofing":
            self.alarm = self.last_alarm = record
        elif record["kind"] == "spoofing_ended":
            self.alarm = None
        elif record["kind"] == "exclusion":
            _, _, reason = record["text"].partition(": ")
            self._channel(record["signal"], record).reason = reason
        elif record["kind"] == "fix_lost":
            self.fix = None
            for channel in self.channels.values():
                channel.sight = None

    def _on_correlations(self, record: Correlations) -> None:
        self.correlations[record["signal"]] = record

    def _on_spectrum(self, record: Spectrum) -> None:
        self.spectra[record["center_hz"] or 0.0, record["sample_rate"]] = record

    def _on_loops(self, record: Loops) -> None:
        kept = self.loops.setdefault(record["signal"], collections.deque())
        kept.append(record)
        while record["t"] - kept[0]["t"] > _LOOPS_S:
            kept.popleft()

    def _on_summary(self, record: Summary) -> None:
        self.summary = record
