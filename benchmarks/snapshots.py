# SPDX-License-Identifier: GPL-3.0-or-later
"""The snapshot receiver's accuracy, speed, false fixes and sensitivity.

The inputs are a SnapperGPS log with its orbits and true track, and a day's orbits of all systems.
"""

import argparse
import base64
import csv
import datetime
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from timing import Cost, measure

from gnss_icd.datatypes import Values, Vector
from gnss_icd.formats.positions.any_file import read_positions
from gnss_icd.formats.positions.records import log_of
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.navigation.geodesy import Place
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits

TRIALS = 1000
# A fix further than this from the truth is a wrong one.
WRONG_M = 300.0


class Walk:
    def __init__(self, options: argparse.Namespace) -> None:
        self.log, self.nav, self.day, self.plot = (
            options.log,
            options.nav,
            options.day,
            options.plot,
        )
        self.snapshots = json.loads(self.log.read_text())["snapshots"]
        with options.truth.open(newline="") as file:
            self.truth = list(csv.DictReader(file))
        self.track = read_positions(options.truth)
        self.place = _place(self.truth[0])

    def away(self, metres: float, bearing: float = 0.8) -> str:
        east, north, _ = self.place.east_north_up
        place = Place.from_ecef(
            self.place.ecef_m + metres * (np.sin(bearing) * east + np.cos(bearing) * north)
        )
        return f"--position={place.lat_deg},{place.lon_deg},0"

    def error_m(self, fix: Values) -> Vector:
        """East and north."""
        return _offset_m(_place(self.truth[fix["snapshot"] % len(self.truth)]), _place(fix))

    def noon(self) -> datetime.datetime:
        times = sorted(e.ephemeris.reference_time for e in read_navigation(self.day).data_sets)
        return times[len(times) // 2].to_datetime().replace(hour=12, minute=0, second=0)


def _place(row: Values, prefix: str = "") -> Place:
    return Place(float(row[f"{prefix}lat_deg"]), float(row[f"{prefix}lon_deg"]), 0.0)


def _offset_m(origin: Place, place: Place) -> Vector:
    return origin.east_north_up[:2] @ (place.ecef_m - origin.ecef_m)


def run(path: Path, nav: Path, *flags: str) -> tuple[list[Values], Cost]:
    cost = measure("gnss-icd snapshot --json --nav", str(nav), str(path), *flags)
    records = (json.loads(line) for line in cost.output.splitlines() if line.startswith("{"))
    return [each for each in records if each["type"] == "fix"], cost


def write_log(snapshots: Iterable[Values]) -> Path:
    Path("log.json").write_text(json.dumps({"snapshots": list(snapshots)}))
    return Path("log.json")


def accuracy(walk: Walk) -> None:
    theirs = [_offset_m(_place(each), _place(each, "snappergps_")) for each in walk.truth]
    curves = {"SnapperGPS": np.linalg.norm(theirs, axis=1)}
    _report_errors("SnapperGPS", curves["SnapperGPS"])
    for name, flags in {
        "gnss-icd": [walk.away(50e3)],
        "gnss-icd, smoothed": [walk.away(50e3), "--smooth"],
        "gnss-icd, GPS C/A alone": [walk.away(50e3), "--signals=gps-l1ca"],
        "gnss-icd, no place given": [],
    }.items():
        fixes, _ = run(walk.log, walk.nav, *flags)
        comparison = Comparison(log_of(name, ((name, each) for each in fixes)), walk.track)
        curves[name], score = comparison.horizontal_m, comparison.score(Limits())
        note = f"{score['inside_95_percent']:.1f} % inside their 95 % ellipse"
        _report_errors(name, curves[name], note)
    if walk.plot:
        _plot(walk.plot, [*curves.items()][:3], len(walk.truth))


def _report_errors(name: str, errors_m: Vector, note: str = "") -> None:
    first, second = map(np.median, np.array_split(errors_m, 2))
    print(
        f"  {name:26} {len(errors_m)} fixes, median {np.median(errors_m):.1f} m "
        f"({first:.1f} and {second:.1f} by halves), 95 % {np.percentile(errors_m, 95):.1f} m, "
        f"worst {errors_m.max():.0f} m  {note}"
    )


def _plot(path: Path, curves: Sequence[tuple[str, Vector]], count: int) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, errors_m in curves:
        shares = 100 * np.arange(len(errors_m) + 1) / count
        axes.step([0, *np.sort(errors_m)], shares, where="post", label=name)
    axes.set(
        xlim=(0, 40), ylim=(0, 101), xlabel="Horizontal error, m", ylabel="Snapshots within it, %"
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def speed(walk: Walk) -> None:
    for repeats in (1, 7):
        count = repeats * len(walk.snapshots)
        fixes, cost = run(
            write_log(repeats * walk.snapshots), walk.nav, walk.away(50e3), "--smooth"
        )
        print(
            f"  {count} snapshots: {len(fixes)} fixes, "
            f"{cost.cpu_s / count:.3f} CPU s each, {cost.memory_mb:.0f} MB"
        )


def false_fixes(walk: Walk) -> None:
    def report(name: str, runs: Sequence[tuple[list[Values], Cost]], count: int) -> None:
        errors_m = [np.hypot(*walk.error_m(fix)) for fixes, _ in runs for fix in fixes]
        print(
            f"  {name}: {len(errors_m)} fixes in {count}, {sum(e > WRONG_M for e in errors_m)} of "
            f"them wrong; {sum(cost.cpu_s for _, cost in runs) / count:.2f} CPU s each",
            flush=True,
        )

    random, real = (
        np.random.default_rng(0),
        [walk.snapshots[n % len(walk.snapshots)] for n in range(TRIALS)],
    )
    size = len(base64.b64decode(real[0]["data"]))
    log = write_log(each | {"data": base64.b64encode(random.bytes(size)).decode()} for each in real)
    report("Noise", [run(log, walk.nav, walk.away(50e3))], TRIALS)

    noon, step = walk.noon(), datetime.timedelta(seconds=79)
    log = write_log(
        each | {"timestamp": (noon + (n - TRIALS // 2) * step).isoformat()}
        for n, each in enumerate(real)
    )
    report("Another day's orbits", [run(log, walk.day, walk.away(50e3))], TRIALS)

    bearings = np.linspace(0, 2 * np.pi, -(-TRIALS // len(walk.snapshots)), endpoint=False)
    runs = [run(walk.log, walk.nav, walk.away(1000e3, each)) for each in bearings]
    report("A place 1,000 km off", runs, len(runs) * len(walk.snapshots))


def sensitivity(walk: Walk) -> None:
    """Our simulator's whole L1 sky, behind a TCXO that is 1 ppm off."""
    band, noon, seeds = ["--format=ci8", "--rate=4.2e6"], walk.noon(), 10
    for seconds, cn0_dbhz in ((0.1, 25), (0.1, 23), (1, 20), (1, 18)):
        errors_m, cpu_s = [], 0.0
        for seed in range(seeds):
            start = noon + datetime.timedelta(seconds=3607.123 * (seed - seeds // 2))
            scene = [
                f"--duration={seconds}",
                f"--cn0={cn0_dbhz}",
                f"--seed={seed}",
                f"--nav={walk.day}",
            ]
            scene += [f"--start={start.isoformat()}", walk.away(0), "--oscillator=tcxo", "--ppm=1"]
            measure("gnss-icd simulate -o sky --signals all", *band, *scene)
            rough = f"--start={start + datetime.timedelta(seconds=10):%FT%T}"
            fixes, cost = run(Path("sky"), walk.day, *band, rough, walk.away(50e3))
            errors_m += [np.hypot(*walk.error_m(each)) for each in fixes]
            cpu_s += cost.cpu_s / seeds
        print(
            f"  {seconds} s at {cn0_dbhz} dB-Hz: {len(errors_m)} fixes in {seeds}, the worst "
            f"{max(errors_m, default=np.nan):.0f} m off; {cpu_s:.1f} CPU s each",
            flush=True,
        )


def main() -> None:
    parts: dict[str, Callable[[Walk], None]] = {
        each.__name__: each for each in (accuracy, speed, false_fixes, sensitivity)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    for name, text in (
        ("log", "from SnapperGPS"),
        ("nav", "its orbits"),
        ("truth", "CSV of lat_deg, lon_deg, snappergps_lat_deg and snappergps_lon_deg"),
        ("day", "RINEX orbits of another whole day"),
    ):
        parser.add_argument(name, type=lambda text: Path(text).resolve(), help=text)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--plot", type=lambda text: Path(text).resolve(), metavar="OUT.png")
    options = parser.parse_args()
    walk = Walk(options)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in [options.only] if options.only else parts:
            print(name, flush=True)
            parts[name](walk)


if __name__ == "__main__":
    main()
