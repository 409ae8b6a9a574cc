# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures lock against C/N0 and oscillator noise, for vector and scalar tracking and for gnss-sdr.

./run exec python3 benchmarks/oscillators.py FRONT_END brdc0010.22n

FRONT_END is the compiled tools/frontend.c of the public test files. gnss-sdr is run if it is on
PATH.
"""

import argparse
import itertools
import json
import math
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

RATE = 2_600_000
SECONDS = 75
# These are healthy and have an IODC under 256; gnss-sdr 0.0.17 drops any other ephemeris.
SCENE = ["--start", "2022-01-01T10:00:24", "--prns", "5,7,8,9,13,15,20,27,30"]
BAND = f"--signals gps-l1ca --rate {RATE}".split()
# The simulator gives nine satellites without noise an RMS of 0.2 of full scale on each axis.
AMPLITUDE = 0.2 * math.sqrt(2 / 9) * 32768


def output_of(*command: object, folder: Path) -> str:
    words = [*map(str, command)]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True).stdout


def ours(folder: Path, tracking: str) -> str:
    flags = *BAND, "--format", "ci8", "--json", "--tracking", tracking
    lines = output_of("gnss-icd", "receive", "signal.ci8", *flags, folder=folder).splitlines()
    records = [*map(json.loads, lines)]
    kinds = [each.get("kind") for each in records]
    return f"{records[-1]['fixes']} ({kinds.count('phase_lock_lost') + kinds.count('lock_lost')})"


def gnss_sdr(folder: Path) -> str:
    if not shutil.which("gnss-sdr"):
        return "not run"
    settings = Path(__file__).with_name("gnss-sdr.conf").read_text()
    settings = settings.replace("4000000", str(RATE)).replace("pll_bw_hz=35", "pll_bw_hz=20")
    (folder / "conf").write_text(settings)
    text = output_of("gnss-sdr", "--log_dir=.", "--config_file=conf", folder=folder)
    return f"{text.count('Position at')} ({text.count('Loss of lock')})"


def row(clean: Path, front_end: str, adev: float, cn0_dbhz: float) -> str:
    sigma = AMPLITUDE * math.sqrt(RATE / 2 / 10 ** (cn0_dbhz / 10))
    with tempfile.TemporaryDirectory(dir=clean.parent) as name:
        folder = Path(name)
        with clean.open("rb") as source, (folder / "signal.ci8").open("wb") as sink:
            command = [front_end, str(RATE), "1575.42e6", str(sigma), f"adev={adev}"]
            subprocess.run(command, stdin=source, stdout=sink, check=True)
        cells = ours(folder, "vector"), ours(folder, "scalar"), gnss_sdr(folder)
    return f"| {adev:g} | {cn0_dbhz:g} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("front_end", type=os.path.abspath)
    parser.add_argument("nav", type=os.path.abspath)
    parser.add_argument("--adev", type=float, nargs="+", default=[1, 5, 15])
    parser.add_argument("--cn0", type=float, nargs="+", default=[30, 33, 36, 42])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as threads:
        flags = *BAND, "--format", "ci16", "--no-noise", "--duration", SECONDS
        flags += *SCENE, "--nav", options.nav
        output_of("gnss-icd", "simulate", "-o", "clean", *flags, folder=Path(name))
        print("Fixes (losses of lock)\n| adev | dB-Hz | Vector | Scalar | gnss-sdr |")
        for line in threads.map(
            lambda case: row(Path(name, "clean"), options.front_end, *case),
            itertools.product(options.adev, options.cn0),
        ):
            print(line, flush=True)


if __name__ == "__main__":
    main()
