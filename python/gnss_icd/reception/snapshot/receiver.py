# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixes from a series of snapshots, each by itself. Only the search learns from those before."""

import collections
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.delays.group_delay import group_delay_s, tracked_code
from gnss_icd.navigation.geodesy import HEIGHTS_M, Place
from gnss_icd.navigation.prn_lists import Prns, share_prns
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.options import Settings, option
from gnss_icd.reception.acquisition.search_settings import SearchSettings
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.events import event
from gnss_icd.reception.frontend.conditioning import Conditioning
from gnss_icd.reception.frontend.sample_quality import PROBE
from gnss_icd.reception.pvt.links import Channel, NoSolutionError
from gnss_icd.reception.pvt.reporter import exclusion_event
from gnss_icd.reception.pvt.selection import objection
from gnss_icd.reception.pvt.settings import SolverSettings
from gnss_icd.reception.snapshot.baseband import BandSamples
from gnss_icd.reception.snapshot.captures import Capture
from gnss_icd.reception.snapshot.consensus import Prior
from gnss_icd.reception.snapshot.estimation import Estimate
from gnss_icd.reception.snapshot.geometry import Source
from gnss_icd.reception.snapshot.records import acquisitions_of, fix_of
from gnss_icd.reception.snapshot.search import SnapshotSearch
from gnss_icd.records import Record, Summary
from gnss_icd.signals.description import Signal

# A satellite climbs this far in ten minutes.
_MASK_MARGIN_DEG = 5.0
_LEAST_SATELLITES = 6


@dataclass(frozen=True, kw_only=True)
class SnapshotSettings(Settings):
    height_m: float | None = option(
        None, "Height", "the antenna's height above the ellipsoid, if known", span=HEIGHTS_M
    )
    height_sigma_m: float = option(
        10.0, "Height sigma", "how well the height is known", span=(0.01, 500)
    )
    smooth: bool = option(
        False, "Smooth the track", "smooth the track, forward and back", is_prominent=True
    )


@dataclass(frozen=True)
class _Learnt:
    place: Place
    offset_mps: float
    """Of the oscillator."""
    clock_error_s: float


