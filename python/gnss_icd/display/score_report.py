# SPDX-License-Identifier: GPL-3.0-or-later
"""The page of a score."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gnss_icd.display import page
from gnss_icd.display.figures import new_figure
from gnss_icd.navigation.geodesy import Place
from gnss_icd.records import Score
from gnss_icd.scoring import wording
from gnss_icd.scoring.comparison import Comparison
from gnss_icd.scoring.ranges import RangeErrors


def score_tables(score: Score) -> list[str]:
    limits = [("met" if e["met"] else "MISSED", wording.verdict_text(e)) for e in score["limits"]]
    return [page.table((), [*wording.facts(score), *((f"Limit {a}", b) for a, b in limits)])]


def position_page(title: str, comparison: Comparison, score: Score) -> bytes:
    parts = [page.heading("Passed" if score["passed"] else "Failed"), *score_tables(score)]
    if score["fixes"]:
        parts.append(page.picture("The track and its errors", _position_figure(comparison)))
    return page.page(title, parts)


def range_page(title: str, errors: Sequence[RangeErrors]) -> bytes:
    parts = [page.table(wording.RANGE_COLUMNS, (wording.range_cells(e.score()) for e in errors))]
    for signal in dict.fromkeys(each.signal for each in errors):
        figure = new_figure(11, 3.6)
        ranges, phases = figure.subplots(1, 2, sharex=True)
        for each in (each for each in errors if each.signal == signal):
            ranges.plot(each.seconds, each.range_m, lw=1)
            phases.plot(each.seconds, 1000 * each.phase_m, lw=1, label=each.satellite)
        ranges.set(title=f"Pseudorange errors of {signal}", xlabel="time, s", ylabel="m")
        phases.set(title="Carrier phase errors", xlabel="time, s", ylabel="mm")
        phases.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
        parts.append(page.picture(f"Errors of {signal}", figure))
    return page.page(title, parts)


def _position_figure(comparison: Comparison) -> Any:
    figure, is_matched = new_figure(11, 7.5), comparison.is_matched
    track, shares, series = figure.subplot_mosaic("AB;AB;AB;CC;CC").values()
    seconds, errors_m = comparison.seconds[is_matched], comparison.errors_m[is_matched]
    origin = Place.from_ecef((true_m := comparison.true_m[is_matched])[0])
    path_m = (true_m - origin.ecef_m) @ origin.east_north_up[:2].T
    track.plot(*path_m.T, "+" if np.ptp(path_m) < 0.01 else "-", color="0.6", ms=20, label="truth")
    modes = comparison.rows["mode"][is_matched]
    for mode in np.unique(modes):
        own_m = (path_m + errors_m[:, :2])[modes == mode]
        track.plot(*own_m.T, ".", markersize=4, label=mode or "fixes")
    track.set(title="Track", xlabel="east, m", ylabel="north, m")
    track.set_aspect("equal", "datalim")
    sizes_m = np.sort(comparison.horizontal_m[is_matched])
    shares.plot(sizes_m, 100 * np.arange(1, len(sizes_m) + 1) / len(sizes_m))
    shares.set(title="Fixes within a horizontal error", xlabel="m", ylabel="%")
    for name, values in zip(("east", "north", "up"), errors_m.T, strict=True):
        series.plot(seconds, values, ".", markersize=4, label=name)
    series.set(title="Errors", xlabel="time into the test, s", ylabel="m")
    for axes in (track, series):
        axes.legend(fontsize=8)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    return figure
