# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures that the status page and the report share, each as an HTML figure."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from gnss_icd.datatypes import Vector
from gnss_icd.display import svg
from gnss_icd.display.overview import COLOURS, ChannelState, Overview
from gnss_icd.display.svg import GREY, Axis, Chart
from gnss_icd.records import Spectrum

_AXES = ("east", "north", "up")
_DASHES = ("none", "6 3", "1 3", "6 3 1 3")
_CN0 = Axis("dB-Hz", 15, 55)
_LEAST_BARS = 8
_SKY_SIZE, _SKY_RADIUS = 300, 128
# A two-dimensional normal error stays within so many sigmas 95 % of the time.
_SIGMAS_95 = math.sqrt(-2 * math.log(0.05))


def panel(title: str, content: str, legend: Mapping[str, str] | None = None) -> str:
    keys = "".join(
        f'<span><i style="background:{colour}"></i>{svg.escaped(name)}</span>'
        for name, colour in (legend or {}).items()
    )
    caption = f"<figcaption>{svg.escaped(title)}</figcaption>"
    return f'<figure>{caption}{content}<div class="legend">{keys}</div></figure>'


def _of_chart(title: str, chart: Chart, legend: Mapping[str, str] | None = None) -> str:
    return panel(title, chart.to_svg(title), legend)


def sky(overview: Overview) -> str:
    def at(azimuth_deg: float, elevation_deg: float) -> tuple[float, float]:
        radius, azimuth = _SKY_RADIUS * (1 - elevation_deg / 90), math.radians(azimuth_deg)
        return svg.WIDTH / 2 + radius * math.sin(azimuth), _SKY_SIZE / 2 - radius * math.cos(
            azimuth
        )

    x, y = at(0, 90)
    shapes = [
        f'<circle class="grid" cx="{x}" cy="{y}" r="{_SKY_RADIUS * n / 3:.1f}"/>' for n in (1, 2, 3)
    ]
    for n, name in enumerate("NESW"):
        x, y = at(90 * n, -9)
        shapes.append(svg.text(name, x, y + 4))
    seen = sorted(overview.channels.values(), key=lambda each: each.is_used)
    legend = {}
    for name, each in {str(e.satellite): e for e in seen if e.sight}.items():
        assert each.sight
        x, y = at(each.sight["azimuth_deg"], each.sight["elevation_deg"])
        colour = overview.colour(each.signal) if each.is_used else GREY
        legend[each.signal if each.is_used else "not used"] = colour
        shapes += svg.dot(x, y, 12, colour), svg.text(name, x, y + 3.5, more='class="on"')
    return panel("Sky", svg.drawing("Sky", shapes, height=_SKY_SIZE), legend)


def strengths(overview: Overview) -> Iterator[str]:
    """One for each system. A satellite has a bar for each of its signals."""
    for title, channels in overview.by_system().items():
        names = sorted({str(each.satellite) for each in channels})
        signals = sorted({each.signal for each in channels})
        chart, width = Chart(Axis("", 0, max(len(names), _LEAST_BARS)), _CN0), 0.8 / len(signals)
        for each in channels:
            left = names.index(str(each.satellite)) + 0.1 + width * signals.index(each.signal)
            colour = overview.colour(each.signal) if each.is_locked else GREY
            chart.bar(left, left + width, each.cn0_dbhz, colour)
        for n, name in enumerate(names):
            chart.name_at(n + 0.5, name)
        yield _of_chart(f"C/N0 of {title}", chart, {e: overview.colour(e) for e in signals})