class SnapshotReceiver:
    def __init__(self, assistance: Assistance, prns: Prns, options: Mapping[str, Any]) -> None:
        """`options` are those of the snapshots, the solver and the search."""
        self._assistance, self._settings = assistance, SnapshotSettings.of(options)
        self._solver, self._search = SolverSettings.of(options), SearchSettings.of(options)
        self._store, self._prns = NavigationStore(assistance), prns
        self._shares: dict[tuple[str, ...], Mapping[Signal, Sequence[int]]] = {}
        self._learnt: _Learnt | None = None
        self._first_start: GpsTime | None = None
        self._left_out: dict[Channel, str] = {}
        self._told: dict[Channel, str] = {}
        self._count = self._fixes = 0
        self._t, self._failure = 0.0, "there is no snapshot"

    def receive(self, capture: Capture, lists_signals: bool = False) -> list[Record]:
        """Events, and a fix for its first sample if there is one."""
        self._first_start = self._first_start or capture.start
        start_t, failure = capture.start - self._first_start, ""
        listed: list[Record] = []
        # Until a fix shows which signals are present, the costliest search backs off exponentially.
        tries_all = not self._learnt and (self._count + 1).bit_count() == 1
        for bands in capture.lengths:
            self._t = start_t + len(bands[0].samples) / bands[0].band.sample_rate
            atmosphere = self._store.atmosphere(self._solver, capture.start)
            search = SnapshotSearch(
                _conditioned(bands), self._search, self._solver.mask_deg, atmosphere, tries_all
            )
            signals = [signal for each in bands for signal in each.signals]
            try:
                estimate = self._locate(search, signals, capture.start)
            except NoSolutionError as error:
                failure, found = str(error), search.detections.items() if lists_signals else ()
                listed = [each.to_record(signal, start_t) for (signal, _), each in found]
                if search.is_hopeless:
                    break
                tries_all = False
                continue
            fix = fix_of(estimate, self._t, capture.start, self._store.models)
            place = Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"])
            self._learnt = _Learnt(
                place, SPEED_OF_LIGHT * (fix["clock_drift"] or 0.0), fix["clock_bias_s"]
            )
            self._fixes += 1
            listed = [*acquisitions_of(estimate, start_t)] if lists_signals else []
            if (height_m := self._settings.height_m) is not None and estimate.contradicts(
                self._prior(place)
            ):
                text = f"the signals rule out the height of {height_m:g} m"
                listed.append(event(self._t, "height_rejected", f"{text}, so it is not used"))
            return self._numbered([*listed, *self._exclusions(), fix])
        return [*listed, *self._exclusions(), *self._without_fix("snapshot_failed", failure)]

    def skip(self, damage: str) -> list[Record]:
        """For a snapshot that cannot be read."""
        return self._without_fix("snapshot_damaged", damage)

    def summary(self) -> Summary:
        summary: Summary = {"type": "summary", "fixes": self._fixes, "snapshots": self._count}
        if not self._fixes:
            summary["diagnosis"] = f"{self._failure[0].upper()}{self._failure[1:].rstrip('.')}."
        return summary

    def _without_fix(self, kind: str, cause: str) -> list[Record]:
        self._failure = cause
        return self._numbered([event(self._t, kind, f"snapshot {self._count} has no fix: {cause}")])

    def _numbered(self, records: list[Record]) -> list[Record]:
        self._count += 1
        return [{**each, "snapshot": self._count - 1} for each in records]

    def _exclusions(self) -> list[Record]:
        news = [each for each in self._left_out.items() if each not in self._told.items()]
        self._told = dict(self._left_out)
        return [exclusion_event(self._t, *each) for each in news]

    def _locate(
        self, search: SnapshotSearch, signals: Sequence[Signal], start: GpsTime
    ) -> Estimate:
        def near(
            place: Place, time: GpsTime, offset_mps: float | None = None, is_thorough: bool = True
        ) -> Estimate | None:
            prior, sources = self._prior(place), self._sources(search, signals, time, place)
            if (count := len({e.ephemeris.satellite for e in sources})) <= prior.unknowns:
                raise NoSolutionError(
                    f"only {count} of the {prior.unknowns + 1} satellites that a snapshot needs "
                    f"are in view with a usable ephemeris at {time}"
                )
            return search.near(sources, prior, time, offset_mps, is_thorough)

        learnt, given = self._learnt, self._assistance.place
        if learnt and (
            estimate := near(learnt.place, start + -learnt.clock_error_s, learnt.offset_mps)
        ):
            return estimate
        if (place := learnt.place if learnt else given) and (estimate := near(place, start)):
            return estimate
        # A tag may have moved far since its last fix, but a place that the user gave is trusted.
        if (learnt and search.detected) or not place:
            if not (sources := self._sources(search, signals, start, None)):
                raise NoSolutionError(f"no satellite has a usable ephemeris at {start}")
            for n, each in enumerate(search.places(sources, start)):
                if estimate := near(each, start, is_thorough=not n):
                    return estimate
        cause = _diagnosis(len(search.detected), place is not None)
        if len(search.detected) < _LEAST_SATELLITES <= len(self._left_out):
            reason, count = collections.Counter(self._left_out.values()).most_common(1)[0]
            cause += f"; {count} signals were not searched, each because {reason}"
        raise NoSolutionError(cause)

    def _prior(self, place: Place) -> Prior:
        if (height_m := self._settings.height_m) is None:
            return Prior(place)
        return Prior(Place(place.lat_deg, place.lon_deg, height_m), self._settings.height_sigma_m)

    def _sources(
        self, search: SnapshotSearch, signals: Sequence[Signal], time: GpsTime, place: Place | None
    ) -> list[Source]:
        """The sources in view from the place, highest first. Without a place, all of them."""
        if (names := tuple(each.name for each in signals)) not in self._shares:
            self._shares[names] = share_prns(signals, self._prns)
        settings, sources, self._left_out = self._solver, [], {}
        lowest = math.radians(settings.mask_deg - _MASK_MARGIN_DEG)
        for signal, prns in self._shares[names].items():
            for prn in prns:
                if not (ephemeris := self._assistance.ephemeris(signal, prn, time)):
                    continue
                elevation = math.pi / 2
                if place and ephemeris.is_orbit():
                    line = ephemeris.state(time).position_m - place.ecef_m
                    _, elevation = place.look_angles(line)
                own = signal.of(prn).on(ephemeris.frequency_channel)
                if elevation < lowest or own.channels or not search.holds(own):
                    continue
                if reason := objection(signal, ephemeris, time, self._store, settings):
                    self._left_out[signal.name, prn] = reason
                    continue
                delay_s = group_delay_s(tracked_code(signal), self._store.delays(ephemeris))
                sources.append((elevation, Source(own.searched, ephemeris, delay_s)))
        return [source for _, source in sorted(sources, key=lambda each: -each[0])]


def _conditioned(bands: Sequence[BandSamples]) -> list[BandSamples]:
    mended = [BandSamples(each.band, each.signals, each.samples.copy()) for each in bands]
    for each in mended:
        if len(each.samples) >= PROBE:
            Conditioning(each.band.sample_rate).process(each.samples, each.samples)
    return mended


def _diagnosis(detected: int, has_place: bool) -> str:
    if not detected:
        return (
            "no satellite was found; check the format, rate and centre, the antenna's power and "
            "view, and that --max-doppler covers the oscillator's offset"
        )
    if detected < _LEAST_SATELLITES:
        return f"only {detected} of the 6 satellites that a snapshot needs were found"
    if has_place:
        return (
            "the code phases fit no position; the time must be within ten minutes, and the place "
            "within about 70 km"
        )
    return (
        "the Dopplers and code phases fit no position; without a place, the time must be within a "
        "minute"
    )
