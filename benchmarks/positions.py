# SPDX-License-Identifier: GPL-3.0-or-later
"""`solve` beside RTKLIB's single fixes on real logs, and the picture of the drive in Hong Kong."""

import argparse
import csv
import gzip
import json
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.display.figures import new_figure, to_png
from gnss_icd.navigation.geodesy import Place
from gnss_icd.navigation.time.gps_time import WEEK_S, parse_time

CHI_SQUARE_95 = 5.991
RTKLIB = "pos1-posmode=single\npos1-ionoopt=brdc\npos1-tropopt=saas\nout-timeform=tow\n"
EVERY_SYSTEM, GPS_ALONE = 61, 1

Truth = Callable[[int], Place | None]


class Case(NamedTuple):
    name: str
    files: Sequence[str]
    truth: Truth
    is_horizontal: bool = False
    flags: Sequence[str] = ()
    systems: int = EVERY_SYSTEM


def cases(data: Path) -> list[Case]:
    rows = np.loadtxt(data / "urban/hongkong-drive-truth.csv", delimiter=",", skiprows=1)
    street = {round(row[1]): Place(*row[2:]) for row in rows}.get
    with (data / "snapshots/snappergps-oxford-truth.csv").open() as file:
        lines = [*csv.reader(file)][1:]
    walk = {round(parse_time(e[0]) % WEEK_S): Place(float(e[1]), float(e[2]), 112) for e in lines}
    drive = "urban/hongkong-drive.obs.gz", "urban/hksc1180.19n", "urban/hksc1180.19b"

    def station(name: str, obs: str, nav: str, *ecef_m: float) -> Case:
        return Case(name, (obs, nav), lambda _: Place.from_ecef(np.array(ecef_m)))

    nagoya_m = Place(35.13469901, 136.97757549, 104.8626).ecef_m
    gsi_m = -3959400.631, 3385704.533, 3667523.111
    return [
        Case("Hong Kong", drive, street, True),
        Case("Hong Kong, GPS", drive, street, True, ("--signals", "gps-l1ca"), GPS_ALONE),
        Case(
            "Oxford",
            ("rinex-more/oxford-f9p.obs.gz", "snapshots/snappergps-oxford.nav"),
            walk.get,
            True,
        ),
        station("3034, 2021", "rinex/3034265G.21O", "rinex/SEPT2650.21P", *gsi_m),
        station("3034, 2026", "ppp/30340210.26o.gz", "ppp/BRDC00IGS_2026021_GE.rnx.gz", *gsi_m),
        station(
            "0759",
            "rinex/07590920.05o",
            "rinex/07590920.05n",
            -3976219.508,
            3382372.567,
            3652512.985,
        ),
        station("Nagoya", "rtk/nagoya-rover.obs.gz", "rtk/nagoya.nav", *nagoya_m),
    ]


def output(*command: object) -> list[str]:
    return subprocess.run([*map(str, command)], capture_output=True, text=True).stdout.splitlines()


def errors(case: Case, files: Sequence[Path], flags: Sequence[str] | None) -> Vector:
    """Rows of the time, the error's east, north and up, and its square in sigmas.

    Without `flags` they are RTKLIB's.
    """
    if flags is None:
        (settings := files[0].parent / "conf").write_text(f"{RTKLIB}pos1-navsys={case.systems}\n")
        lines = (e.split() for e in output("rnx2rtkp", "-k", settings, "-e", *files) if e[0] != "%")
        fixes = [{"tow": float(e[1]), "ecef_m": [*map(float, e[2:5])]} for e in lines]
    else:
        records = map(
            json.loads, output("gnss-icd", "solve", *files, "--json", *case.flags, *flags)
        )
        fixes = [each for each in records if each["type"] == "fix"]
    rows = []
    for fix in fixes:
        if place := case.truth(tow := round(np.array(fix["tow"]).item())):
            error_m = place.east_north_up @ (np.array(fix["ecef_m"]) - place.ecef_m)
            covariance = np.array(fix.get("covariance_enu_m2", np.eye(3)))[:2, :2]
            rows.append([tow, *error_m, error_m[:2] @ np.linalg.solve(covariance, error_m[:2])])
    return np.array(rows)


def plot(path: Path, case: Case, results: dict[str, Vector]) -> None:
    figure = new_figure(11, 5)
    track, curves = figure.subplots(1, 2)
    tows = results["solve"][:, 0].astype(int).tolist()
    places = {tow: place for tow in range(tows[0], tows[-1] + 1) if (place := case.truth(tow))}
    origin = places[tows[0]]
    true_m = {t: origin.east_north_up[:2] @ (e.ecef_m - origin.ecef_m) for t, e in places.items()}
    track.plot(*np.transpose([*true_m.values()]), color="0.8", linewidth=7, label="Truth")
    for name in ("RTKLIB", "solve", "solve --smooth"):
        rows = results[name]
        found_m = rows[:, 1:3] + [true_m[int(each)] for each in rows[:, 0]]
        track.plot(*found_m.T, "." if name == "RTKLIB" else "-", markersize=3, label=name)
        sizes_m = np.sort(np.hypot(rows[:, 1], rows[:, 2]))
        curves.semilogx(sizes_m, 100 * np.arange(1, len(rows) + 1) / len(places))
    track.set(xlabel="East, m", ylabel="North, m", aspect="equal")
    track.legend(loc="upper left", bbox_to_anchor=(1, 1))
    curves.set(
        xlabel="Horizontal error, m", ylabel="Epochs with a fix within it, %", xlim=(0.3, 100)
    )
    curves.grid(which="both", alpha=0.3)
    path.write_bytes(to_png(figure))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the real data")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    runs = {
        "solve": [],
        "solve --smooth": ["--smooth"],
        "least-squares": ["--solver", "least-squares"],
        "RTKLIB": None,
    }
    for n, case in enumerate(cases(options.data)):
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, Path(each).name.removesuffix(".gz")) for each in case.files]
            for name, file in zip(case.files, files, strict=True):
                packed = (options.data / name).read_bytes()
                file.write_bytes(gzip.decompress(packed) if name.endswith(".gz") else packed)
            results = {name: errors(case, files, flags) for name, flags in runs.items()}
        for name, rows in results.items():
            sizes_m = np.linalg.norm(rows[:, 1 : 3 if case.is_horizontal else 4], axis=1)
            inside = f", {np.mean(rows[:, 4] < CHI_SQUARE_95):.0%} inside" * (name != "RTKLIB")
            print(
                f"{case.name}, {name}: {len(rows)} fixes, mean {sizes_m.mean():.2f} m, "
                f"RMS {np.sqrt(np.mean(sizes_m**2)):.2f} m, worst {sizes_m.max():.1f} m{inside}"
            )
        if options.plot and not n:
            plot(options.plot, case, results)


if __name__ == "__main__":
    main()
