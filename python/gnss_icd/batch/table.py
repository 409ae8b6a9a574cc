# SPDX-License-Identifier: GPL-3.0-or-later
"""A batch's table, and its plots."""

import collections
import csv
import io
import os
import statistics
from collections.abc import Mapping, Sequence

from gnss_icd.batch.jobs import Job
from gnss_icd.batch.verdicts import outcomes_of
from gnss_icd.datatypes import Values
from gnss_icd.display.figures import new_figure, to_png
from gnss_icd.formats.numbers import parse_number

_COLUMNS = (
    "fixes", "first_fix_s", "last_fix_s", "satellites", "lat_deg", "lon_deg", "height_m",
    "error_rms_m", "error_max_m", "acquisitions", "phase_lock_lost", "lock_lost", "diagnosis",
    "error",
)  # fmt: skip
_OF_A_VERDICT = ("horizontal_p95_m", "availability_percent", "verdict", "reason")
_PANELS = {
    "has_fix": "Share of the runs with a fix",
    "first_fix_s": "First fix, s",
    "satellites": "Satellites in the last fix",
    "error_rms_m": "Error, m RMS",
}
_MOST_IN_A_LEGEND = 12


def table(jobs: Sequence[Job], results: Mapping[str, Values]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["input", *jobs[0].settings, *_COLUMNS, *_OF_A_VERDICT])
    for job, verdict, reason, score in outcomes_of(jobs, results):
        figures = results.get(job.key, {"error": "it has not run yet"})
        p95_m = score["horizontal_m"]["p95"] if score and score["horizontal_m"] else None
        judged = p95_m, score and score["availability_percent"], verdict, reason
        writer.writerow([job.path, *job.settings.values(), *map(figures.get, _COLUMNS), *judged])
    return text.getvalue().encode(errors="replace")


def plots(jobs: Sequence[Job], results: Mapping[str, Values]) -> bytes:
    """The mean over the seeds, against the first other setting that varies, or else the input."""
    varied = [name for name in jobs[0].settings if len({e.settings[name] for e in jobs}) > 1]
    across, *others = [name for name in varied if name != "seed"] or ["input"]
    lines: dict[str, dict[str, list[Values]]] = collections.defaultdict(dict)
    for job in jobs:
        if "fixes" in (figures := results.get(job.key, {})):
            own = {"input": os.path.basename(job.path), **job.settings}
            label = ", ".join([own["input"], *(f"{name} {own[name]}" for name in others)])
            runs = lines[label * (across != "input")].setdefault(own[across], [])
            runs.append(figures | {"has_fix": figures["fixes"] > 0})
    is_numeric = all(parse_number(x) is not None for line in lines.values() for x in line)

    figure = new_figure(9, 6)
    for axes, (key, title) in zip(figure.subplots(2, 2).flat, _PANELS.items(), strict=True):
        for label, line in lines.items():
            means = {
                parse_number(x) if is_numeric else _plain(x): statistics.fmean(values)
                for x, runs in line.items()
                if (values := [each[key] for each in runs if key in each])
            }
            axes.plot([*means], [*means.values()], "o-" if is_numeric else "o", label=_plain(label))
        axes.set(title=title, xlabel=_plain(across))
        axes.grid(alpha=0.3)
    if 1 < len(lines) <= _MOST_IN_A_LEGEND:
        figure.axes[0].legend(fontsize="small")
    return to_png(figure)


def _plain(text: str) -> str:
    """Matplotlib would take dollar signs for mathematics."""
    return text.replace("$", r"\$")
