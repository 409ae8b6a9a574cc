"""Compares CPU time and memory with the peers that are on PATH, on one input in one run.

./run exec python3 benchmarks/speed.py --nav brdc0010.22n
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

SAMPLES = ["--signals", "gps-l1ca", "--rate", "4e6"]
# Fourteen satellites of the built-in constellation are in view then.
BUILT_IN_START = "2026-01-01T02:25:04"
NAV_START = "2022-01-01T10:00:24"


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    memory_mb: float
    output: str


def measure(command: list[str], folder: Path) -> Cost:
    """User and system time of the whole process, start-up included."""
    with (folder / "output").open("w+") as output:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        cost = Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())
    if status:
        raise SystemExit(f"{' '.join(command)} failed:\n{cost.output}")
    return cost


def report(name: str, cost: Cost, ours: Cost | None = None, note: str = "") -> None:
    ratio = f"{cost.cpu_s / ours.cpu_s:5.1f} times ours" if ours else ""
    print(f"  {name:22} {cost.cpu_s:6.1f} CPU s {cost.memory_mb:5.0f} MB  {ratio:16} {note}")


def simulate(scene: list[str], seconds: float, *flags: str) -> list[str]:
    return ["gnss-icd", "simulate", *SAMPLES, *scene, "--duration", str(seconds), *flags]


def compare_receivers(folder: Path, scene: list[str], seconds: float) -> None:
    made = measure(simulate(scene, seconds, "--format", "ci8", "-o", "signal.ci8"), folder)
    print(f"Receive {seconds:g} s of L1 C/A at 4 Msps; {made.output.split(':')[0]}")
    receive = ["gnss-icd", "receive", *SAMPLES, "--format", "ci8"]
    ours = measure([*receive, "signal.ci8"], folder)
    report("gnss-icd", ours, note=f"{ours.output.count(' fix ')} fixes")
    if shutil.which("gnss-sdr"):
        configuration = Path(__file__).resolve().with_name("gnss-sdr.conf")
        peer = measure(["gnss-sdr", f"--config_file={configuration}", "--log_dir=."], folder)
        report("gnss-sdr", peer, ours, f"{peer.output.count('Position at')} fixes")

    os.mkfifo(folder / "pipe")
    feed = simulate(scene, 10 * seconds, "--format", "ci8", "-o", "pipe")
    with subprocess.Popen(feed, cwd=folder, stderr=subprocess.DEVNULL):
        long = measure([*receive, "pipe"], folder)
    report("gnss-icd, 10 x as long", long, note=f"{long.output.count(' fix ')} fixes")


def compare_simulators(folder: Path, scene: list[str], seconds: float, nav: Path | None) -> None:
    print(f"Generate {seconds:g} s of L1 C/A at 4 Msps, without noise")
    ours = measure(
        simulate(scene, seconds, "--format", "ci16", "--no-noise", "-o", os.devnull), folder
    )
    report("gnss-icd", ours)
    if nav and shutil.which("gps-sdr-sim"):
        start = NAV_START.replace("-", "/").replace("T", ",")
        flags = ["-l", "48.1372,11.5756,520", "-t", start, "-s", "4000000", "-d", str(seconds)]
        peer = measure(["gps-sdr-sim", "-e", str(nav), *flags, "-o", os.devnull], folder)
        report("gps-sdr-sim", peer, ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nav", type=Path, help="brdc0010.22n, which gps-sdr-sim needs")
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    nav = options.nav and options.nav.resolve()
    scene = ["--nav", str(nav), "--start", NAV_START] if nav else ["--start", BUILT_IN_START]
    with tempfile.TemporaryDirectory() as folder:
        compare_receivers(Path(folder), scene, options.seconds)
        compare_simulators(Path(folder), scene, options.seconds, nav)


if __name__ == "__main__":
    main()
