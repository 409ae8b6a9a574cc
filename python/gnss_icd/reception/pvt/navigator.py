# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns each epoch of observables into a fix."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from gnss_icd.formats.receiver_state import ReceiverState
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.systems import Satellite, satellite_keys
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.events import event
from gnss_icd.reception.pvt.coarse_time import solve_for_time
from gnss_icd.reception.pvt.cutovers import CutoverBlender
from gnss_icd.reception.pvt.diagnosis import Diagnosis
from gnss_icd.reception.pvt.epoch import Epoch
from gnss_icd.reception.pvt.epoch_time import EpochTime
from gnss_icd.reception.pvt.fix_record import UNPROTECTED, fix_record, protection_keys
from gnss_icd.reception.pvt.input_watch import InputWatch
from gnss_icd.reception.pvt.integrity.exclusion import FaultMonitor
from gnss_icd.reception.pvt.kalman import KalmanFilter
from gnss_icd.reception.pvt.ranges import NoSolutionError
from gnss_icd.reception.pvt.selection import Channel, Selection, select_ranges
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.reception.pvt.solver import Solution
from gnss_icd.reception.pvt.velocity import find_motion
from gnss_icd.records import Event, Fix, Observables, Record, Summary
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.channels import satellite_text

_NOTABLE_PPM = 0.1
# By this time after the first fix, tracking has separated the oscillator's noise from the motion.
_STABILITY_AFTER_S = 20.0


