# SPDX-License-Identifier: GPL-3.0-or-later
"""Run a campaign of tests, sweep scenarios or replay many recordings, on a Dask cluster."""

import argparse
import errno
import os
import sys

from gnss_icd.batch import jobs
from gnss_icd.cli import arguments
from gnss_icd.display.terminal import progress
from gnss_icd.errors import InputError, LimitMissedError
from gnss_icd.formats.files import check_distinct, replace_file
from gnss_icd.formats.outputs.records import printable
from gnss_icd.scoring.limits import Limits

_MOST_WORKERS = 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="recordings, and scenarios that end in .toml")
    add("--suite", action="store_true", help="run the scenarios that come with gnss-icd")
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
    tested = parser.add_mutually_exclusive_group().add_argument
    tested(
        "--receiver",
        metavar="COMMAND",
        help="test this in place of ours: it reads the file {samples} or else standard input, and "
        "writes NMEA to {nmea}, to another .nmea file in its folder, or to standard output",
    )
    tested("--logs", metavar="FOLDER", help="judge a device's logs, each named as its scenario")
    add(
        "--timeout",
        type=arguments.positive_number,
        default=jobs.Bench.timeout_s,
        metavar="SECONDS",
        help=f"for each run of that command (default: {jobs.Bench.timeout_s:g})",
    )
    arguments.add_options(parser, Limits)


def run(options: argparse.Namespace) -> None:
    from gnss_icd.batch import cluster, table, verdicts
    from gnss_icd.batch.journal import Journal

    if options.workers is not None and not 1 <= options.workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be 1 to {_MOST_WORKERS}, not {options.workers}")
    settings = [jobs.parse_setting(each, True) for each in options.vary]
    settings += [jobs.parse_setting(each, False) for each in options.set]
    if not (files := [*(jobs.suite() if options.suite else ()), *options.files]):
        raise InputError("give recordings or scenarios, or --suite")
    command = () if options.receiver is None else jobs.parse_command(options.receiver)
    bench = jobs.Bench(
        command, options.timeout, options.logs or "", arguments.given(options, Limits)
    )
    planned = jobs.plan(files, settings, bench)
    names = "results.jsonl", "table.csv", "plots.png", "junit.xml", "report.html"
    paths = [os.path.join(options.output, each) for each in names]
    journal_path, table_path, plots_path, junit_path, report_path = paths
    check_distinct(files, paths)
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
        outcomes = verdicts.outcomes_of(planned, journal.results)
        replace_file(junit_path, verdicts.junit(outcomes))
        replace_file(report_path, verdicts.report(outcomes))
    replace_file(plots_path, table.plots(planned, journal.results))
    sys.stdout.buffer.write(text)
    sys.stdout.flush()
    for job, verdict, reason, _ in (each for each in outcomes if each.job.limits):
        print(printable(f"{verdict:6}{job.name}: {reason}".rstrip(": ")), file=sys.stderr)
    if errors := [each.reason for each in outcomes if each.verdict == "error"]:
        raise OSError(
            errno.EIO, f"{len(errors)} runs failed, the first because {printable(errors[0])}"
        )
    # A sweep without limits is meant to reach the point at which there is no fix.
    if any(each.job.limits and each.verdict == "fail" for each in outcomes):
        raise LimitMissedError(verdicts.summary(outcomes))
    print(verdicts.summary(outcomes), file=sys.stderr)
