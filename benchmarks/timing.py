# SPDX-License-Identifier: GPL-3.0-or-later
"""How the benchmarks time a command or a call, and print the result."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass

ONE_CORE = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    system_s: float
    wall_s: float
    memory_mb: float
    output: str


def measure(command: str, *more: str, one_core: bool = False) -> Cost:
    """User and system time of the whole process, start-up included. It needs GNU time."""
    pin = ONE_CORE * one_core
    with (
        tempfile.NamedTemporaryFile("r") as usage,
        tempfile.TemporaryFile("w+", errors="replace") as output,
    ):
        # A child of this process would count its parent's memory as its own.
        timer = ["time", "--format", "%U %S %e %M", "--output", usage.name]
        result = subprocess.run(
            [*timer, *pin, *command.split(), *more],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
        output.seek(0)
        if result.returncode:
            raise SystemExit(f"{command} failed:\n{output.read()}")
        user_s, system_s, wall_s, memory_kb = map(float, usage.read().split())
        return Cost(user_s + system_s, system_s, wall_s, memory_kb / 1024, output.read())


def report(name: str, cost: Cost, ours: Cost | None = None, note: str = "") -> None:
    ratio = f"{cost.cpu_s / ours.cpu_s:5.1f} times ours" if ours else ""
    times = f"{cost.cpu_s:6.2f} CPU s {cost.wall_s:6.2f} s"
    print(f"  {name:24} {times} {cost.memory_mb:5.0f} MB  {ratio:16} {note}", flush=True)


def cpu_s(work: Callable[[], object]) -> float:
    """Of all this process's threads."""
    began = time.process_time()
    work()
    return time.process_time() - began


def heading(text: str) -> None:
    print(f"{text}\n  {'':44} {'small':>7} {'large':>7}  CPU s; the baseline over the large")


def row(name: str, small_s: float, large_s: float, baseline: str, baseline_s: float) -> None:
    ratio = f"{baseline_s / large_s:8.2f}  {baseline}"
    print(f"  {name:44} {small_s:7.3f} {large_s:7.3f} {ratio}", flush=True)
