# SPDX-License-Identifier: GPL-3.0-or-later
"""`solve` beside RTKLIB's single fixes on real logs, and the picture of the drive in Hong Kong."""

import argparse
import gzip
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.display.figures import new_figure, to_png
from gnss_icd.formats.positions.any_file import read_positions
from gnss_icd.formats.positions.log import PositionLog
from gnss_icd.navigation.geodesy import Place
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits
from gnss_icd.scoring.statistics import spread_of

RTKLIB = "pos1-posmode=single\npos1-ionoopt=brdc\npos1-tropopt=saas\n"
EVERY_SYSTEM, GPS_ALONE = 61, 1


class Case(NamedTuple):
    name: str
    files: Sequence[str]
    truth: PositionLog | Place
    is_horizontal: bool = False
    flags: Sequence[str] = ()
    systems: int = EVERY_SYSTEM


def cases(data: Path) -> list[Case]:
    street = read_positions(data / "urban/hongkong-drive-truth.csv")
    walk = read_positions(data / "snapshots/snappergps-oxford-truth.csv")
    drive = "urban/hongkong-drive.obs.gz", "urban/hksc1180.19n", "urban/hksc1180.19b"

    def station(name: str, obs: str, nav: str, *ecef_m: float) -> Case:
        return Case(name, (obs, nav), Place.from_ecef(np.array(ecef_m)))

    nagoya_m = Place(35.13469901, 136.97757549, 104.8626).ecef_m
    gsi_m = -3959400.631, 3385704.533, 3667523.111
    return [
        Case("Hong Kong", drive, street, True),
        Case("Hong Kong, GPS", drive, street, True, ("--signals", "gps-l1ca"), GPS_ALONE),
        Case(
            "Oxford",
            ("rinex-more/oxford-f9p.obs.gz", "snapshots/snappergps-oxford.nav"),
            walk,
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


def compared(case: Case, files: Sequence[Path], flags: Sequence[str] | None) -> Comparison:
    """Without `flags` the fixes are RTKLIB's."""
    settings, result = files[0].parent / "conf", files[0].parent / "result"
    settings.write_text(f"{RTKLIB}pos1-navsys={case.systems}\n")
    command = ["gnss-icd", "solve", "--json", *case.flags, *(flags or ())]
    command = ["rnx2rtkp", "-k", str(settings)] if flags is None else command
    result.write_bytes(subprocess.run([*command, *files], capture_output=True).stdout)
    return Comparison(read_positions(result), case.truth)


def plot(path: Path, results: dict[str, Comparison]) -> None:
    figure = new_figure(11, 5)
    track, curves = figure.subplots(1, 2)
    origin = Place.from_ecef((whole_m := results["solve"].true_m)[0])

    def level_m(ecef_m: Vector) -> Vector:
        return (ecef_m - origin.ecef_m) @ origin.east_north_up[:2].T

    track.plot(*level_m(whole_m).T, color="0.8", linewidth=7, label="Truth")
    for name in ("RTKLIB", "solve", "solve --smooth"):
        own = results[name]
        found_m = level_m(own.true_m) + own.errors_m[:, :2]
        track.plot(*found_m.T, "." if name == "RTKLIB" else "-", markersize=3, label=name)
        shares = np.arange(1, len(found_m) + 1) / len(whole_m)
        curves.semilogx(np.sort(own.horizontal_m), 100 * shares)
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
            results = {name: compared(case, files, flags) for name, flags in runs.items()}
        for name, own in results.items():
            score = own.score(Limits())
            spread = spread_of(np.linalg.norm(own.errors_m[:, : 3 - case.is_horizontal], axis=1))
            errors = "mean {mean:.2f} m, RMS {rms:.2f} m, worst {max:.1f} m".format_map(
                spread or {}
            )
            inside = f"{score['inside_95_percent']:.0f} % inside"
            print(f"{case.name}, {name}: {score['fixes']} fixes, {errors}, {inside}")
        if options.plot and not n:
            plot(options.plot, results)


if __name__ == "__main__":
    main()
