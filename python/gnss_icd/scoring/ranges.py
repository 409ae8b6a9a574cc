# SPDX-License-Identifier: GPL-3.0-or-later
"""The errors of a receiver's pseudoranges and carrier phases against the simulator's truth."""

import collections
import functools
import io
import operator
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.observation_file import observation_tables
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.formats.positions.records import DAMAGE
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.systems import Satellite
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.records import RangeScore
from gnss_icd.scoring.reference import interpolated, usual_step_s
from gnss_icd.scoring.statistics import spread_of
from gnss_icd.signals.description import SIGNALS, Signal

_SLIP_CYCLES = 0.25


@dataclass(frozen=True, eq=False)
class RangeErrors:
    """Of one signal of one satellite, without what all satellites of that signal share."""

    signal: str
    satellite: str
    seconds: Vector
    range_m: Vector
    phase_m: Vector
    unflagged_slips: int

    def score(self) -> RangeScore:
        return {
            "type": "range_score",
            "signal": self.signal,
            "satellite": self.satellite,
            "epochs": int(np.isfinite(self.range_m).sum()),
            "range_bias_m": float(np.nanmean(self.range_m)),
            "range_m": spread_of(self.range_m),
            "phase_m": spread_of(self.phase_m),
            "unflagged_slips": self.unflagged_slips,
        }


class _Truth:
    def __init__(self, records: Iterable[tuple[str, Values]]) -> None:
        self.start = GpsTime(0, 0)
        self.wavelengths_m: dict[tuple[Signal, int], float] = {}
        rows, times_s = collections.defaultdict(list), list[float]()
        for where, record in records:
            try:
                if not times_s:
                    self.start = GpsTime(record["week"], record["tow"]) + -record["t"]
                if times_s and not record["t"] > times_s[-1]:
                    raise ValueError(record)
                times_s.append(float(record["t"]))
                for each in record["satellites"]:
                    key = SIGNALS[each["signal"]], int(each["prn"])
                    wavelength_m = SPEED_OF_LIGHT / key[0].on(each.get("channel")).carrier_hz
                    self.wavelengths_m[key] = wavelength_m
                    phase_m = wavelength_m * each["carrier_phase_cycles"]
                    rate_mps = -wavelength_m * each["doppler_hz"]
                    rows[key].append((times_s[-1], float(each["pseudorange_m"]), phase_m, rate_mps))
            except DAMAGE:
                cause = "observations are judged by the records of `simulate --truth`, in order"
                raise InputError(f"{where}: {cause}") from None
        self._rows = {key: np.array(own) for key, own in rows.items()}
        self._step_s = usual_step_s(np.array(times_s))

    def at(self, key: tuple[Signal, int], seconds: Vector) -> Vector:
        """The pseudoranges and the phases in metres, at these times on the simulated clock."""
        rows = self._rows[key]
        return interpolated(rows[:, 0], rows[:, 1:3], rows[:, [3, 3]], seconds, self._step_s)[0]


def range_errors(
    file: io.BufferedReader, name: str, truth_records: Iterable[tuple[str, Values]]
) -> list[RangeErrors]:
    truth, prns = _Truth(truth_records), collections.defaultdict(list)
    for signal, prn in truth.wavelengths_m:
        prns[signal].append(prn)
    tables = [*observation_tables(file, name, prns)]
    found: list[RangeErrors] = []
    if tables:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "All-NaN", RuntimeWarning)
            found = _compare(functools.reduce(operator.add, tables), truth)
    if not found:
        raise InputError(f"{name} and the truth do not overlap: no satellite is in both at once")
    return found


def _compare(table: ObservationTable, truth: _Truth) -> list[RangeErrors]:
    keys, columns = table.channels()
    if not keys:
        return []
    seconds = np.array([each - truth.start for each in table.times])
    cells = np.repeat(np.arange(len(table)), np.diff(table.starts)), columns
    wavelengths_m = np.array([truth.wavelengths_m[key] for key in keys])
    measured_m = np.full((len(table), len(keys), 2), np.nan)
    measured_m[cells] = np.stack((table.rows["pseudorange_m"], table.rows["phase_cycles"]), axis=1)
    measured_m[..., 1] *= wavelengths_m
    is_flagged = np.zeros(measured_m.shape[:2], bool)
    is_flagged[cells] = table.rows["slipped"] | ~table.rows["half_cycle_resolved"]
    is_flagged[1:] |= is_flagged[:-1]

    # The receiver's clock is not the simulated one, and its offset shows in the ranges.
    own_s = seconds
    for _ in range(3):
        errors_m = measured_m - np.stack([truth.at(key, own_s) for key in keys], axis=1)
        own_s = seconds - np.nan_to_num(np.nanmedian(errors_m[..., 0], axis=1)) / SPEED_OF_LIGHT

    found = []
    for signal in dict.fromkeys(signal for signal, _ in keys):
        own = [n for n, key in enumerate(keys) if key[0] is signal]
        ranges_m, steps_m = (
            errors_m[:, own, 0],
            np.diff(errors_m[:, own, 1], axis=0, prepend=np.nan),
        )
        ranges_m -= np.nanmedian(ranges_m, axis=1, keepdims=True)
        steps_m -= np.nanmedian(steps_m, axis=1, keepdims=True)
        is_slip = np.abs(steps_m) > _SLIP_CYCLES * wavelengths_m[own]
        steps_m[is_slip | is_flagged[:, own]] = np.nan
        # A median is noisier than a mean, and its errors would add up from step to step.
        counts = np.isfinite(steps_m).sum(axis=1, keepdims=True).clip(1)
        steps_m -= np.nansum(steps_m, axis=1, keepdims=True) / counts
        found += [
            RangeErrors(
                signal.name,
                str(Satellite.of(signal.system, keys[column][1])),
                seconds,
                ranges_m[:, n],
                _about_each_arcs_mean(steps_m[:, n]),
                int(np.sum(is_slip[:, n] & ~is_flagged[:, column])),
            )
            for n, column in enumerate(own)
            if np.isfinite(ranges_m[:, n]).any()
        ]
    return found


def _about_each_arcs_mean(steps_m: Vector) -> Vector:
    """An arc begins where the step is NaN. One of a single epoch tells nothing."""
    arcs, sums_m = np.cumsum(np.isnan(steps_m)) - 1, np.nancumsum(steps_m)
    lengths = np.bincount(arcs)
    means_m = np.where(lengths > 1, np.bincount(arcs, sums_m) / lengths, np.nan)
    errors_m: Vector = sums_m - means_m[arcs]
    return errors_m
