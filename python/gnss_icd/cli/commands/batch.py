# SPDX-License-Identifier: GPL-3.0-or-later
"""Replay many recordings, or sweep scenarios, on a Dask cluster."""

import argparse
import errno
import os
import sys

from gnss_icd.display.terminal import progress
from gnss_icd.errors import InputError
from gnss_icd.formats.files import check_distinct, replace_file

_MOST_WORKERS = 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="recordings, and scenarios that end in .toml")
    add("-o", "--output", required=True, metavar="FOLDER", help="what is done there is not redone")
    add(
        "--vary",
        action="append",
        default=[],
        metavar="FLAG=VALUES",
        help="run with each value of a flag of simulate or receive, as in cn0=28:34:2 or seed=1,2",
    )
    add("--set", action="append", default=[], metavar="FLAG[=VALUE]", help="for all the runs")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--scheduler", metavar="ADDRESS", help="of a Dask cluster (default: a local one)")
    where("--workers", type=int, metavar="N", help="of the local cluster (default: one a core)")


def run(options: argparse.Namespace) -> None:
    from gnss_icd.batch import cluster, jobs, table
    from gnss_icd.batch.journal import Journal

    if options.workers is not None and not 1 <= options.workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be 1 to {_MOST_WORKERS}, not {options.workers}")
    settings = [jobs.parse_setting(each, True) for each in options.vary]
    settings += [jobs.parse_setting(each, False) for each in options.set]
    planned = jobs.plan(options.files, settings)
    names = "results.jsonl", "table.csv", "plots.png"
    journal_path, table_path, plots_path = paths = [os.path.join(options.output, e) for e in names]
    check_distinct(options.files, paths)
    try:
        os.makedirs(options.output, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {options.output!r}: {error.strerror}") from None
    journal = Journal(journal_path)
    left = [job for job in planned if not journal.is_done(job)]
    print(f"{len(left)} of {len(planned)} runs to do", file=sys.stderr)
    try:
        if left:
            with progress(lambda: sum(map(journal.is_done, left)), len(left), "runs"):
                cluster.run_all(left, options.scheduler, options.workers, journal.add)
    finally:
        replace_file(table_path, text := table.table(planned, journal.results))
    replace_file(plots_path, table.plots(planned, journal.results))
    sys.stdout.buffer.write(text)
    if errors := [journal.results[job.key]["error"] for job in left if not journal.is_done(job)]:
        raise OSError(errno.EIO, f"{len(errors)} runs failed, the first because {errors[0]}")
