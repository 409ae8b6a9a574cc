"""One self-contained HTML page of a run."""

import base64
import html
from collections.abc import Iterable, Sequence

import numpy as np

from gnss_icd.datatypes import Record
from gnss_icd.display import figures
from gnss_icd.display.overview import COLUMNS, Overview
from gnss_icd.formats.files import Output, Pathname
from gnss_icd.formats.outputs.records import printable

_HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>gnss-icd report</title>
<style>
body { font: 15px system-ui, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse } img { max-width: 100% }
th, td { text-align: left; padding: 2px 14px 2px 0; border-bottom: 1px solid #ddd }
</style></head><body>
"""


class ReportWriter:
    def __init__(self, path: Pathname, title: str) -> None:
        figures.new_figure(1, 1)  # so that a missing package is known before the run
        self._output = Output(path)
        self._title = title
        self._overview = Overview()

    def add(self, records: Sequence[Record]) -> None:
        self._overview.add(records)

    def close(self) -> None:
        overview = self._overview
        picture = base64.b64encode(figures.run_figure(overview)).decode()
        channels = [(*e.cells(), e.text.strip()) for _, e in sorted(overview.channels.items())]
        parts = (
            f"{_HEAD}<h1>{_text(self._title)}</h1>",
            _table((), self._facts()),
            f'<img alt="Sky, fixes and signal strengths" src="data:image/png;base64,{picture}">',
            "<h2>Channels</h2>",
            _table((*COLUMNS, "Broadcast text"), channels),
            f"<h2>The last {len(overview.events)} events</h2>",
            _table(("s", "Event"), ((f"{e['t']:.2f}", e["text"]) for e in overview.events)),
            "</body></html>\n",
        )
        self._output.write("\n".join(parts).encode())
        self._output.close()

    def _facts(self) -> Iterable[tuple[str, str]]:
        overview, summary = self._overview, self._overview.summary or {}
        yield "At the end", overview.headline()
        if "diagnosis" in summary:
            yield "Diagnosis", summary["diagnosis"]
        if overview.first_fix_t is not None:
            yield (
                "Fixes",
                f"{summary.get('fixes', '?')}, the first after {overview.first_fix_t:g} s",
            )
            yield (
                "Scatter",
                "{:.2f} m east, {:.2f} m north, {:.2f} m up".format(
                    *np.std(overview.local_m(), axis=0)
                ),
            )
        if fix := overview.fix:
            yield "Satellites", overview.systems_used()
            yield "DOP", f"{fix['hdop']:.1f} horizontal, {fix['vdop']:.1f} vertical"
            if fix["hpl_m"]:
                yield (
                    "Protection levels",
                    f"{fix['hpl_m']:.0f} m horizontal, {fix['vpl_m']:.0f} m vertical",
                )
            if fix["clock_drift"] is not None:
                yield "Oscillator", f"{1e6 * fix['clock_drift']:+.3f} ppm"


def _text(value: str) -> str:
    return html.escape(printable(value))


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["<tr>" + "".join(f"<th>{_text(each)}</th>" for each in head) + "</tr>"] * bool(head)
    lines += ["<tr>" + "".join(f"<td>{_text(each)}</td>" for each in row) + "</tr>" for row in rows]
    return "\n".join(("<table>", *lines, "</table>"))
