# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts wrong fixes in simulated starts of RTK, among walls, with slips and a misplaced base."""

import argparse
import collections
import dataclasses
import logging
import multiprocessing
from typing import Any, NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.formats.navigation_file import NavigationFile
from gnss_icd.formats.observation_table import ObservationTable
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.pvt.base_feed import BaseFeed
from gnss_icd.reception.pvt.base_sources import BaseSource
from gnss_icd.reception.pvt.log_solver import LogSolver
from gnss_icd.reception.pvt.settings import PvtSettings
from gnss_icd.signals.catalog import find_signals
from gnss_icd.simulation.observation.observer import Observer
from gnss_icd.simulation.scenario.scenario_file import load_scenario
from gnss_icd.simulation.scenario.setup import Setup

SIGNALS = {
    "GPS on L1": "gps-l1ca",
    "GPS on two bands": "gps-l1ca,gps-l2c",
    "Three systems on L1": "gps-l1ca,galileo-e1,beidou-b1c",
    "Three systems on two bands": "gps-l1ca,gps-l5,galileo-e1,galileo-e5a,beidou-b1c,beidou-b2a",
}
STARTS, APART_S, LENGTH_S = 10, 10, 60
SECONDS = (STARTS - 1) * APART_S + LENGTH_S
SLIP_CHANCE, WRONG_M, FIXED = 0.003, 0.15, 3


class Pair(NamedTuple):
    kind: str
    rover: ObservationTable
    base: ObservationTable
    orbits: NavigationFile
    base_m: Vector
    """As the rover is told it."""
    true_m: Vector
    """The rover's positions, with the error of the base's."""


class Given(BaseSource):
    is_live = False

    def __init__(self, table: ObservationTable) -> None:
        self._tables = [table]

    def next_table(self, t: float, time: GpsTime) -> ObservationTable | None:
        return self._tables.pop() if self._tables else None


def observed(signals: str, scene: dict[str, Any]) -> tuple[ObservationTable, Observer, list[Any]]:
    observer = Observer(find_signals(signals), Setup().overlaid(load_scenario(scene)))
    spans = [*observer.spans(with_truths=False)]
    table = ObservationTable.of([e for span in spans for e in span.epochs], observer.signals)
    return table, observer, [each for span in spans for each in span.orbits]


def with_slips(table: ObservationTable, random: np.random.Generator) -> ObservationTable:
    """The new ones have no flag, and half of the flags of the others are lost."""
    rows, columns = table.rows.copy(), table.channels()[1]
    steps = random.choice([-2, -1, 1, 2], len(rows)) * (random.random(len(rows)) < SLIP_CHANCE)
    for column in np.unique(columns):
        rows["phase_cycles"][columns == column] += np.cumsum(steps[columns == column])
    rows["slipped"] &= random.random(len(rows)) < 0.5
    return dataclasses.replace(table, rows=rows)


def pair(seed: int) -> Pair:
    random, name = np.random.default_rng(seed), [*SIGNALS][seed % len(SIGNALS)]
    base = Place(random.uniform(-60, 60), random.uniform(-180, 180), 100)
    start = GpsTime(2400, 600 * int(random.integers(900)))
    common = {"start": str(start), "duration": SECONDS, "antenna": {"pattern": "patch"}, "cn0": 48}
    common["broadcast_errors"] = {"ionosphere_m": random.uniform(0, 10)}
    away_m = np.exp(random.uniform(np.log(100), np.log(30e3)) + 1j * random.uniform(0, 7))
    courses = random.uniform(0, 7) + np.cumsum(np.repeat(random.normal(0, 0.03, 16), 10))
    level_m = away_m + random.choice([0, 2, 12]) * np.cumsum(np.exp(1j * courses))
    path_m = base.ecef_m + np.column_stack((level_m.real, level_m.imag)) @ base.east_north_up[:2]
    scene: dict[str, Any] = {"trajectory": [[t, *each] for t, each in enumerate(path_m.tolist())]}
    if is_walled := random.random() < 0.75:
        size = {"width_m": random.uniform(15, 50), "height_m": random.uniform(2, 25)}
        scene["street"] = size | {
            "heading_deg": random.uniform(0, 180),
            "offset_m": random.uniform(-5, 5),
        }
    rover, observer, orbits = observed(
        SIGNALS[name], common | scene | {"seed": seed, "smoothing": 0}
    )
    # The same seed gives the same ionosphere, and an outage makes the noise another.
    quiet = {
        "position": [*dataclasses.astuple(base)],
        "seed": seed,
        "outage": [{"start": 0.3, "end": 0.6}],
    }
    records = (each for own in orbits for each in own if each["type"] == "ephemeris")
    navigation = NavigationFile.of("", [*map(ephemeris_in, records)])
    wrong_m = (direction := random.normal(size=3)) / np.linalg.norm(direction)
    true_m = observer.scenario.motion(np.arange(SECONDS + 1.0))[0] + wrong_m
    table = observed(SIGNALS[name], common | quiet)[0]
    kind = f"{name}, {'in a street' if is_walled else 'in the open'}"
    return Pair(kind, with_slips(rover, random), table, navigation, base.ecef_m + wrong_m, true_m)


def starts(own: Pair) -> list[tuple[str, Vector]]:
    """The error of each epoch that is fixed, or NaN."""
    found = []
    for first in range(0, STARTS * APART_S, APART_S):
        solver = LogSolver(PvtSettings(), Assistance(own.orbits), is_detailed=False)
        solver.base = BaseFeed(Given(own.base), own.base_m.tolist())
        batches = solver.solve(own.rover[first : first + LENGTH_S])
        solutions = np.concatenate([batch.solutions for _, batch in batches])
        errors_m = np.linalg.norm(solutions["position_m"] - own.true_m[first:][:LENGTH_S], axis=1)
        found.append((own.kind, np.where(solutions["mode"] == FIXED, errors_m, np.nan)))
    return found


def trial(seed: int) -> list[tuple[str, Vector]]:
    logging.disable()
    return starts(pair(seed))


def report(results: list[tuple[str, Vector]]) -> None:
    kinds = collections.defaultdict(list)
    for kind, errors_m in sorted(results, key=lambda each: each[0]):
        kinds[kind].append(errors_m)
    for kind, own in {**kinds, "All": [each for _, each in results]}.items():
        errors_m = np.array(own)
        print(
            f"{kind:42}{len(own):5} starts, {np.isfinite(errors_m).mean():4.0%} of epochs fixed, "
            f"{np.any(errors_m > WRONG_M, axis=1).sum()} starts wrong, "
            f"worst {np.nan_to_num(errors_m).max():.3f} m"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starts", type=int, default=1000)
    parser.add_argument(
        "--seed", type=int, default=2000, help="the limits were tuned on those below"
    )
    options = parser.parse_args()
    with multiprocessing.Pool() as pool:
        trials = pool.map(trial, range(options.seed, options.seed + options.starts // STARTS), 1)
    report([each for own in trials for each in own])


if __name__ == "__main__":
    main()