def track(overview: Overview, errors_m: Vector | None = None) -> str:
    """With the errors against the truth, it shows those in place of the fixes about their mean."""
    east_north = (overview.local_m() if errors_m is None else errors_m)[:, :2]
    ellipse, last = np.empty((0, 2)), east_north[-1:]
    if fix := overview.fix:
        last = overview.local_m([fix["ecef_m"]])[:, :2] if errors_m is None else last
        variances, axes = np.linalg.eigh(np.array(fix["covariance_enu_m2"])[:2, :2])
        turn = np.linspace(0, math.tau, 49)
        circle = np.column_stack([np.cos(turn), np.sin(turn)])
        ellipse = last + circle * _SIGMAS_95 * np.sqrt(variances.clip(0)) @ axes.T
    east, north = np.vstack([east_north, ellipse]).T
    chart = Chart(
        Axis.around("east, m", east, 0.01), Axis.around("north, m", north, 0.01), is_square=True
    )
    chart.dots(east_north[:, 0], east_north[:, 1], COLOURS[0])
    chart.line(ellipse[:, 0], ellipse[:, 1], COLOURS[5])
    chart.dots(last[:, 0], last[:, 1], COLOURS[5], 7)
    legend = {"fixes": COLOURS[0], "the last, with its 95 % ellipse": COLOURS[5]}
    title = "Track about its mean" if errors_m is None else "Error against the truth"
    return _of_chart(title, chart, legend)


def _series(title: str, unit: str, lines: Mapping[str, Vector]) -> str:
    """Each line is rows of time and value."""
    times_s, values = np.vstack([*lines.values()]).T
    chart = Chart(Axis.around("time, s", times_s, 1), Axis.around(unit, values, 0.01))
    styles = itertools.cycle(itertools.product(_DASHES, COLOURS))
    legend = {}
    for (name, points), (dashes, colour) in zip(lines.items(), styles, strict=False):
        chart.line(points[:, 0], points[:, 1], colour, dashes)
        legend[name] = colour
        if dashes != "none":
            legend[name] = f"repeating-linear-gradient(90deg,{colour} 0 3px,transparent 3px 5px)"
    return _of_chart(title, chart, legend)


def position_series(overview: Overview, errors_m: Vector | None) -> str:
    local_m = overview.local_m() if errors_m is None else errors_m
    times_s = [point[0] for point in overview.fixes.points]
    lines = {name: np.column_stack([times_s, e]) for name, e in zip(_AXES, local_m.T, strict=True)}
    return _series("Position" if errors_m is None else "Error over time", "m", lines)


def signal_series(signal: str, channels: Sequence[ChannelState]) -> Iterator[str]:
    """C/N0 and residuals. A satellite has the same line in both."""
    for title, unit, histories in (
        ("C/N0", "dB-Hz", [each.cn0_history for each in channels]),
        ("Range residuals", "m", [each.residual_history for each in channels]),
    ):
        if any(each.points for each in histories):
            lines = (np.array(each.points).reshape(-1, 2) for each in histories)
            names = (str(each.satellite) for each in channels)
            yield _series(f"{title} of {signal}", unit, dict(zip(names, lines, strict=True)))


def front_end(spectra: Iterable[Spectrum]) -> Iterator[str]:
    for each in spectra:
        megahertz, densities_db = spectrum_mhz(each), each["densities_db"]
        chart = Chart(
            Axis("MHz", megahertz[0], megahertz[-1]), Axis.around("dBFS/Hz", densities_db, 20)
        )
        chart.line(megahertz, densities_db, COLOURS[0])
        yield _of_chart("Spectrum", chart)

        edges = np.linspace(-each["reach"], each["reach"], len(each["in_phase"]) + 1)
        parts = {"I": each["in_phase"], "Q": each["quadrature"]}
        tallest = 105 * max(each["in_phase"] + each["quadrature"])
        chart = Chart(Axis("full scale", edges[0], edges[-1]), Axis("% of samples", 0, tallest))
        legend = {name: COLOURS[n] for n, name in enumerate(parts) if parts[name]}
        for name, colour in legend.items():
            chart.line(edges.repeat(2)[1:-1], 100 * np.repeat(parts[name], 2), colour)
        yield _of_chart("Histogram", chart, legend)


def spectrum_mhz(record: Spectrum) -> Vector:
    shares = np.linspace(-0.5, 0.5, len(record["densities_db"]), endpoint=False)
    return ((record["center_hz"] or 0.0) + record["sample_rate"] * shares) / 1e6


def peak(name: str, chips: Sequence[float], magnitudes: Sequence[float]) -> str:
    chart = Chart(Axis("chips", chips[0], chips[-1]), Axis("magnitude", 0, 1.05))
    chart.line(chips, magnitudes, COLOURS[0])
    return chart.to_svg(f"Correlation peak of {name}")
