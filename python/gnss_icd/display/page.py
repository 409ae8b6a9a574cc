# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of a self-contained HTML page. All text is escaped."""

import base64
import html
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.display import figures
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


def page(title: str, parts: Iterable[str]) -> bytes:
    return "\n".join((_HEAD + heading(title, 1), *parts, "</body></html>\n")).encode()


def heading(title: str, level: int = 2) -> str:
    return f"<h{level}>{_text(title)}</h{level}>"


def picture(name: str, figure: Any) -> str:
    encoded = base64.b64encode(figures.to_png(figure)).decode()
    return f'<img alt="{_text(name)}" src="data:image/png;base64,{encoded}">'


def _text(value: str) -> str:
    return html.escape(printable(value))


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["<tr>" + "".join(f"<th>{_text(each)}</th>" for each in head) + "</tr>"] if head else []
    lines += ["<tr>" + "".join(f"<td>{_text(each)}</td>" for each in row) + "</tr>" for row in rows]
    return "\n".join(("<table>", *lines, "</table>"))
