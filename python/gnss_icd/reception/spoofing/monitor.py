# SPDX-License-Identifier: GPL-3.0-or-later
"""Weighs the signs of counterfeit signals, and holds the alarm."""

import collections
import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.events import event
from gnss_icd.reception.pvt.links import Link
from gnss_icd.reception.spoofing import positions
from gnss_icd.reception.spoofing.positions import Rough
from gnss_icd.reception.spoofing.signs import Jumps, Powers, Sign, contradicts, peaks_sign
from gnss_icd.reception.spoofing.time_check import TimeCheck
from gnss_icd.records import (
    Authentication,
    EphemerisRecord,
    Event,
    EventDetails,
    Fix,
    Observables,
    Record,
    SecondPeaks,
    SkyPosition,
    is_a,
)
from gnss_icd.signals.catalog import find_signal

# These have innocent causes too: a simulator, a door that opens, lost samples. Any other sign
# raises the alarm by itself.
_WEIGHTS = {"power": 0.4, "power_step": 0.5, "clock_jump": 0.5}
# The alarm stands for this long after the last sign, so that weak ones may be missed at times.
_LIFE_S = 60.0
_WEAK_LIFE_S = 10.0
# A jump counts until another undoes it, or for this long.
_JUMP_LIFE_S = 3600.0
_UNDONE_M = 150.0
_LEAST_WRONG_ORBITS = 2
_COMPARE_EVERY_S = 5.0
_APART_M, _APART_M_PER_PDOP = 150.0, 40.0


