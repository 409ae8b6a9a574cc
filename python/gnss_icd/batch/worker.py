# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one job, in processes of its own so that it cannot harm the worker."""

import contextlib
import json
import math
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from gnss_icd.batch.jobs import Job
from gnss_icd.datatypes import Values
from gnss_icd.installation import child_environment

_KEPT_OF_A_FIX = ("t", "ecef_m", "lat_deg", "lon_deg", "height_m", "satellites")

_lock = threading.Lock()
_processes: set["subprocess.Popen[bytes]"] = set()
_is_cancelled = threading.Event()


@contextlib.contextmanager
def local_jobs() -> Iterator[None]:
    """On leaving, the jobs that are running in this process are killed, and no more begin."""
    _is_cancelled.clear()
    try:
        yield
    finally:
        with _lock:
            _is_cancelled.set()
            for process in _processes:
                process.kill()


def run_job(job: Job) -> Values:
    """The figures of the run, or its `error`."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        truth, processes = os.path.join(folder, "truth"), []

        def start(arguments: Sequence[str], source: IO[bytes] | None) -> IO[bytes] | None:
            log = stack.enter_context(tempfile.TemporaryFile())
            process = stack.enter_context(_command(arguments, source, log))
            processes.append((process, log))
            return process.stdout

        samples = None
        if job.simulate is not None:
            flags = ["--scenario", job.path, "--truth", truth, *job.simulate]
            flags += [f"--truth-{e[2:]}" for e in job.receive if e.startswith("--interval=")]
            samples = start(["simulate", "-o", "-", *flags], None)
        lines = start(["receive", "-" if samples else job.path, "--json", *job.receive], samples)
        if samples:
            samples.close()
        figures, fixes = _count(map(json.loads, lines or ()))
        for process, log in processes:
            if status := process.wait():
                log.seek(0)
                last = log.read().decode(errors="replace").strip().rpartition("\n")[2]
                return {"error": last.removeprefix("gnss-icd: error: ") or f"status {status}"}
        return figures | (_errors(fixes, truth) if samples and fixes else {})


@contextlib.contextmanager
def _command(
    arguments: Sequence[str], source: Any, log: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    with _lock:
        if _is_cancelled.is_set():
            raise InterruptedError("the batch has been interrupted")
        process = subprocess.Popen(
            [sys.executable, "-m", "gnss_icd", *arguments],
            stdin=source or subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
            env=child_environment(),
        )
        _processes.add(process)
    with process:
        try:
            yield process
        finally:
            with _lock:
                process.kill()
                _processes.discard(process)


def _count(records: Iterable[Values]) -> tuple[Values, list[Values]]:
    figures: Values = {"acquisitions": 0, "lock_lost": 0, "phase_lock_lost": 0}
    fixes = []
    for record in records:
        if record["type"] == "fix":
            fixes.append({key: record[key] for key in _KEPT_OF_A_FIX})
        elif record["type"] == "acquisition":
            figures["acquisitions"] += 1
        elif record["type"] == "summary":
            figures |= {"fixes": record["fixes"], "diagnosis": record.get("diagnosis", "")}
        elif record.get("kind") in figures:
            figures[record["kind"]] += 1
    if fixes:
        figures |= {"first_fix_s": fixes[0]["t"], "last_fix_s": fixes[-1]["t"]}
        figures |= {key: fixes[-1][key] for key in _KEPT_OF_A_FIX[2:]}
    return figures, fixes


def _errors(fixes: Sequence[Values], truth: str) -> Values:
    with open(truth) as file:
        places = {round(each["t"], 6): each["ecef_m"] for each in map(json.loads, file)}
    errors_m = [math.dist(each["ecef_m"], places[round(each["t"], 6)]) for each in fixes]
    return {
        "error_rms_m": math.hypot(*errors_m) / len(errors_m) ** 0.5,
        "error_max_m": max(errors_m),
    }
