"""The pictures of a report, and of a search."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from gnss_icd.datatypes import Samples
from gnss_icd.diagnostics.lags import Lags
from gnss_icd.display.overview import Overview
from gnss_icd.errors import InputError
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal

_SURFACE_PERIODS = 10
_SURFACE_BINS = 41
_SURFACE_COLUMNS = 512
_MOST_SURFACES = 4


def new_figure(width: float, height: float) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("pictures need the package python3-matplotlib") from None
    return Figure((width, height), dpi=100, constrained_layout=True)


def to_png(figure: Any) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()


def run_figure(overview: Overview) -> bytes:
    figure = new_figure(11, 7.5)
    _draw_sky(figure.add_subplot(2, 2, 1, projection="polar"), overview)
    scatter, strengths, errors = (figure.add_subplot(2, 2, n) for n in (2, 3, 4))
    local_m, times = overview.local_m(), [point[0] for point in overview.fixes.points]
    scatter.scatter(local_m[:, 0], local_m[:, 1], s=8, c=times)
    scatter.set(title="Fixes about their mean", xlabel="east, m", ylabel="north, m")
    scatter.set_aspect("equal", "datalim")
    errors.plot(times, local_m)
    errors.set(title="Position about the mean", xlabel="s", ylabel="m")
    errors.legend(["east", "north", "up"])
    for each in overview.channels.values():
        if points := each.cn0_history.points:
            strengths.plot(*zip(*points, strict=True), color=overview.colour(each.signal), lw=0.8)
    for signal, colour in overview.colours().items():
        strengths.plot([], color=colour, label=signal)
    if overview.channels:
        strengths.legend(fontsize=8)
    strengths.set(title="C/N0", xlabel="s", ylabel="dB-Hz")
    for axes in (scatter, strengths, errors):
        axes.grid(alpha=0.3)
    return to_png(figure)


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


def search_figure(searches: Sequence[tuple[Samples, Band, Signal, Detection]]) -> bytes:
    """The surface around each of the strongest, summed without coherence beyond a period."""
    shown = sorted(searches, key=lambda each: -each[3].cn0_dbhz)[:_MOST_SURFACES]
    figure = new_figure(11, 4.2 * math.ceil(len(shown) / 2))
    for n, (samples, band, signal, found) in enumerate(shown, start=1):
        period_s = float(signal.searched.period_s)
        lags = Lags(
            samples[: round(max(_SURFACE_PERIODS * 1e-3, 2 * period_s) * band.sample_rate)],
            band,
            signal.searched,
        )
        dopplers_hz = found.doppler_hz + np.linspace(-5, 5, _SURFACE_BINS) / period_s
        rows = np.array([lags.powers(found.prn, each).mean(axis=0) for each in dopplers_hz])
        heights = rows.reshape(len(rows), _SURFACE_COLUMNS, -1).max(axis=2)
        grid = np.meshgrid(
            np.arange(_SURFACE_COLUMNS) * 1e3 * period_s / _SURFACE_COLUMNS, dopplers_hz / 1e3
        )
        axes = figure.add_subplot(math.ceil(len(shown) / 2), min(len(shown), 2), n, projection="3d")
        axes.plot_surface(*grid, heights, cmap="viridis", rstride=1, cstride=4, antialiased=False)
        title = f"{signal.name} PRN {found.prn}" + f", {found.cn0_dbhz:.0f} dB-Hz" * bool(
            found.cn0_dbhz
        )
        axes.set(
            title=title, xlabel="code delay, ms", ylabel="Doppler, kHz", zlabel="power over noise"
        )
    return to_png(figure)