class SpoofingMonitor:
    def __init__(self, assistance: Assistance, time_check: TimeCheck, is_logged: bool) -> None:
        """Another receiver's clock may jump as it likes."""
        self._assistance, self.time_check, self._is_logged = assistance, time_check, is_logged
        self.is_alarmed = False
        self._signs: dict[str, tuple[float, str]] = {}
        """By kind: until when it counts, and its text."""
        self._told: set[str] = set()
        self._powers, self._powers_t = Powers(), -math.inf
        self._wrong_orbits: set[str] = set()
        self._peaks: dict[str, SecondPeaks] = {}
        self._positions: list[SkyPosition] = []
        self._last: Fix | None = None
        self._moved_m, self._shifted_m = np.zeros(3), 0.0
        self._compared_t = -math.inf

    def add_observables(self, observables: Sequence[Observables]) -> None:
        """Those of one instant."""
        t = observables[-1]["t"]
        if is_due := t > self._powers_t + 0.9:
            self._powers_t = t
        for record in observables:
            for sign in self._powers.signs(record) if is_due else ():
                self._note(t, sign)
            if found := record.get("second_peaks"):
                self._peaks[record["signal"]] = found
                self._note(t, peaks_sign(record["signal"], found["peaks"]))

    def add(self, t: float, record: Record) -> None:
        """Takes ephemeris and authentication records, and ignores any other."""
        if is_a(record, Authentication) and record["result"] == "failed":
            self._note(t, Sign("authentication", record["text"]))
        elif is_a(record, EphemerisRecord) and self._assistance.hours:
            self._wrong_orbits.discard(name := str((own := ephemeris_in(record)).satellite))
            self._wrong_orbits |= {name} if contradicts(own, self._assistance) else set()

    def add_fix(self, fix: Fix, links: Sequence[Link]) -> None:
        """`links` are those that it has used."""
        if text := self.time_check.objection(fix):
            self._note(fix["t"], Sign("time_reversal", text))
        if self._last and (jumps := Jumps.between(self._last, fix)):
            self._add_jumps(fix["t"], jumps)
        self._last = fix
        while self._peaks and not fix.get("time_is_rough"):
            self._locate_second_sky(fix, links, *self._peaks.popitem())

    def compare_systems(
        self, t: float, time: GpsTime, ranges_m: Sequence[tuple[Link, float]]
    ) -> None:
        """For an epoch whose ranges contradict each other: solves each signal by itself."""
        if t < self._compared_t + _COMPARE_EVERY_S:
            return
        self._compared_t, groups = t, collections.defaultdict(list)
        for link, range_m in ranges_m:
            groups[link.signal.name].append((link.ephemeris, range_m))
        found = _each_alone(groups, time) if len(groups) > 1 else {}
        for (one, here), (other, there) in itertools.combinations(found.items(), 2):
            gap_m = math.dist(here.position_m, there.position_m)
            if gap_m > _APART_M + _APART_M_PER_PDOP * math.hypot(here.pdop, there.pdop):
                self._note(t, Sign("disagreement", f"{one} and {other} are {gap_m:.0f} m apart"))
                self._positions = [here.to_record(one), there.to_record(other)]
                return

    def events(self, t: float) -> list[Event]:
        """Once all of an epoch has been added. It tells of the alarm again when there is news."""
        if len(self._wrong_orbits) >= _LEAST_WRONG_ORBITS:
            text = f"the orbits of {len(self._wrong_orbits)} satellites contradict the given ones"
            self._note(t, Sign("orbits", text))
        if not (self._signs or self.is_alarmed):
            return []
        self._signs = {kind: each for kind, each in self._signs.items() if t < each[0]}
        was_alarmed = self.is_alarmed
        self.is_alarmed = sum(_WEIGHTS.get(kind, 1) for kind in self._signs) >= 1
        if not self.is_alarmed:
            self._told, self._positions = set(), []
            self._shifted_m *= "clock_jump" in self._signs
            self._moved_m[:] = 0
            text = "the signs of counterfeit signals have ended"
            return [event(t, "spoofing_ended", text)] if was_alarmed else []
        if "clock_jump" in self._signs and "time_shift" not in self._signs:
            self._note_shift(t)
        news = {*self._signs, *["positions"] * bool(self._positions)}
        if news <= self._told:
            return []
        self._told |= news
        details: EventDetails = {"signs": [*self._signs]}
        texts = [text for _, text in self._signs.values()]
        if self._positions:
            details["positions"] = self._positions
            texts += map(_position_text, self._positions)
        return [event(t, "spoofing", f"signals may be counterfeit: {'; '.join(texts)}", details)]

    def _note(self, t: float, sign: Sign, life_s: float = _LIFE_S) -> None:
        self._signs[sign.kind] = t + (_WEAK_LIFE_S if sign.kind in _WEIGHTS else life_s), sign.text

    def _add_jumps(self, t: float, jumps: Jumps) -> None:
        if size_m := math.hypot(*jumps.position_m):
            self._moved_m += jumps.position_m
            text = f"the position has jumped by {size_m:.0f} m, and the Dopplers deny it"
            is_undone = np.linalg.norm(self._moved_m) < _UNDONE_M
            self._note(t, Sign("position_jump", text), _WEAK_LIFE_S if is_undone else _JUMP_LIFE_S)
        if jumps.clock_m and not self._is_logged:
            self._shifted_m += jumps.clock_m
            text = f"the time has jumped by {jumps.clock_m / SPEED_OF_LIGHT:+.3g} s"
            self._note(t, Sign("clock_jump", text))
            if "time_shift" in self._signs:
                self._note_shift(t)

    def _note_shift(self, t: float) -> None:
        """With another sign, a jump of the time is not taken for lost samples."""
        text = f"the time stays {self._shifted_m / SPEED_OF_LIGHT:+.3g} s off"
        is_undone = abs(self._shifted_m) < _UNDONE_M
        self._note(t, Sign("time_shift", text), _WEAK_LIFE_S if is_undone else _JUMP_LIFE_S)

    def _locate_second_sky(
        self, fix: Fix, links: Sequence[Link], name: str, found: SecondPeaks
    ) -> None:
        signal = find_signal(name)
        orbits = {e.ephemeris.prn: e.ephemeris for e in links if e.signal.name == name}
        peaks = [e for e in found["peaks"] if e["prn"] in orbits and e["kind"] != "hidden"]
        if len(peaks) <= 4 or self._positions:
            return
        here = Rough(np.array(fix["ecef_m"]))
        there = positions.second_sky(
            [orbits[each["prn"]] for each in peaks],
            np.array([each["delay_s"] for each in peaks]),
            np.array([-each["doppler_hz"] for each in peaks]) * SPEED_OF_LIGHT / signal.carrier_hz,
            float(signal.searched.period_s),
            here.position_m,
            GpsTime(fix["week"], fix["tow"]) + (found["t"] - fix["t"]),
        )
        if there:
            self._positions = [here.to_record("tracked"), there.to_record("second")]


def _each_alone(
    groups: Mapping[str, Sequence[tuple[Ephemeris, float]]], time: GpsTime
) -> dict[str, Rough]:
    found = {}
    for name, own in groups.items():
        orbits, ranges_m = [e for e, _ in own], np.array([m for _, m in own])
        below: Vector = np.sum([each.state(time).position_m for each in orbits], axis=0)
        start = Rough(6.4e6 * below / np.linalg.norm(below))
        if rough := positions.solve(orbits, ranges_m, time, start):
            found[name] = rough
    return found


def _position_text(place: SkyPosition) -> str:
    late = f", {place['offset_s']:+.1f} s" if abs(place["offset_s"]) > 0.05 else ""
    return "{source} sky at {lat_deg:.5f}, {lon_deg:.5f}".format_map(place) + late
