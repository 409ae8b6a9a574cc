# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver's positions beside a truth: the errors of each fix, and their score."""

import datetime
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.positions.log import PositionLog
from gnss_icd.navigation.geodesy import Place, local_axes, to_ecef_m, to_geodetic
from gnss_icd.navigation.time.gps_time import DAY_S, EPOCH, WEEK_S
from gnss_icd.records import Score
from gnss_icd.scoring import timing
from gnss_icd.scoring.limits import Limits
from gnss_icd.scoring.reference import interpolated, usual_step_s
from gnss_icd.scoring.statistics import spread_of

_CHI_SQUARE_95 = 5.991
# With a larger offset, `t` counts from something else than the truth's first sample.
_SAME_ORIGIN_S = 0.5


class Comparison:
    """Its arrays have a row for each fix in the test, by time, with NaN for what is not known."""

    def __init__(
        self,
        result: PositionLog,
        truth: PositionLog | Place,
        start_s: float = -math.inf,
        end_s: float = math.inf,
    ) -> None:
        """The test lasts as long as a truth's track, and at most between these GPS times."""
        track = truth if isinstance(truth, PositionLog) else None
        self._result, self._track = result, track
        self._stated = timing.stated_leap_seconds(result)
        self._stated |= timing.stated_leap_seconds(track) if track else {}
        days = timing.days_of(result, track if track and not track.period_days else None)
        self._origin_day = float(days[0]) if len(days) else 0.0
        times_s = timing.gps_seconds(result, days, self._origin_day, self._stated)
        order = np.argsort(times_s, kind="stable")
        self._all_s, rows = times_s[order], result.rows[order]
        self.interval_s = timing.interval_s(times_s)
        self._truths_s, self._truths = self._on_gps_time(track)
        first_s, last_s = self._span_s(rows)
        self._start_s = max(first_s, start_s - self._origin_day * DAY_S)
        self._end_s = min(last_s, end_s - self._origin_day * DAY_S)
        reach_s = min(timing.SAME_EPOCH_S, self.interval_s / 2)
        is_in = (self._all_s > self._start_s - reach_s) & (self._all_s < self._end_s + reach_s)
        self.rows, self._times_s = rows[is_in], self._all_s[is_in]
        self.places = order[is_in]
        """Of the fixes in their log."""
        self.seconds = self._times_s - self._start_s
        """Into the test."""
        self._compare(truth)

    def _on_gps_time(self, track: PositionLog | None) -> tuple[Vector, NDArray[Any]]:
        if track is None:
            return np.empty(0), self._result.rows[:0]
        if not len(track.rows):
            raise InputError(f"{track.name} holds no position")
        days = timing.days_of(track, self._result)
        times_s = timing.gps_seconds(track, days, self._origin_day, self._stated)
        firsts = np.unique(times_s.round(4), return_index=True)[1]
        return times_s[firsts], track.rows[firsts]

    def _span_s(self, rows: NDArray[Any]) -> tuple[float, float]:
        if self._track:
            return self._truths_s[0], self._truths_s[-1]
        if not len(rows):
            return 0.0, 0.0
        before_s, after_s = (self.interval_s * count for count in self._result.void_epochs)
        if np.isfinite(rows["t"]).all():
            before_s, after_s = rows["t"][0], max(self._result.last_t - rows["t"][-1], 0)
        elif after_s:
            after_s += self.interval_s
        return self._all_s[0] - before_s, self._all_s[-1] + after_s

    def _compare(self, truth: PositionLog | Place) -> None:
        rows, truths = self.rows, self._truths
        if isinstance(truth, Place):
            has_height = math.isfinite(truth.height_m)
            point = truth if has_height else Place(truth.lat_deg, truth.lon_deg, 0)
            true_m, true_mps = np.tile(point.ecef_m, (len(rows), 1)), np.zeros((len(rows), 3))
        else:
            has_height = bool(np.isfinite(truths["height_m"]).all())
            heights_m = truths["height_m"] if has_height else np.zeros(len(truths))
            true_m, true_mps = interpolated(
                self._truths_s,
                to_ecef_m(truths["lat_deg"], truths["lon_deg"], heights_m),
                _velocities_mps(truths, truths["up_mps"]),
                self._times_s,
                usual_step_s(self._truths_s),
            )
        self.is_matched = np.isfinite(true_m[:, 0])
        lat_deg, lon_deg, height_m = to_geodetic(np.nan_to_num(true_m, nan=1e7))
        axes = local_axes(lat_deg, lon_deg)
        level_m = to_ecef_m(rows["lat_deg"], rows["lon_deg"], height_m) - true_m
        self.horizontal_m = np.linalg.norm(level_m, axis=1)
        self.errors_m = np.einsum("nij,nj->ni", axes, level_m)
        """East, north and up."""
        has_up = self.is_matched & has_height
        self.errors_m[:, 2] = np.where(has_up, rows["height_m"] - height_m, np.nan)
        wrong_mps = _velocities_mps(rows, np.nan_to_num(rows["up_mps"])) - true_mps
        wrong_mps = np.einsum("nij,nj->ni", axes, wrong_mps)
        wrong_mps[~(has_up & np.isfinite(rows["up_mps"])), 2] = 0
        self.velocity_errors_mps = np.linalg.norm(wrong_mps, axis=1)
        self.true_m = true_m

    @property
    def squared_sigmas(self) -> Vector:
        """Of each horizontal error, by the covariance that the receiver stated."""
        east, north, _ = self.errors_m.T
        a, b, c = (self.rows[key] for key in ("east_m2", "cross_m2", "north_m2"))
        determinants = np.where(a * c > b * b, a * c - b * b, np.nan)
        squares: Vector = (c * east**2 - 2 * b * east * north + a * north**2) / determinants
        return squares

    def time_errors_s(self) -> Vector:
        """Only our own fixes tell the sample to which their time belongs."""
        rows, truths = self._result.rows, self._truths
        if not (len(rows) and len(truths) > 1 and np.isfinite(truths["in_view"]).all()):
            return np.empty(0)
        stated_s = timing.gps_seconds(self._result, rows["day"], self._origin_day, self._stated)
        ahead_s = np.interp(rows["t"], truths["t"], truths["t"] - self._truths_s, np.nan, np.nan)
        errors_s: Vector = stated_s - (rows["t"] - ahead_s)
        is_same = np.mean(np.abs(errors_s) < _SAME_ORIGIN_S) > 0.5
        if not (is_same or self._result.is_from_samples):
            return np.empty(0)
        leaps_s = timing.leap_seconds(np.nan_to_num(rows["utc_day"]), self._stated)
        errors_s += np.nan_to_num(leaps_s - rows["leap_s"])
        return errors_s

    def check_overlap(self) -> None:
        if not len(self._all_s) or self.is_matched.any():
            return
        spans = [
            " to ".join(self._date(each, log) for each in span_s)
            for log, span_s in (
                (self._result, self._all_s[[0, -1]]),
                (self._track or self._result, (self._start_s, self._end_s)),
            )
        ]
        cycles = (self._all_s[0] - self._start_s) / (1024 * WEEK_S)
        is_rollover = round(cycles) and abs(cycles - round(cycles)) < 1e-3
        raise InputError(
            f"{self._result.name} and the truth do not overlap: the fixes run from {spans[0]}, "
            f"and the truth from {spans[1]}, in GPS time"
            + ("; the receiver is a multiple of 1024 weeks off" if is_rollover else "")
        )

    def _date(self, seconds: float, log: PositionLog) -> str:
        moment = EPOCH + datetime.timedelta(self._origin_day, round(seconds))
        return f"{moment:%H:%M:%S}" if log.period_days else moment.isoformat()

    def score(self, limits: Limits) -> Score:
        """A result without a fix passes under no limits."""
        modes, inside, hpl_m = self.rows["mode"], self.squared_sigmas, self.rows["hpl_m"]
        inside = inside[np.isfinite(inside)] < _CHI_SQUARE_95
        score: Score = {
            "type": "score",
            "passed": False,
            "limits": [],
            "fixes": int(self.is_matched.sum()),
            "unmatched": len(self._all_s) - int(self.is_matched.sum()),
            "ttff_s": None,
            "interval_s": self.interval_s,
            "availability_percent": 0.0,
            "longest_gap_s": None,
            "reacquisition_s": [],
            "horizontal_m": spread_of(self.horizontal_m),
            "vertical_m": spread_of(self.errors_m[:, 2]),
            "velocity_mps": spread_of(self.velocity_errors_mps),
            "time_s": spread_of(self.time_errors_s()),
            "inside_95_percent": 100 * float(inside.mean()) if len(inside) else None,
            "beyond_protection": (
                int(np.sum(self.horizontal_m > hpl_m)) if np.isfinite(hpl_m).any() else None
            ),
            "modes": {
                mode: {
                    "fixes": int(np.sum(self.is_matched[modes == mode])),
                    "horizontal_m": spread_of(self.horizontal_m[modes == mode]),
                }
                for mode in np.unique(modes[self.is_matched]).tolist()
                if mode
            },
        }
        if len(self.rows):
            self._add_times(score)
        score["limits"] = limits.judge(score)
        score["passed"] = score["fixes"] > 0 and all(each["met"] for each in score["limits"])
        return score

    def _add_times(self, score: Score) -> None:
        times_s = self._times_s[np.unique(self._times_s.round(3), return_index=True)[1]]
        missed = timing.missed_epochs(times_s, self.interval_s, self._end_s)
        is_in = (self._truths_s >= self._start_s) & (self._truths_s <= self._end_s)
        score["ttff_s"] = max(0.0, round(float(self.seconds[0]), 3))
        score["availability_percent"] = 100 * len(times_s) / float(len(times_s) + missed.sum())
        score["longest_gap_s"] = round(float(missed.max()) * self.interval_s, 3)
        score["reacquisition_s"] = timing.reacquisitions_s(
            times_s, self._truths_s[is_in], self._truths["in_view"][is_in]
        )


def _velocities_mps(rows: NDArray[Any], up_mps: Vector) -> Vector:
    """Along the Earth-fixed axes."""
    local_mps = np.stack((rows["east_mps"], rows["north_mps"], up_mps), axis=1)
    ecef_mps: Vector = np.einsum(
        "nij,ni->nj", local_axes(rows["lat_deg"], rows["lon_deg"]), local_mps
    )
    return ecef_mps
