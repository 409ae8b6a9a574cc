"""Keeps what the satellites have said, and turns each epoch of observables into a fix."""

from collections.abc import Sequence

from gnss_icd.datatypes import Record, Vector
from gnss_icd.formats.rinex_nav import NavigationFile
from gnss_icd.navigation.atmosphere import Klobuchar
from gnss_icd.navigation.data_sets import ephemeris_in
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.solver import Atmosphere, NoSolutionError, Range, Solution, solve
from gnss_icd.navigation.utc import UtcParameters
from gnss_icd.reception.diagnosis import Diagnosis
from gnss_icd.signals.catalog import find_signal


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
        self._assistance = assistance
        self._ephemerides: dict[int, Ephemeris] = {}
        self._alerts: set[int] = set()
        self._klobuchar: Klobuchar | None = None
        self._utc_fields: Record | None = None
        self._broadcast_week: int | None = None
        self._position_m: Vector | None = None
        self._excluded: dict[tuple[str, int], str] = {}
        self._last_failure: str | None = None
        self._fixes = 0
        self._diagnosis = Diagnosis()

    def add_ephemeris(self, record: Record) -> None:
        self._ephemerides[record["prn"]] = ephemeris_in(record)

    def add_message(self, record: Record) -> None:
        if not record["valid"]:
            return
        fields = record["fields"]
        (self._alerts.add if fields.get("alert") else self._alerts.discard)(record["prn"])
        self._broadcast_week = fields.get("week", self._broadcast_week)
        if "alpha0" in fields:
            self._klobuchar = Klobuchar.from_fields(fields)
        if "delta_t_ls" in fields:
            self._utc_fields = fields

    def solve_epoch(self, observables: Sequence[Record]) -> list[Record]:
        """From the observables records of one instant, returns events and at most one fix."""
        t = observables[0]["t"]
        self._diagnosis.note_observables(observables)
        time = self._receiver_time(observables)
        if time is None:
            return []
        ranges, excluded = self._ranges(observables, time)
        self._diagnosis.note_ranges(len(ranges), list(excluded.values()))
        ionosphere, ionosphere_name = self._ionosphere(time)
        results: list[Record] = []
        try:
            atmosphere = Atmosphere(ionosphere, self._use_troposphere)
            solution = solve(ranges, time, atmosphere, self._position_m)
            if len(solution.used) < 5 and self._broadcast_week is None:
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
            results.append(self._fix(t, solution) | {"ionosphere": ionosphere_name})
        return self._exclusion_events(t, excluded) + results

    def summary(self) -> Record:
        summary: Record = {"type": "summary", "fixes": self._fixes}
        if not self._fixes:
            summary["diagnosis"] = self._diagnosis.text()
        return summary

    def _receiver_time(self, observables: Sequence[Record]) -> GpsTime | None:
        """The clock's time of week, in the week that the ephemerides point to."""
        tow = observables[0]["tow"]
        references = [each.reference_time for each in self._ephemerides.values()]
        if not references and self._assistance:
            references = [each.ephemeris.reference_time for each in self._assistance.data_sets]
        if tow is None or not references:
            return None
        nearest = min(references, key=lambda each: abs(each.nearest(tow) - each))
        return nearest.nearest(tow)

    def _ephemeris(self, prn: int, time: GpsTime) -> Ephemeris | None:
        if prn in self._ephemerides or not self._assistance:
            return self._ephemerides.get(prn)
        # Around the end of the week the last week number received may be one behind.
        if self._broadcast_week is not None and (time.week - self._broadcast_week) % 1024 > 1:
            return None
        stored = (each.ephemeris for each in self._assistance.gps_lnav_sets())
        fitting = [each for each in stored if each.prn == prn and each.covers(time)]
        return min(fitting, key=lambda each: abs(each.reference_time - time), default=None)

    def _ranges(
        self, observables: Sequence[Record], time: GpsTime
    ) -> tuple[list[Range], dict[tuple[str, int], str]]:
        ranges, excluded = [], {}
        for record in observables:
            signal = find_signal(record["signal"])
            for each in record["satellites"]:
                ephemeris = self._ephemeris(each["prn"], time)
                if not (ephemeris and each["phase_locked"] and each["pseudorange_m"] is not None):
                    continue
                if objection := self._objection(ephemeris, time):
                    excluded[signal.name, each["prn"]] = objection
                    continue
                ranges.append(
                    Range(
                        signal=signal.name,
                        ephemeris=ephemeris,
                        carrier_hz=signal.carrier_hz,
                        pseudorange_m=each["smoothed_pseudorange_m"],
                        sigma_m=each["smoothed_sigma_m"],
                        doppler_hz=each["doppler_hz"],
                        group_delay_s=ephemeris.t_gd or 0.0,
                    )
                )
        return ranges, excluded

    def _objection(self, ephemeris: Ephemeris, time: GpsTime) -> str | None:
        if not ephemeris.is_orbit():
            return "its ephemeris describes no orbit"
        if not ephemeris.covers(time):
            return "its ephemeris is out of date"
        if self._allow_unhealthy:
            return None
        if ephemeris.health:
            return "it is flagged unhealthy (--allow-unhealthy uses it anyway)"
        if ephemeris.prn in self._alerts:
            return "its alert flag is raised (--allow-unhealthy uses it anyway)"
        return None

    def _ionosphere(self, time: GpsTime) -> tuple[Klobuchar | None, str]:
        if not self._use_ionosphere:
            return None, "off"
        model = self._klobuchar or (self._assistance and self._assistance.ionosphere_at(time))
        return (model, "broadcast") if model else (Klobuchar(), "night")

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
        if self._utc_fields:
            utc = UtcParameters.from_fields(self._utc_fields, time.week)
        else:
            utc = UtcParameters.from_table(time)
        prns = sorted({each.ephemeris.prn for each in solution.used})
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
            "satellites": len(prns),
            "signals": sorted({each.signal for each in solution.used}),
            "prns": prns,
            "pdop": solution.pdop,
            "clock_bias_s": solution.clock_bias_s,
            "clock_drift": solution.clock_drift,
        }


def _event(t: float, kind: str, text: str) -> Record:
    return {"type": "event", "t": t, "kind": kind, "text": text}
