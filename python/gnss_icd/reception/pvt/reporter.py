# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns what the engine has solved into fixes and events."""

import enum
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gnss_icd.navigation.systems import Satellite, satellite_keys
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.decoding.system_models import SystemModels
from gnss_icd.reception.events import event
from gnss_icd.reception.pvt.diagnosis import Diagnosis
from gnss_icd.reception.pvt.fix_record import (
    UNPROTECTED,
    Calendar,
    Composition,
    Member,
    Solution,
    fix_record,
    sky_entry,
    solutions_in,
)
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX, Channel, Link
from gnss_icd.reception.pvt.model import Table
from gnss_icd.reception.pvt.plan import Plan
from gnss_icd.reception.pvt.selection import Reasons
from gnss_icd.reception.spoofing.monitor import SpoofingMonitor
from gnss_icd.records import Authentication, Event, Fix, Record, SkyEntry, Summary, of_type
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import satellite_text

_NOTABLE_PPM = 0.1
# By this time after the first fix, tracking has separated the oscillator's noise from the motion.
_STABILITY_AFTER_S = 20.0
# In the order of `Failure` in tables.h.
_FAILURES = (
    "",
    "only {count} of the {needed} satellites needed{why} are usable",
    "only {count} of the {needed} satellites needed{why} are usable and {mask:g} degrees above "
    "the horizon",
    "the ranges do not meet in one place",
    "the ranges meet far from the Earth's surface",
    "the satellites' geometry is too weak",
    "the ranges contradict each other",
    "the signals are weak and without a phase, and too few of them confirm each other",
)
_CONTRADICTIONS = 3, 6
_FAR_M, _MANY_FAR = 100.0, 3
_Composed = tuple[Composition, list[int], Calendar, list[Link]]
"""With the rows that give its clocks, and the links that it has."""
_MODES = "single", "dgnss", "float", "fixed", "ppp"
_BASE_USES = (
    "",
    "{}",
    "its ranges do not fit its position, which must be wrong by tens of metres or more",
    "it shares too few satellites with the rover",
)


class Use(enum.IntEnum):
    """As in tables.h."""

    USED = 0
    LOW = 1
    FAULTY = 2
    FROZEN = 3
    UNLINKED = 4


_USES = len(Use)


class BaseState(NamedTuple):
    station: int | None
    trouble: str
    """Why it has no recent epoch, if it has none."""


@dataclass
class Batch:
    """Epochs that were solved with one plan."""

    plan: Plan
    channels: Sequence[Channel]
    """By the engine's numbers."""
    mask_deg: float
    ts: Sequence[float]
    times: Sequence[GpsTime]
    starts: NDArray[np.int64]
    measurements: Table
    solutions: Table
    outcomes: Table
    time_is_rough: bool = False
    is_smoothed: bool = False
    doubt: str = ""
    """Why a solution without a satellite to spare is no fix."""
    base: BaseState | None = None
    host_time_s: float | None = None
    news: Sequence[Record] = ()
    """Of a log: the messages since the last batch, and what they have proved."""


