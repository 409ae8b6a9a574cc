# SPDX-License-Identifier: GPL-3.0-or-later
"""What the monitor serves: the receiver's present state, as a page and as JSON."""

import math
import urllib.parse
from collections.abc import Iterator

from gnss_icd.display import page, panels
from gnss_icd.display.overview import COLUMNS, SYSTEM_COLUMNS, ChannelState, Overview
from gnss_icd.display.svg import escaped
from gnss_icd.formats.outputs.records import to_json
from gnss_icd.records import Record
from gnss_icd.signals.channels import for_users

_EVENTS = 20
_SCRIPT = """
const main = () => document.querySelector("main");
async function refresh() {
  try {
    const reply = await fetch(location.search || "/", {signal: AbortSignal.timeout(5000)});
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
    const shown = fresh.querySelector("main");
    if (!shown) throw new Error(reply.statusText);
    if (!isPressed && getSelection().isCollapsed) main().replaceWith(shown);
  } catch {
    document.getElementById("silent").hidden = false;
  }
  setTimeout(refresh, 1000);
}
let isPressed = false;
onpointerdown = () => isPressed = true;
onpointerup = onpointercancel = oncontextmenu = () => { isPressed = false };
onclick = event => {
  const link = event.target.closest("nav a");
  if (link) { event.preventDefault(); history.replaceState(null, "", link.href) }
};
setTimeout(refresh, 1000);
"""
_SILENT = (
    '<p id="silent" class="alarm" hidden>The receiver does not answer. This is the last that it '
    "said.</p>"
)


class StatusPage:
    """All is drawn at once, so that the overview is free again while clients are served."""

    def __init__(self, overview: Overview) -> None:
        self._title, fix = overview.headline(), overview.fix
        events = overview.latest_events(_EVENTS)
        self._top = [
            _SILENT,
            *([page.alarm(overview.alarm["text"])] if overview.alarm else ()),
            page.table((), [("Mode", fix["mode"]), *overview.fix_facts()] if fix else ()),
            page.table(SYSTEM_COLUMNS, overview.system_rows()),
        ]
        self._panels = [*_panels(overview)]
        self._peaks = {
            f"{record['signal']} {name}": (record["chips"], each["magnitudes"])
            for name, record, each in overview.peaks()
        }
        self._bottom = [
            page.heading("Latest events"),
            page.table(("s", "Event"), ((f"{e['t']:.1f}", e["text"]) for e in events)),
            page.heading("Channels"),
            page.table(COLUMNS, (each.cells() for each in overview.tracked()), "channels"),
        ]
        self.json = to_json(
            {
                "t": overview.t,
                "fix": overview.fix,
                "alarm": overview.alarm,
                "channels": [*map(_channel, overview.tracked())],
                "events": [*map(for_users, events)],
            }
        ).encode()

    def html(self, chosen: str) -> bytes:
        """`chosen` is a signal and a satellite, such as "gps-l1ca G05"."""
        shown = page.grid([*self._panels, *self._peak(chosen)])
        return page.page(self._title, (*self._top, shown, *self._bottom), _SCRIPT)

    def _peak(self, chosen: str) -> Iterator[str]:
        if not self._peaks:
            return
        chosen = chosen if chosen in self._peaks else next(iter(self._peaks))
        signal, satellite = chosen.split()
        # Each signal's link is to this satellite if it sends that signal.
        nearest = sorted(self._peaks, key=lambda each: satellite in each)
        signals = dict(sorted({each.split()[0]: each for each in nearest}.items()))
        satellites = {e.split()[1]: e for e in self._peaks if e.split()[0] == signal}
        links = (
            f'<a href="?{urllib.parse.urlencode({"peak": target})}"'
            f"{' aria-current' * (target == chosen)}>{escaped(name)}</a>"
            for name, target in ((signals if len(signals) > 1 else {}) | satellites).items()
        )
        picture = panels.peak(chosen, *self._peaks[chosen])
        yield panels.panel(f"Correlation peak, {chosen}", f"{picture}<nav>{''.join(links)}</nav>")


def _panels(overview: Overview) -> Iterator[str]:
    if overview.fixes.points:
        yield panels.sky(overview)
        yield panels.track(overview)
    yield from panels.strengths(overview)
    yield from panels.front_end(overview.latest_spectra())


def _channel(state: ChannelState) -> Record:
    sight = state.sight
    return {
        "signal": state.signal,
        "prn": state.prn if str(state.satellite)[0].isalpha() else None,
        "satellite": str(state.satellite),
        "cn0_dbhz": state.cn0_dbhz if math.isfinite(state.cn0_dbhz) else None,
        "doppler_hz": state.doppler_hz,
        "azimuth_deg": sight and sight["azimuth_deg"],
        "elevation_deg": sight and sight["elevation_deg"],
        "phase_locked": state.is_locked,
        "used": state.is_used,
        "status": state.status,
    }
