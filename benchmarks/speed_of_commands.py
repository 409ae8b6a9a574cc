# SPDX-License-Identifier: GPL-3.0-or-later
"""Each command on a small and a large input, beside a peer or a baseline. Run by speed.py."""

import json
import math
import shutil
from pathlib import Path

from timing import heading, measure, report, row

CA = "--signals gps-l1ca --format ci8 --rate 4e6"
WIDE = "--signals gps-l1ca --format ci8 --rate 40e6"
ALL = "--signals all --format ci8 --rate 4.2e6"
WEAK = "--start 2026-01-01T02:08:22 --prns 1,5,7,12,14,21,26,28,32 --cn0 33 --ppm 40"


def timed(
    name: str, command: str, sizes: tuple[object, object], baseline: str, seconds: float = 0
) -> float:
    """Each size goes into the command's braces. Without `seconds`, the baseline is a command."""
    small, large = (measure(f"gnss-icd {command.format(each)}") for each in sizes)
    if not seconds:
        peer = baseline.split()[0]
        baseline, seconds = peer, measure(baseline).cpu_s if shutil.which(peer) else math.nan
    row(f"{name}, {large.memory_mb:.0f} MB", small.cpu_s, large.cpu_s, baseline, seconds)
    return large.cpu_s


def table(data: Path | None) -> None:
    heading("Commands, start-up included")
    _on_samples()
    _on_weak_skies()
    python_s = measure("python3 -c", "import numpy").cpu_s
    timed("env", "env{}", ("", ""), "importing numpy", python_s)
    timed(
        "codes: 1 and 63 of L1C",
        "codes --signal gps-l1c --prns {}",
        (1, "1-63"),
        "the same",
        python_s,
    )
    if data:
        _on_real_data(data)


def _on_samples() -> None:
    for name, band, seconds in (("ca", CA, 60), ("wide", WIDE, 10), ("all", ALL, 20)):
        command = f"simulate {band} -o {name}.ci8 --duration {{}}"
        timed(f"simulate {name}: 1 and {seconds} s", command, (1, seconds), "real time", seconds)
    ca_s = timed(
        "receive C/A: 1 and 60 s",
        f"receive ca.ci8 {CA} --json --duration {{}}",
        (1, 60),
        "real time",
        60,
    )
    timed(
        "the same at 50 Hz",
        f"receive ca.ci8 {CA} --json --interval 0.02 --duration {{}}",
        (1, 60),
        "at 1 Hz",
        ca_s,
    )
    timed(
        "at 40 Msps: 1 and 10 s",
        f"receive wide.ci8 {WIDE} --duration {{}}",
        (1, 10),
        "a sixth of 60 s at 4 Msps",
        ca_s / 6,
    )
    sky_s = timed(
        "receive all: 1 and 20 s",
        f"receive all.ci8 {ALL} --duration {{}}",
        (1, 20),
        "real time",
        20,
    )
    measure(f"gnss-icd simulate {ALL} --prns G01 --cn0 1 --duration 20 -o wide.ci8")
    timed("the same of noise", f"receive wide.ci8 {ALL} --duration {{}}", (1, 20), "the sky", sky_s)
    timed(
        "acquire: C/A, and all",
        "acquire all.ci8 --format ci8 --rate 4.2e6 --signals {}",
        ("gps-l1ca", "all"),
        "receiving 20 s",
        sky_s,
    )
    timed(
        "doctor: 1 and 30 s",
        f"doctor ca.ci8 {CA} --duration {{}}",
        (1, 30),
        "receiving 30 s",
        ca_s / 2,
    )
    report("demo", measure("gnss-icd demo"))
    Path("sky.toml").write_text(
        'version = 1\nsignals = "gps-l1ca"\nrate = 2.6e6\nformat = "ci8"\nduration = 10\n'
    )
    timed(
        "batch: 1 and 8 runs of 10 s",
        "batch sky.toml -o runs{0} --vary seed=1:{0}",
        (1, 8),
        "real time",
        80,
    )
    for each in Path().glob("*.ci8"):
        each.unlink()


def _on_weak_skies() -> None:
    for signal, rate in (("gps-l5", 12e6), ("gps-l1c", 4e6)):
        band = f"--signals {signal} --format ci8 --rate {rate}"
        measure(f"gnss-icd simulate {band} {WEAK} --duration 50 -o signal.ci8")
        command = f"receive signal.ci8 {band} --duration {{}}"
        timed(f"{signal}, 33 dB-Hz, 40 ppm: 1 and 50 s", command, (1, 50), "real time", 50)


def _on_real_data(data: Path) -> None:
    day = data / "rinex-more/BRD400DLR_S_20260680000_01D_MN.rnx.gz"
    command = f"simulate {CA} --duration 0.1 -o signal.ci8 {{}}"
    timed("simulate 0.1 s: and with a day of orbits", command, ("", f"--nav {day}"), "a second", 1)
    snapshots = json.loads((data / "snapshots/snappergps-oxford.json").read_text())["snapshots"]
    for count in (1, 40):
        Path(f"{count}.json").write_text(json.dumps({"snapshots": snapshots[:count]}))
    command = f"snapshot {{}}.json --nav {data / 'snapshots/snappergps-oxford.nav'} --position"
    fixes_s = timed("snapshot: 1 and 40", f"{command} 52,-1,0", (1, 40), "a snapshot a second", 40)
    timed(
        "the same, with the place 1,000 km off", f"{command} 45,7,0", (1, 40), "with fixes", fixes_s
    )