class Navigator:
    def __init__(self, settings: PvtSettings, assistance: Assistance) -> None:
        self._settings = settings
        self.store = NavigationStore(assistance)
        self._monitor = FaultMonitor(settings.mask_deg)
        self._cutovers = CutoverBlender()
        self._filter = self._new_filter()
        self._left_out: dict[Channel, str] = {}
        self._is_fixed = False
        self._inputs = InputWatch()
        self._stability_t, self._has_told_stability = math.inf, False
        self._fixes = 0
        self._last_fix: Fix | None = None
        self._place: Place | None = None
        self._diagnosis = Diagnosis()
        self._time = EpochTime(assistance, self.store, self._select)

    def change(self, **settings: Any) -> None:
        self._settings = dataclasses.replace(self._settings, **settings)
        self._monitor.mask_deg = self._settings.mask_deg

    def solve_epoch(self, observables: Sequence[Observables]) -> list[Record]:
        """From the observables records of one instant, returns events and at most one fix."""
        return [*self._inputs.events(observables), *self._solve(observables)]

    def _solve(self, observables: Sequence[Observables]) -> list[Record]:
        t, has_week = observables[-1]["t"], bool(observables[-1].get("week"))
        self._diagnosis.note_observables(observables)
        if not (dated := self._time.date(observables)):
            return self._lose_fix(t, "too few code phases agree, and no message has given the time")
        state, time, selection, rough_place = dated
        usable = len({each.satellite for each in selection.ranges})
        self._diagnosis.note_ranges(usable, list(selection.objections.values()))
        ranges = self._cutovers.fade(selection.ranges, time)
        epoch = Epoch(ranges, time, self.store.atmosphere(self._settings, time, selection.grid))
        try:
            if rough_place:
                solution, faulty = solve_for_time(epoch, rough_place, self._settings.mask_deg)
            else:
                solution, faulty = self._monitor.solve(epoch, t)
            if solution.redundancy < 1 and not has_week and self.store.broadcast_week is None:
                raise NoSolutionError("4 satellites cannot show that the given orbits fit")
        except NoSolutionError as error:
            self._diagnosis.note_failure(str(error))
            return [
                *self._exclusion_events(t, selection.objections),
                *self._lose_fix(t, str(error)),
            ]
        is_unplaced, self._place = not self._place, solution.place
        if is_unplaced and self.store.is_augmented:
            return self._solve(observables)  # The place decides whose corrections apply.
        self._time.note_fix(state, solution.place)
        reasons = reasons_for_exclusion(selection, solution, faulty, self._settings)
        events, is_first = self._exclusion_events(t, reasons), not self._fixes
        fix = self._fix(t, solution)
        if is_first and abs(ppm := 1e6 * (fix["clock_drift"] or 0)) > _NOTABLE_PPM:
            text = f"the oscillator is {abs(ppm):.2f} ppm {'fast' if ppm > 0 else 'slow'}"
            events.append(event(t, "oscillator", text, {"ppm": ppm}))
        fix["allan_deviation"] = deviation = self._diagnosis.allan_deviation
        self._stability_t = min(self._stability_t, t + _STABILITY_AFTER_S)
        if deviation and not self._has_told_stability and t >= self._stability_t:
            self._has_told_stability = True
            text = f"the oscillator's Allan deviation is {deviation:.1e} at 1 s"
            events.append(event(t, "oscillator_stability", text, {"allan_deviation": deviation}))
        return [*events, fix]

    def _select(self, observables: Sequence[Observables], time: GpsTime) -> Selection:
        return select_ranges(observables, time, self._place, self.store, self._settings)

    def _lose_fix(self, t: float, reason: str) -> list[Record]:
        was_fixed, self._is_fixed = self._is_fixed, False
        return [event(t, "fix_lost", f"no fix: {reason}")] if was_fixed else []

    def summary(self) -> Summary:
        summary: Summary = {"type": "summary", "fixes": self._fixes}
        if not self._fixes:
            summary["diagnosis"] = self._diagnosis.text()
            if deviation := self._diagnosis.allan_deviation:
                summary["allan_deviation"] = deviation
        return summary

    def state(self) -> ReceiverState | None:
        """As of the last fix."""
        if (fix := self._last_fix) is None:
            return None
        place = Place(fix["lat_deg"], fix["lon_deg"], fix["height_m"])
        return self.store.state(GpsTime(fix["week"], fix["tow"]), place, fix["clock_drift"] or 0)

    def _new_filter(self) -> KalmanFilter | None:
        solver = self._settings.solver
        return KalmanFilter(solver == "static") if solver != "least-squares" else None

    def _fix(self, t: float, solution: Solution) -> Fix:
        estimate, motion, is_rough = solution, find_motion(solution), solution.epoch.time_is_rough
        if is_rough:
            self._filter = self._new_filter()
        elif self._filter:
            estimate, motion = self._filter.update(t, solution, motion)
        fix = fix_record(t, estimate, motion, self.store.models)
        fix = {
            **fix,
            **(UNPROTECTED if is_rough else protection_keys(solution, fix, self.store.models)),
        }
        self._is_fixed, self._fixes, self._last_fix = True, self._fixes + 1, fix
        return fix

    def _exclusion_events(self, t: float, reasons: dict[Channel, str]) -> list[Event]:
        news = [each for each in reasons.items() if each not in self._left_out.items()]
        self._left_out = reasons
        return [exclusion_event(t, *each) for each in news]


def reasons_for_exclusion(
    selection: Selection, solution: Solution, faulty: set[Satellite], settings: PvtSettings
) -> dict[Channel, str]:
    """A signal that is not ready is not worth an event while another serves its satellite."""
    served = {each.satellite for each in solution.used}
    reasons = selection.objections | {
        (signal, prn): reason
        for (signal, prn), reason in selection.unready.items()
        if Satellite.of(find_signal(signal).system, prn) not in served
    }
    too_low = f"it is less than {settings.mask_deg:g} degrees above the horizon"
    for n, each in enumerate(selection.ranges):
        if n not in solution.rows:
            reason = "its range contradicts the others" if each.satellite in faulty else too_low
            reasons[each.signal, each.ephemeris.prn] = reason
    return reasons


def exclusion_event(t: float, channel: Channel, reason: str) -> Event:
    signal, prn = channel
    whose = satellite_keys(find_signal(signal).system, prn)
    text = f"{signal} {satellite_text(whose)} is left out: {reason}"
    return event(t, "exclusion", text, {"signal": signal, **whose})