class Reporter:
    def __init__(
        self,
        models: SystemModels,
        has_sky: bool,
        awaits_corrections: bool,
        monitor: SpoofingMonitor,
    ) -> None:
        self._monitor = monitor
        self.diagnosis = Diagnosis()
        self.last_fix: Fix | None = None
        self._models, self._has_sky = models, has_sky
        self._left_out: dict[Channel, str] = {}
        self._is_fixed = False
        self._fixes = 0
        self._stability_t, self._has_told_stability = math.inf, False
        self._plan: Plan | None = None
        self._compositions: dict[bytes, _Composed] = {}
        self._calendars: dict[str, Calendar] = {}
        self._members: dict[int, Member] = {}
        self._entries: dict[int, SkyEntry] = {}
        self._last_codes = b""
        self._base_cause: str | None = None
        self._first_lapse = "no corrections have come" if awaits_corrections else None
        self._is_precise: bool | None = None

    def records(self, batch: Batch, reasons: Reasons | None = None) -> list[Record]:
        """`reasons` are those for which tracking kept channels from the engine."""
        if batch.plan is not self._plan:
            self._plan, self._compositions, self._calendars = batch.plan, {}, {}
            model = batch.plan.model
            self._members = {n: Member.of(each, model) for n, each in model.links.items()}
            self._entries = {n: sky_entry(e) for n, e in model.links.items() if self._has_sky}
            self._last_codes = b""
        codes = batch.measurements["link"] * _USES + batch.outcomes["use"]
        clocks_m, sky = batch.outcomes["clock_m"], self._sky(batch)
        spans = itertools.pairwise(batch.starts.tolist())
        records: list[Record] = [*of_type(batch.news, Authentication)]
        for each in batch.news:
            self._monitor.add(batch.ts[0], each)
        far = [0, *(np.abs(batch.outcomes["residual_m"]) > _FAR_M).cumsum().tolist()]
        for t, time, solution, (first, end) in zip(
            batch.ts, batch.times, solutions_in(batch.solutions), spans, strict=True
        ):
            own = codes[first:end]
            failure = _failure_text(solution, batch)
            if (key := own.tobytes()) != self._last_codes or reasons:
                self._last_codes = key
                records += self._exclusions(t, batch, own, reasons or Reasons(), not failure)
            is_split = far[end] - far[first] >= _MANY_FAR or solution.failure in _CONTRADICTIONS
            if is_split and not batch.time_is_rough:
                self._compare_systems(t, time, batch, slice(first, end))
            if failure:
                self.diagnosis.note_failure(failure)
                records += self.lose_fix(t, failure)
                continue
            if key not in self._compositions:
                self._compositions[key] = self._compose(batch.plan, own)
            composition, rows, calendar, links = self._compositions[key]
            own_m = [clocks_m.item(first + row) for row in rows]
            seen = [*filter(None, sky[first:end])]
            fix = fix_record(t, time, solution, composition, own_m, calendar, seen)
            if batch.time_is_rough:
                fix = {**fix, **UNPROTECTED}
            if batch.is_smoothed:
                fix["smoothed"] = True
            if solution.mode:
                fix["mode"], fix["integers"] = _MODES[solution.mode], solution.integers
            lapse = batch.plan.selection.lapse or self._first_lapse
            if lapse and solution.base_use and not batch.time_is_rough:
                records += self._precise_events(t, solution.is_precisely_corrected, lapse)
            if batch.base and not batch.time_is_rough:
                records += self._with_base(fix, solution, batch.base)
            records += self._oscillator_events(fix)
            records += self._judge(fix, links, batch)
            self._is_fixed, self._fixes, self.last_fix = True, self._fixes + 1, fix
            records.append(fix)
        return records

    def lose_fix(self, t: float, reason: str) -> list[Record]:
        was_fixed, self._is_fixed = self._is_fixed, False
        lost = [event(t, "fix_lost", f"no fix: {reason}")] if was_fixed else []
        return [*lost, *self._monitor.events(t)]

    def _judge(self, fix: Fix, links: Sequence[Link], batch: Batch) -> list[Event]:
        """Adds to the fix what speaks for or against trusting it."""
        if batch.host_time_s is not None:
            fix["host_time_s"] = batch.host_time_s
        if (proved := batch.plan.selection.authenticated) is not None:
            doubted = {each.satellite for each in links if each.channel not in proved}
            fix["authenticated"] = sorted(map(str, {each.satellite for each in links} - doubted))
        self._monitor.add_fix(fix, links)
        events = self._monitor.events(fix["t"])
        if self._monitor.is_alarmed:
            fix["suspect"], fix["hpl_m"], fix["vpl_m"], fix["integrity"] = True, None, None, None
        return events

    def _compare_systems(self, t: float, time: GpsTime, batch: Batch, rows: slice) -> None:
        own, links = batch.measurements[rows], batch.plan.model.links
        pairs = zip(own["link"].tolist(), own["pseudorange_m"].tolist(), strict=True)
        self._monitor.compare_systems(t, time, [(links[n], m) for n, m in pairs if n in links])

    def summary(self) -> Summary:
        summary: Summary = {"type": "summary", "fixes": self._fixes}
        if not self._fixes:
            summary["diagnosis"] = self.diagnosis.text()
            if deviation := self.diagnosis.allan_deviation:
                summary["allan_deviation"] = deviation
        return summary

    def _compose(self, plan: Plan, codes: NDArray[np.int32]) -> _Composed:
        used = [(row, e // _USES) for row, e in enumerate(codes.tolist()) if not e % _USES]
        composition = Composition([self._members[link] for _, link in used])
        if (system := composition.clocks[0][0].system) not in self._calendars:
            self._calendars[system] = Calendar(self._models, system, plan.time)
        rows, links = (
            [used[n][0] for _, n in composition.clocks],
            [plan.model.links[n] for _, n in used],
        )
        return composition, rows, self._calendars[system], links

    def _sky(self, batch: Batch) -> list[SkyEntry | None]:
        """An entry for each measurement that has a direction."""
        if not self._has_sky:
            return []
        outcomes, entries, used = batch.outcomes, self._entries, int(Use.USED)
        columns = (
            batch.measurements["link"],
            batch.measurements["cn0_dbhz"],
            # Further digits say nothing, and would be most of the time that JSON takes.
            *(outcomes[name].round(4) for name in ("azimuth_deg", "elevation_deg", "residual_m")),
            outcomes["use"],
        )
        sky: list[SkyEntry | None] = []
        for link, cn0_dbhz, azimuth_deg, elevation_deg, residual_m, use in zip(
            *(each.tolist() for each in columns), strict=True
        ):
            if entry := entries[link].copy() if azimuth_deg >= 0 and link in entries else None:
                entry["azimuth_deg"], entry["elevation_deg"] = azimuth_deg, elevation_deg
                entry["cn0_dbhz"] = cn0_dbhz
                entry["residual_m"] = residual_m if use == used else None
            sky.append(entry)
        return sky

    def _exclusions(
        self, t: float, batch: Batch, codes: NDArray[np.int32], tracking: Reasons, is_fixed: bool
    ) -> Iterator[Event]:
        """A channel's reason is told once, and again only after the channel has been used."""
        selection, links = batch.plan.selection, batch.plan.model.links
        objections, unready, used = dict(tracking.objections), dict(tracking.unready), []
        for number, use in (divmod(each, _USES) for each in codes.tolist()):
            channel = batch.channels[number]
            if not use:
                used.append(number)
                self._left_out.pop(channel, None)
            elif channel in selection.unready:
                unready[channel] = selection.unready[channel]
            elif reason := selection.objections.get(channel) or _reason(use, batch.mask_deg):
                objections[channel] = reason
        if not self._fixes:
            usable = {links[e // _USES].satellite for e in codes.tolist() if e // _USES in links}
            self.diagnosis.note_ranges(len(usable), [*objections.values()])
        news = {e: reason for e, reason in unready.items() if self._left_out.get(e) != reason}
        if news and is_fixed:
            # A signal that is not ready is not worth an event while another serves its satellite.
            served = {links[each].satellite for each in used if each in links}
            objections |= {
                (signal, prn): reason
                for (signal, prn), reason in news.items()
                if Satellite.of(find_signal(signal).system, prn) not in served
            }
        for channel, reason in objections.items():
            if self._left_out.get(channel) != reason:
                self._left_out[channel] = reason
                yield exclusion_event(t, channel, reason)

    def _precise_events(self, t: float, is_precise: bool, lapse: str) -> list[Event]:
        if is_precise == self._is_precise:
            return []
        self._is_precise = is_precise
        if is_precise:
            return [event(t, "ppp", "precise corrections are in use")]
        return [event(t, "ppp_lost", f"the fixes are without precise corrections: {lapse}")]

    def _with_base(self, fix: Fix, solution: Solution, base: BaseState) -> list[Event]:
        """Adds to the fix, and tells when the base comes into use or goes out of it."""
        if not solution.base_use:
            fix["base_age_s"], fix["baseline_m"] = solution.base_age_s, solution.baseline_m
            fix["base_station"] = base.station
        cause = _BASE_USES[solution.base_use].format(base.trouble)
        if cause == self._base_cause:
            return []
        self._base_cause = cause
        if not cause:
            return [
                event(fix["t"], "base", f"the base is in use, {solution.baseline_m:.0f} m away")
            ]
        return [event(fix["t"], "base_lost", f"the fixes are without the base: {cause}")]

    def _oscillator_events(self, fix: Fix) -> list[Event]:
        t, events = fix["t"], []
        if not self._fixes and abs(ppm := 1e6 * (fix["clock_drift"] or 0)) > _NOTABLE_PPM:
            text = f"the oscillator is {abs(ppm):.2f} ppm {'fast' if ppm > 0 else 'slow'}"
            events.append(event(t, "oscillator", text, {"ppm": ppm}))
        fix["allan_deviation"] = deviation = self.diagnosis.allan_deviation
        self._stability_t = min(self._stability_t, t + _STABILITY_AFTER_S)
        if deviation and not self._has_told_stability and t >= self._stability_t:
            self._has_told_stability = True
            text = f"the oscillator's Allan deviation is {deviation:.1e} at 1 s"
            events.append(event(t, "oscillator_stability", text, {"allan_deviation": deviation}))
        return events


@functools.lru_cache
def _reason(use: int, mask_deg: float) -> str | None:
    return {
        int(Use.LOW): f"it is less than {mask_deg:g} degrees above the horizon",
        int(Use.FAULTY): "its range contradicts the others",
        int(Use.FROZEN): "it is not really tracked: its Doppler stands still, or it is noise",
    }.get(use)


def _failure_text(solution: Solution, batch: Batch) -> str:
    count, needed = solution.satellites, solution.needed
    if not solution.failure:
        return batch.doubt if count <= needed else ""
    why = " for two systems" if needed > ENOUGH_FOR_A_FIX + batch.time_is_rough else ""
    return _FAILURES[solution.failure].format(
        count=count, needed=needed, why=why, mask=batch.mask_deg
    )


def exclusion_event(t: float, channel: Channel, reason: str) -> Event:
    signal, prn = channel
    whose = satellite_keys(find_signal(signal).system, prn)
    text = f"{signal} {satellite_text(whose)} is left out: {reason}"
    return event(t, "exclusion", text, {"signal": signal, **whose})
