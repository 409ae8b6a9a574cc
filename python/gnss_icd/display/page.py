# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of a self-contained HTML page. All text is escaped."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from gnss_icd.display import figures
from gnss_icd.display.svg import escaped

_STYLE = """
:root { color-scheme: light dark; --rule: #8884 }
body { font: 15px system-ui, sans-serif; max-width: 1100px; margin: 1em auto; padding: 0 12px }
h1 { font-size: 1.25em; overflow-wrap: anywhere } h2 { font-size: 1.1em }
img { max-width: 100% } table { border-collapse: collapse; margin-bottom: 1em }
th, td { text-align: left; vertical-align: top; padding: 2px 14px 2px 0 }
tr { border-bottom: 1px solid var(--rule) }
.panels { display: grid; gap: 18px; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)) }
figure { margin: 0 } figcaption { font-weight: 600; margin-bottom: 4px }
svg { font-size: 11px; fill: currentColor } .on { fill: #fff; font-size: 10px }
.grid { fill: none; stroke: var(--rule) }
.trace { fill: none; stroke-linecap: round; stroke-linejoin: round }
.legend, nav { display: flex; flex-wrap: wrap; gap: 2px 10px; font-size: 12px }
.legend i { display: inline-block; width: 13px; height: 5px; margin: 0 4px 2px 0 }
nav { gap: 4px } nav a { padding: 6px; border: 1px solid var(--rule); border-radius: 4px }
a { color: inherit; text-decoration: none } a[aria-current] { background: #0072b2; color: #fff }
.alarm { background: #b3261e; color: #fff; padding: 10px; border-radius: 4px }
@media (max-width: 600px) {
 table { font-size: 13px } th, td { padding-right: 8px }
 .channels :is(th, td):is(:nth-child(4), :nth-child(6)) { display: none }
}
"""


def page(title: str, parts: Iterable[str], script: str = "") -> bytes:
    """It loads nothing, and only the `script` may run and ask the page's own server."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; connect-src 'self'; script-src 'sha256-{digest}'"
    lines = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f'<title>gnss-icd</title><link rel="icon" href="data:,"><style>{_STYLE}</style>',
        f"</head><body><main>{heading(title, 1)}",
        *parts,
        f"</main>{script and f'<script>{script}</script>'}</body></html>\n",
    )
    return "\n".join(lines).encode()


def heading(title: str, level: int = 2) -> str:
    return f"<h{level}>{escaped(title)}</h{level}>"


def alarm(text: str) -> str:
    return f'<p class="alarm" role="alert">{escaped(text)}</p>'


def picture(name: str, figure: Any) -> str:
    encoded = base64.b64encode(figures.to_png(figure)).decode()
    return f'<img alt="{escaped(name)}" src="data:image/png;base64,{encoded}">'


def grid(panels: Iterable[str]) -> str:
    return "\n".join(('<div class="panels">', *panels, "</div>"))


def table(head: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(each)}</{tag}>" for each in cells) + "</tr>"

    lines = [line("th", head)] * bool(head) + [line("td", each) for each in rows]
    return "\n".join((f'<table class="{kind}">', *lines, "</table>"))
