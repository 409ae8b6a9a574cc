"""Turns each epoch of observables into a fix."""

import math
from collections.abc import Sequence

from gnss_icd.datatypes import Record, Vector
from gnss_icd.formats.rinex_nav import NavigationFile
from gnss_icd.navigation.atmosphere import NIGHT, Klobuchar
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.solver import NoSolutionError, Range, Solution, solve
from gnss_icd.reception.diagnosis import Diagnosis
from gnss_icd.reception.knowledge import Knowledge
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import Signal

# What a group delay that has not been received yet may amount to.
_UNKNOWN_DELAY_M = 2.0


class Navigator:
    def __init__(
        self,
        ionosphere: bool = True,
        troposphere: bool = True,
        allow_unhealthy: bool = False,
        assistance: NavigationFile | None = None,
    ) -> None:
        self._use_ionosphere = ionosphere
        self._use_troposphere = troposphere
        self._allow_unhealthy = allow_unhealthy
        self.knowledge = Knowledge(assistance)
        self._position_m: Vector | None = None
        self._excluded: dict[tuple[str, int], str] = {}
        self._last_failure: str | None = None
        self._fixes = 0
        self._diagnosis = Diagnosis()

    def solve_epoch(self, observables: Sequence[Record]) -> list[Record]:
        """From the observables records of one instant, returns events and at most one fix."""
        t = observables[0]["t"]
        self._diagnosis.note_observables(observables)
        time = self.knowledge.receiver_time(observables[-1]["tow"])
        if time is None:
            return []
        ranges, excluded = self._ranges(observables, time)
        self._diagnosis.note_ranges(len({e.satellite for e in ranges}), list(excluded.values()))
        results: list[Record] = []
        try:
            solution = solve(ranges, time, self._use_troposphere, self._position_m)
            if solution.redundancy < 1 and self.knowledge.broadcast_week is None:
                raise NoSolutionError("4 satellites cannot show that the navigation file fits")
        except NoSolutionError as error:
            self._position_m = None
            self._diagnosis.note_failure(str(error))
            if self._fixes and self._last_failure is None:
                results.append(_event(t, "fix_lost", f"no fix: {error}"))
            self._last_failure = str(error)
        else:
            for each in solution.faulty:
                excluded[each.signal, each.ephemeris.prn] = "its range contradicts the others"
            self._position_m, self._last_failure = solution.position_m, None
            self._fixes += 1
            results.append(self._fix(t, solution))
        return self._exclusion_events(t, excluded) + results

    def summary(self) -> Record:
        summary: Record = {"type": "summary", "fixes": self._fixes}
        if not self._fixes:
            summary["diagnosis"] = self._diagnosis.text()
        return summary

    def _ranges(
        self, observables: Sequence[Record], time: GpsTime
    ) -> tuple[list[Range], dict[tuple[str, int], str]]:
        ranges, excluded = [], {}
        for record in observables:
            signal = find_signal(record["signal"])
            ionosphere = self._ionosphere(signal.system, time)
            for each in record["satellites"]:
                ephemeris = self.knowledge.ephemeris(signal, each["prn"], time)
                if not (ephemeris and each["phase_locked"] and each["pseudorange_m"] is not None):
                    continue
                if objection := self._objection(signal, ephemeris, time):
                    excluded[signal.name, each["prn"]] = objection
                    continue
                delays = self.knowledge.delays(signal, ephemeris)
                unknown = sum(name not in delays for name in ("t_gd", signal.isc) if name)
                ranges.append(
                    Range(
                        signal=signal.name,
                        ephemeris=ephemeris,
                        carrier_hz=signal.carrier_hz,
                        pseudorange_m=each["smoothed_pseudorange_m"],
                        sigma_m=math.hypot(each["smoothed_sigma_m"], unknown * _UNKNOWN_DELAY_M),
                        doppler_hz=each["doppler_hz"],
                        group_delay_s=signal.group_delay_s(delays),
                        ionosphere=ionosphere,
                    )
                )
        return ranges, excluded

    def _objection(self, signal: Signal, ephemeris: Ephemeris, time: GpsTime) -> str | None:
        if not ephemeris.is_orbit():
            return "its ephemeris describes no orbit"
        if not ephemeris.covers(time):
            return "its ephemeris is out of date"
        if self._allow_unhealthy:
            return None
        if not ephemeris.is_healthy(signal.carrier_hz):
            return "it is flagged unhealthy (--allow-unhealthy uses it anyway)"
        if self.knowledge.is_alerted(signal, ephemeris.prn):
            return "its alert flag is raised (--allow-unhealthy uses it anyway)"
        return None

    def _ionosphere(self, system: str, time: GpsTime) -> Klobuchar | None:
        return (self.knowledge.ionosphere(system, time) or NIGHT) if self._use_ionosphere else None

    def _exclusion_events(self, t: float, excluded: dict[tuple[str, int], str]) -> list[Record]:
        events = [
            _event(t, "exclusion", f"{signal} PRN {prn} is left out: {reason}")
            | {"signal": signal, "prn": prn}
            for (signal, prn), reason in excluded.items()
            if self._excluded.get((signal, prn)) != reason
        ]
        self._excluded = excluded
        return events

    def _fix(self, t: float, solution: Solution) -> Record:
        time, place = solution.time, Place.from_ecef(solution.position_m)
        utc = self.knowledge.utc(solution.time_system, time)
        prns: dict[str, list[int]] = {}
        for system, prn in sorted({each.satellite for each in solution.used}):
            prns.setdefault(system, []).append(prn)
        model = solution.used[0].ionosphere
        return {
            "type": "fix",
            "t": t,
            "week": time.week,
            "tow": time.tow,
            "utc": utc.to_iso(time),
            "lat_deg": place.lat_deg,
            "lon_deg": place.lon_deg,
            "height_m": place.height_m,
            "ecef_m": solution.position_m.tolist(),
            "velocity_ecef_mps": solution.velocity_mps.tolist(),
            "satellites": sum(map(len, prns.values())),
            "signals": sorted({each.signal for each in solution.used}),
            "prns": prns,
            "pdop": solution.pdop,
            "clock_bias_s": solution.clock_bias_s,
            "clock_drift": solution.clock_drift,
            "ionosphere": "off" if model is None else "night" if model is NIGHT else "broadcast",
        }


def _event(t: float, kind: str, text: str) -> Record:
    return {"type": "event", "t": t, "kind": kind, "text": text}
