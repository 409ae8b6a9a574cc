# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures of a report."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples, Vector
from gnss_icd.display.figures import new_figure
from gnss_icd.display.overview import ChannelState, Overview
from gnss_icd.signals.band import Band

_AXES = ("east", "north", "up")
_STYLES = ("-", "--", ":", "-.")
_SPECTRUM_BINS = 1024


def position_figure(overview: Overview, errors_m: Vector | None) -> Any:
    """With the errors against the truth, it shows those in place of the scatter about the mean."""
    figure = new_figure(11, 4.2)
    _draw_sky(figure.add_subplot(1, 3, 1, projection="polar"), overview)
    scatter, series = (figure.add_subplot(1, 3, n) for n in (2, 3))
    local_m = overview.local_m() if errors_m is None else errors_m
    title = "Fixes about their mean" if errors_m is None else "Error against the truth"
    times = [point[0] for point in overview.fixes.points]
    scatter.scatter(local_m[:, 0], local_m[:, 1], s=8, c=times)
    scatter.set(title=title, xlabel="east, m", ylabel="north, m")
    scatter.set_aspect("equal", "datalim")
    for name, values in zip(_AXES, local_m.T, strict=True):
        series.plot(times, values, label=name)
    series.set(title=title, xlabel="time, s", ylabel="m")
    series.legend(fontsize=8)
    for axes in (scatter, series):
        axes.grid(alpha=0.3)
    return figure


def signal_figure(signal: str, channels: Sequence[ChannelState]) -> Any:
    """One signal's C/N0 and residuals. A satellite has the same line in both."""
    from matplotlib import colormaps

    figure = new_figure(11, 3.4)
    strengths, residuals = figure.subplots(1, 2, sharex=True)
    for n, each in enumerate(channels):
        line = {"color": colormaps["tab10"](n % 10), "linestyle": _STYLES[n // 10 % 4], "lw": 1}
        for axes, history in ((strengths, each.cn0_history), (residuals, each.residual_history)):
            points = np.array(history.points).reshape(-1, 2)
            marker = "." if len(points) == 1 else ""
            axes.plot(*points.T, marker=marker, label=str(each.satellite), **line)
    strengths.set(title=f"C/N0 of {signal}", xlabel="time, s", ylabel="dB-Hz")
    residuals.set(title=f"Range residuals of {signal}", xlabel="time, s", ylabel="m")
    columns = math.ceil(len(channels) / 13)
    residuals.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, ncol=columns)
    for axes in (strengths, residuals):
        axes.grid(alpha=0.3)
    return figure


def spectrum_figure(band: Band, samples: Samples) -> Any:
    """Of the input as it came, before DC and interference were taken out."""
    from scipy import signal

    figure = new_figure(11, 3.0)
    spectrum, levels = figure.subplots(1, 2, gridspec_kw={"width_ratios": (2, 1)})
    values = samples.real if band.real else samples
    bins = min(_SPECTRUM_BINS, len(values))
    options = {"nperseg": bins, "detrend": False, "return_onesided": band.real}
    offsets_hz, densities = signal.welch(values, band.sample_rate, **options)
    order = np.argsort(offsets_hz)
    spectrum.plot(
        (band.center_hz + offsets_hz[order]) / 1e6, 10 * np.log10(densities[order] + 1e-30), lw=0.8
    )
    spectrum.set(title="Spectrum at the start", xlabel="frequency, MHz", ylabel="dBFS/Hz")
    spectrum.ticklabel_format(useOffset=False)
    reach = float(np.abs(samples.view(np.float32)).max()) or 1.0
    # With an odd number of bins, no level of a quantizer lies on an edge.
    edges = np.linspace(
        -1.02 * reach, 1.02 * reach, 2 * min(len(np.unique(np.abs(values.real))), 32) + 2
    )
    for name, part in (("I", values.real), ("Q", samples.imag))[: 1 if band.real else 2]:
        levels.stairs(np.histogram(part, edges)[0] / len(part), edges, label=name)
    levels.set(title="Levels", xlabel="share of full scale", ylabel="share of samples")
    levels.legend(fontsize=8)
    spectrum.grid(alpha=0.3)
    return figure


def _draw_sky(axes: Any, overview: Overview) -> None:
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set(
        title="Sky at the last fix",
        ylim=(0, 95),
        yticks=(30, 60, 90),
        yticklabels=("60°", "30°", ""),
    )
    for each in overview.channels.values():
        if each.sight:
            place = math.radians(each.sight["azimuth_deg"]), 90 - each.sight["elevation_deg"]
            colour = overview.colour(each.signal) if each.is_used else "#999999"
            axes.plot(*place, "o", color=colour, markersize=17)
            axes.text(
                *place, str(each.satellite), color="white", fontsize=7, ha="center", va="center"
            )
