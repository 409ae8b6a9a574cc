# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one job: a receiver on a recording or a scenario, and then its score."""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from gnss_icd.batch.jobs import Job
from gnss_icd.batch.processes import GNSS_ICD, Processes, RunError
from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError
from gnss_icd.formats.numbers import parse_number
from gnss_icd.formats.positions.any_file import UnknownFormatError, read_positions, read_truth
from gnss_icd.formats.positions.log import PositionLog
from gnss_icd.formats.positions.records import log_of
from gnss_icd.navigation.time.gps_time import GpsTime, parse_time
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.limits import Limits

_KEPT_OF_A_FIX = ("lat_deg", "lon_deg", "height_m", "satellites")
# After a restart, a receiver's own clock tells it the time this badly.
_CLOCK_ERROR_S = 2


def run_job(job: Job) -> Values:
    """The figures of the run, or its `error`."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            return _Run(job, Path(folder)).figures()
    except (RunError, InputError) as error:
        return {"error": str(error)}


class _Run:
    def __init__(self, job: Job, folder: Path) -> None:
        self._job, self._folder = job, folder
        self._truth, self._own_folder = str(folder / "truth"), folder / "receiver"
        self._own_folder.mkdir()
        self._start = GpsTime.from_seconds(parse_time(job.start)) if job.start else None

    def figures(self) -> Values:
        job = self._job
        if not (job.log or job.bench.command):
            if job.restart:
                self._ours(*self._before())
            flags = [f"--truth-{e[2:]}" for e in job.receive if e.startswith("--interval=")]
            figures, result = self._ours(["--truth", self._truth, *flags], self._start)
            return figures if job.simulate is None else self._scored(result) | figures
        # Apart from the samples, since a receiver may stop reading them.
        with Processes() as processes:
            processes.start(self._simulate(["--truth", self._truth]))
            processes.wait()
        if job.restart and not job.log:
            self._theirs(*self._before())
        return self._scored(read_positions(job.log) if job.log else self._theirs([], self._start))

    def _before(self) -> tuple[list[str], GpsTime]:
        """The flags and the start of the run before a restart."""
        restart = self._job.restart
        assert restart and self._start
        start = self._start + -(restart.ran_s + restart.off_s)
        return ["--start", str(start), "--duration", str(restart.ran_s)], start

    def _simulate(self, flags: Sequence[str]) -> list[str]:
        job = self._job
        return [*GNSS_ICD, "simulate", "--scenario", job.path, *(job.simulate or ()), *flags]

    def _told(self, start: GpsTime | None) -> dict[str, str]:
        """All that a receiver learns of a scenario."""
        told = dict(each[2:].partition("=")[::2] for each in self._job.receive)
        told |= {"date": str(start)[:10]} if start else {}
        return told | (
            {"start": str(start + _CLOCK_ERROR_S)} if start and self._job.restart else {}
        )

    def _ours(self, flags: Sequence[str], start: GpsTime | None) -> tuple[Values, PositionLog]:
        job, told = self._job, self._told(start)
        own = [f"--{name}={told[name]}" for name in ("date", "start") if name in told]
        own += ["--state", str(self._own_folder / "state")] if job.restart else []
        with Processes() as processes:
            samples = None
            if job.simulate is not None:
                samples = processes.start(self._simulate(["-o", "-", *flags]))
            command = [*GNSS_ICD, "receive", "-" if samples else job.path, "--json", *own]
            lines = processes.start([*command, *job.receive], samples) or ()
            figures: Values = {"acquisitions": 0, "lock_lost": 0, "phase_lock_lost": 0}
            records = _counted(map(json.loads, lines), figures)
            result = log_of("our receiver", (("our receiver", each) for each in records))
            processes.wait()
        return figures, result

    def _theirs(self, flags: Sequence[str], start: GpsTime | None) -> PositionLog:
        bench, folder = self._job.bench, self._own_folder
        samples, output = self._folder / "samples", self._folder / "output"
        told = self._told(start) | {"samples": str(samples), "nmea": str(folder / "result.nmea")}
        if "rate" in told:
            told["rate"] = f"{parse_number(told['rate']) or 0:.15g}"
        command = [re.sub(r"\{(\w+)\}", lambda e: told.get(e[1], e[0]), e) for e in bench.command]
        for earlier in folder.glob("*.nmea"):
            earlier.unlink()
        with Processes() as processes, output.open("wb") as sink:
            is_piped = not any("{samples}" in each for each in bench.command)
            pipe = processes.start(
                self._simulate(["-o", "-" if is_piped else str(samples), *flags])
            )
            if not is_piped:
                processes.wait()
            processes.start(command, pipe if is_piped else None, sink, os.fspath(folder))
            processes.wait(bench.timeout_s)
        if written := sorted(folder.glob("*.nmea")):
            return read_positions(written[0])
        try:
            return read_positions(output)
        except UnknownFormatError:  # Without a fix, a receiver may print only its own remarks.
            return log_of("the receiver", ())

    def _scored(self, result: PositionLog) -> Values:
        comparison = Comparison(result, read_truth(self._truth))
        score = comparison.score(self._job.limits or Limits())
        figures: Values = {"fixes": len(result.rows), "score": score}
        try:
            comparison.check_overlap()
        except InputError as error:
            figures["diagnosis"] = str(error).replace(result.name, "The result")
        if score["fixes"]:
            errors_m = np.linalg.norm(np.nan_to_num(comparison.errors_m), axis=1)
            figures |= {
                "first_fix_s": score["ttff_s"],
                "last_fix_s": round(float(comparison.seconds[-1]), 3),
                "error_rms_m": float(np.sqrt(np.mean(errors_m**2))),
                "error_max_m": float(errors_m.max()),
            }
        return figures


def _counted(records: Iterable[Values], figures: Values) -> Iterator[Values]:
    for record in records:
        if record["type"] == "fix":
            figures.setdefault("first_fix_s", record["t"])
            figures |= {"last_fix_s": record["t"], **{key: record[key] for key in _KEPT_OF_A_FIX}}
        elif record["type"] == "acquisition":
            figures["acquisitions"] += 1
        elif record["type"] == "summary":
            figures["fixes"] = record["fixes"]
            figures |= {"diagnosis": record["diagnosis"]} if "diagnosis" in record else {}
        elif record.get("kind") in figures:
            figures[record["kind"]] += 1
        yield record
