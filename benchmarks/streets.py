# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated streets beside the real drive in Hong Kong, and what walls cost in time."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from timing import measure, report

from gnss_icd.formats.observation_file import read_observations
from gnss_icd.formats.positions.any_file import read_positions
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits
from gnss_icd.signals.catalog import find_signals

SIGNALS, FIRST_TOW, SECONDS = "gps-l1ca,beidou-b1i", 46701, 484
STREETS = {"No walls": None, "30 m wide, 20 m high": (30, 20), "25 m wide, 50 m high": (25, 50)}


def describe(name: str, obs: Path, urban: Path, folder: Path) -> None:
    epochs = read_observations(obs, {each: each.prns for each in find_signals(SIGNALS)})
    own = [each.observations for each in epochs if -0.5 < each.time.tow - FIRST_TOW < SECONDS + 0.5]
    levels = np.percentile([e.cn0_dbhz or 0 for each in own for e in each], (10, 50, 90)).round()
    print(f"{name}: {np.mean([*map(len, own)]):.1f} satellites, C/N0 {levels} at 10, 50 and 90 %")
    truth = read_positions(urban / "hongkong-drive-truth.csv")
    for solver in ("least-squares", "kalman"):
        files = obs, urban / "hksc1180.19n", urban / "hksc1180.19b"
        command = ["gnss-icd", "solve", *map(str, files), "--solver", solver, "--nmea", "nmea"]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        score = Comparison(read_positions(folder / "nmea"), truth).score(Limits())
        errors = "mean {mean:.1f} m, 95 % {p95:.1f} m".format_map(score["horizontal_m"] or {})
        print(f"  {solver}: {score['fixes']} fixes, {errors}")


def compare(urban: Path, folder: Path) -> None:
    describe("The real drive", urban / "hongkong-drive.obs.gz", urban, folder)
    for name, street in STREETS.items():
        walls = "[street]\nwidth_m = {}\nheight_m = {}".format(*street) if street else ""
        (folder / "street.toml").write_text(walls)
        flags = f"--signals {SIGNALS} --scenario street.toml --antenna patch --rinex-obs obs"
        flags += f" --start 2019-04-28T12:58:21 --duration {SECONDS}"
        files = [f"--nav={urban}/hksc1180.19{each}" for each in "nb"]
        files.append(f"--trajectory={urban}/hongkong-drive-truth.csv")
        command = ["gnss-icd", "simulate", *flags.split(), *files]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        describe(name, folder / "obs", urban, folder)


def time_walls(folder: Path) -> None:
    """A car goes north through 1,024 houses of 30 m by 30 m, between streets of 20 m."""
    random, corners = (
        np.random.default_rng(0),
        np.array([(0, 0), (30, 0), (30, 30), (0, 30), (0, 0)]),
    )
    rings = (
        (corners + 50 * np.array(cell) - 790) / (74_430, 111_200) + (11.5756, 48.1372)
        for cell in np.ndindex(32, 32)
    )
    houses = [
        {
            "type": "Feature",
            "properties": {"height": random.uniform(8, 30)},
            "geometry": {"type": "Polygon", "coordinates": [ring.tolist()]},
        }
        for ring in rings
    ]
    (folder / "town.json").write_text(json.dumps({"type": "FeatureCollection", "features": houses}))
    worlds = {
        "open sky": "",
        "street": "[street]\nwidth_m = 20\nheight_m = 10",
        "town": '[buildings]\nfile = "town.json"',
    }
    drive = "trajectory = [[0, 48.1372, 11.5756, 520], [60, 48.1426, 11.5756, 520]]"
    for title, motion in (("At rest", "duration = 60"), ("Driving", drive)):
        open_sky = None
        for name, walls in worlds.items():
            (folder / "world.toml").write_text(f"{motion}\n{walls}")
            command = "gnss-icd simulate --signals gps-l1ca --format ci8 --rate 4e6 -o /dev/null"
            cost = measure(command, "--scenario", str(folder / "world.toml"))
            report(f"{title}, {name}", cost, open_sky)
            open_sky = open_sky or cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the real data")
    urban = parser.parse_args().data.absolute() / "urban"
    with tempfile.TemporaryDirectory() as folder:
        compare(urban, Path(folder))
        time_walls(Path(folder))


if __name__ == "__main__":
    main()
