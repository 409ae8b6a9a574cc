# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the simulator's truth, so that a report can show the errors of the fixes."""

import json
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.text import open_text
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import WEEK_S

VERSION = 1
MOST_RECORDS = 2_000_000

# A fix's time is a little off, so the last may lie just after the truth's end.
_REACH_S = 0.1


@dataclass(frozen=True, eq=False)
class Truth:
    rows: Vector
    """Seconds of GPS time, the position and the velocity."""

    def errors_m(self, times_s: Vector, ecef_m: Vector) -> Vector:
        """East, north and up; not a number at a time that the truth does not cover."""
        from scipy.interpolate import CubicHermiteSpline

        errors = np.full(ecef_m.shape, np.nan)
        if len(rows := self.rows) > 1:
            path = CubicHermiteSpline(rows[:, 0], rows[:, 1:4], rows[:, 4:])
            covered = (times_s > rows[0, 0] - _REACH_S) & (times_s < rows[-1, 0] + _REACH_S)
            for n in np.flatnonzero(covered):
                true_m = path(times_s[n])
                errors[n] = Place.from_ecef(true_m).east_north_up @ (ecef_m[n] - true_m)
        return errors


def read_truth(path: Pathname) -> Truth:
    """A last line without its end is passed over, since the simulator may still be writing."""
    name, rows = input_name(path), list[list[float]]()
    with open_text(path) as lines:
        for n, line in enumerate(lines, start=1):
            if not line.strip():
                continue
            try:
                row = _row(line)
            except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
                if rows and not line.endswith("\n"):
                    break
                raise InputError(
                    f"{name}, line {n}: this is not a truth record of version {VERSION}, "
                    "as `simulate --truth` writes them"
                ) from None
            if rows and row[0] <= rows[-1][0]:
                raise InputError(f"{name}, line {n}: its time does not come after the one before")
            rows.append(row)
            if len(rows) > MOST_RECORDS:
                raise InputError(f"{name} has more than the limit of {MOST_RECORDS} records")
    return Truth(np.array(rows).reshape(-1, 7))


def _row(line: str) -> list[float]:
    record = json.loads(line)
    (x, y, z), (u, v, w) = record["ecef_m"], record["velocity_ecef_mps"]
    row = [float(record["week"]) * WEEK_S + float(record["tow"]), *map(float, (x, y, z, u, v, w))]
    is_truth = (record["type"], record["version"]) == ("truth", VERSION)
    if not (is_truth and all(abs(each) < 1e11 for each in row)):
        raise ValueError(line)
    return row
