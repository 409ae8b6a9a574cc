# SPDX-License-Identifier: GPL-3.0-or-later
"""The signs of counterfeit signals that observables, orbits and fixes can show."""

import collections
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.orbits.ephemeris import Ephemeris
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.links import ENOUGH_FOR_A_FIX
from gnss_icd.records import Fix, Observables, SecondPeak

# A real sky stays below this with any antenna.
_IMPLAUSIBLE_DBHZ = 54.0
_STEP_DB, _SETTLING_S, _LEVELS_KEPT = 3.0, 3, 60
_JUMP_M, _JUMP_SIGMAS = 150.0, 6.0
# Between two fixes the velocity may have changed by more than their Dopplers show.
_UNSEEN_MPS2 = 10.0
_UNSEEN_DRIFT_MPS = 50.0
_ROUGH_S = 0.5
_CHECKED_SATELLITES = ENOUGH_FOR_A_FIX + 2
_ORBIT_GAP_M = 200.0


class Sign(NamedTuple):
    kind: str
    text: str


def peaks_sign(signal: str, peaks: Sequence[SecondPeak]) -> Sign:
    kinds, who = [each["kind"] for each in peaks], f"{len(peaks)} satellites of {signal}"
    if max(kinds, key=kinds.count) == "separate":
        return Sign("second_peak", f"{who} have a second peak")
    return Sign("distorted_peak", f"{who} have a second signal in their peak")


class Powers:
    def __init__(self) -> None:
        self._levels: dict[str, collections.deque[dict[int, float]]] = {}
        """By signal, the C/N0s of each second."""

    def signs(self, record: Observables) -> Iterator[Sign]:
        name = record["signal"]
        now = {e["prn"]: e["cn0_dbhz"] for e in record["satellites"] or () if e["code_locked"]}
        if len(now) < ENOUGH_FOR_A_FIX:
            return
        levels = self._levels.setdefault(name, collections.deque(maxlen=_LEVELS_KEPT))
        before = [*levels][:-_SETTLING_S]
        levels.append(now)
        if (usual_dbhz := statistics.median(now.values())) > _IMPLAUSIBLE_DBHZ:
            yield Sign("power", f"{name} is at {usual_dbhz:.0f} dB-Hz, which no real sky gives")
        # The end of a fade only brings back the highest levels from before it.
        rises_db = [
            dbhz - max((each[prn] for each in before if prn in each), default=math.inf)
            for prn, dbhz in now.items()
        ]
        if (rise_db := statistics.median(rises_db)) > _STEP_DB:
            yield Sign("power_step", f"most of {name} has grown by {rise_db:.0f} dB at once")


class Jumps(NamedTuple):
    """From one fix to the next, beyond what their Dopplers give. Zero if within their errors."""

    position_m: tuple[float, ...] = (0.0, 0.0, 0.0)
    clock_m: float = 0.0

    @classmethod
    def between(cls, old: Fix, new: Fix) -> "Jumps | None":
        seconds = GpsTime(new["week"], new["tow"]) - GpsTime(old["week"], old["tow"])
        counted_s, before, now = (
            new["t"] - old["t"],
            old["velocity_ecef_mps"],
            new["velocity_ecef_mps"],
        )
        if not (before and now) or min(old["satellites"], new["satellites"]) < _CHECKED_SATELLITES:
            return None
        # Lost samples make the count too short.
        span_s = max(seconds, counted_s)
        rows = zip(old["ecef_m"], new["ecef_m"], before, now, strict=True)
        jump_m = [b - a - (u + v) / 2 * span_s for a, b, u, v in rows]
        drift = ((old["clock_drift"] or 0) + (new["clock_drift"] or 0)) / 2
        clock_m = SPEED_OF_LIGHT * (seconds - counted_s * (1 - drift))
        if old.get("time_is_rough") or new.get("time_is_rough"):
            clock_m *= abs(clock_m) > _ROUGH_S * SPEED_OF_LIGHT
        size_m, unseen_m = math.hypot(*jump_m), _UNSEEN_MPS2 * span_s**2 / 2
        if max(size_m, abs(clock_m)) < _JUMP_M:
            return None
        variance_m2 = np.trace(old["covariance_enu_m2"]) + np.trace(new["covariance_enu_m2"])
        least_m = _JUMP_M + _JUMP_SIGMAS * math.sqrt(variance_m2)
        return cls(
            tuple(jump_m) if size_m > least_m + unseen_m else (0.0, 0.0, 0.0),
            clock_m if abs(clock_m) > least_m + _UNSEEN_DRIFT_MPS * counted_s else 0.0,
        )


def contradicts(ephemeris: Ephemeris, assistance: Assistance) -> bool:
    """Whether orbits were given for its time, and all lie far from it in place or in clock."""
    time = ephemeris.reference_time
    given = [e for e in assistance.sets_in_force(ephemeris.satellite, time) if not e.is_flagged]
    if not given or ephemeris.is_flagged or not ephemeris.is_orbit():
        return False
    own = ephemeris.state(time)
    return all(
        math.dist(own.position_m, e.position_m) + SPEED_OF_LIGHT * abs(own.clock_s - e.clock_s)
        > _ORBIT_GAP_M
        for e in (each.state(time) for each in given)
    )
