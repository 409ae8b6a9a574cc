# SPDX-License-Identifier: GPL-3.0-or-later
"""One self-contained HTML page of a run."""

import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.display import page, panels
from gnss_icd.display.overview import COLUMNS, Overview
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Output, Pathname, input_name
from gnss_icd.formats.positions.any_file import read_truth
from gnss_icd.formats.positions.log import PositionLog, at_ecef, rows_of
from gnss_icd.navigation.time.gps_time import DAY_S
from gnss_icd.records import Record
from gnss_icd.scoring.comparison import Comparison

_log = logging.getLogger(__name__)


class ReportWriter:
    def __init__(self, path: Pathname, title: str, truth: Pathname | None = None) -> None:
        # So that a wrong file is known before the run.
        if truth:
            read_truth(truth)
        self._output = Output(path)
        self._title, self._truth = title, truth
        self._overview = Overview()

    def add(self, records: Sequence[Record]) -> None:
        self._overview.add(records)

    def close(self) -> None:
        overview = self._overview
        errors_m = self._errors_m()
        channels = [(*e.cells(), e.text.strip()) for _, e in sorted(overview.channels.items())]
        parts = (
            page.table((), [*self._facts(), *_error_facts(errors_m)]),
            page.grid(self._panels(errors_m)),
            page.heading("Channels"),
            page.table((*COLUMNS, "Broadcast text"), channels, "channels"),
            page.heading(f"The last {len(overview.events)} events"),
            page.table(("s", "Event"), ((f"{e['t']:.2f}", e["text"]) for e in overview.events)),
        )
        self._output.write(page.page(self._title, parts))
        self._output.close()

    def _errors_m(self) -> Vector | None:
        """The truth is read again, since a simulator may have been writing it meanwhile."""
        if not (self._truth and self._overview.fixes.points):
            return None
        fixes = self._overview.fixes.points
        rows = rows_of("the run", (at_ecef(divmod(each[4], DAY_S), each[1:4]) for each in fixes))
        try:
            comparison = Comparison(PositionLog("the run", rows), read_truth(self._truth))
        except InputError as error:
            _log.warning("the report shows no errors: %s", error)
            return None
        errors_m = np.full((len(fixes), 3), np.nan)
        errors_m[comparison.places] = comparison.errors_m
        if missed := int(np.isnan(errors_m[:, 0]).sum()):
            text = "%s does not cover the times of %d of the fixes"
            _log.warning(text, input_name(self._truth), missed)
        return errors_m if missed < len(fixes) else None

    def _panels(self, errors_m: Vector | None) -> Iterator[str]:
        overview = self._overview
        if overview.fixes.points:
            yield panels.sky(overview)
            yield panels.track(overview, errors_m)
            yield panels.position_series(overview, errors_m)
        for signal, own in itertools.groupby(sorted(overview.channels), lambda key: key[0]):
            yield from panels.signal_series(signal, [overview.channels[key] for key in own])
        yield from panels.front_end(overview.latest_spectra())

    def _facts(self) -> Iterable[tuple[str, str]]:
        overview, summary = self._overview, self._overview.summary
        yield "At the end", overview.headline()
        if alarm := overview.last_alarm:
            yield "Alarm", f"{alarm['text']} (at {alarm['t']:.0f} s)"
        if summary and "tags_verified" in summary:
            yield "OSNMA", "{tags_verified} tags verified, {tags_failed} failed".format_map(summary)
        if summary and "diagnosis" in summary:
            yield "Diagnosis", summary["diagnosis"]
        if overview.first_fix_t is not None:
            count = summary["fixes"] if summary else "?"
            yield "Fixes", f"{count}, the first after {overview.first_fix_t:g} s"
            yield (
                "Scatter",
                "{:.2f} m east, {:.2f} m north, {:.2f} m up".format(
                    *np.std(overview.local_m(), axis=0)
                ),
            )
            yield "Modes", ", ".join(f"{n} {mode}" for mode, n in overview.modes.most_common())
        yield from overview.fix_facts()


def _error_facts(errors_m: Vector | None) -> Iterator[tuple[str, str]]:
    if errors_m is not None:
        east, north, up = np.nanmean(errors_m**2, axis=0)
        worst = np.nanmax(np.linalg.norm(errors_m, axis=1))
        text = f"{np.sqrt(east + north):.2f} m horizontal and {np.sqrt(up):.2f} m vertical, RMS"
        yield "Error against the truth", f"{text}; at most {worst:.2f} m"
