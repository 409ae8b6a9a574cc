# SPDX-License-Identifier: GPL-3.0-or-later
"""The picture of `acquire --plot`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from gnss_icd.diagnostics import surface
from gnss_icd.display.figures import new_figure
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.one_search import Searched

_COLUMNS = 256
_MOST_SURFACES = 4


def search_figure(searches: Sequence[tuple[Searched, Detection]]) -> Any:
    """The surface around each of the strongest satellites."""
    shown = sorted(searches, key=lambda each: -each[1].cn0_dbhz)[:_MOST_SURFACES]
    rows, columns = math.ceil(len(shown) / 2), min(len(shown), 2)
    # Matplotlib's own layouts do not allow for the labels of three-dimensional axes.
    figure = new_figure(5.5 * columns, 4.6 * rows, is_constrained=False)
    for n, (searched, found) in enumerate(shown):
        row, column = divmod(n, columns)
        box = (column + 0.02) / columns, (rows - row - 0.92) / rows, 0.86 / columns, 0.84 / rows
        _draw(figure.add_axes(box, projection="3d"), searched, found)
    return figure


def _draw(axes: Any, searched: Searched, found: Detection) -> None:
    signal, band = searched.signal, searched.band
    samples = searched.samples[: surface.usual_samples(signal, band)]
    dopplers_hz = surface.dopplers_around(signal, found.doppler_hz)
    own = surface.search_surface(samples, band, signal, found.prn, dopplers_hz).reduced(_COLUMNS)
    grid = np.meshgrid(1e3 * own.delays_s, own.dopplers_hz / 1e3)
    axes.plot_surface(*grid, own.power, cmap="viridis", rstride=1, cstride=1, antialiased=False)
    strength = f"{found.cn0_dbhz:.0f} dB-Hz" if found.cn0_dbhz else "not found"
    axes.set(
        title=f"{signal.name} {Satellite.of(signal.system, found.prn)}, {strength}",
        xlabel="code delay, ms",
        ylabel="Doppler, kHz",
        zlabel="power over noise",
    )
    axes.locator_params(nbins=5)
