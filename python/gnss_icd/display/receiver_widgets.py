# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt widgets that look inside the receiver: the search surface and the tracking loops."""

import numpy as np
from PyQt5 import QtCore  # first, or pyqtgraph may take another Qt than GNU Radio's

import pyqtgraph as pg  # isort: skip

from gnss_icd.diagnostics.surface import SearchSurface
from gnss_icd.display.overview import COLOURS, Overview
from gnss_icd.display.widgets import LEAST_SIZE, Plot

_TRACES = {
    "phase_error_cycles": "PLL, cycles",
    "code_error_chips": "DLL, chips",
    "doppler_hz": "Doppler, Hz",
}
# Noise alone stays dark.
_LEAST_PEAK = 4.0


class SearchPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Search", "code delay, chips", "Doppler, kHz")
        self.image = pg.ImageItem(axisOrder="row-major")
        self.image.setLookupTable(pg.colormap.get("viridis").getLookupTable())
        self.addItem(self.image)

    def show_surface(self, name: str, surface: SearchSurface) -> None:
        peak, chips, khz = (
            float(surface.power.max()),
            surface.delays_chips,
            surface.dopplers_hz / 1e3,
        )
        self.image.setImage(surface.power, levels=(0, max(peak, _LEAST_PEAK)))
        bin_khz = khz[1] - khz[0]
        size = len(chips) * chips[1], len(khz) * bin_khz
        self.image.setRect(QtCore.QRectF(0, khz[0] - bin_khz / 2, *size))
        self.retitle(f", {name}: {10 * np.log10(max(peak, 1)):.0f} dB over noise")


class LoopPlot(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    prn, satellite = 0, ""

    def __init__(self) -> None:
        super().__init__()
        self.setBackground("w")
        self.setMinimumSize(*LEAST_SIZE)
        self.heading = self.addLabel("Loops", row=0, col=0, color="k")
        self.curves = {}
        for row, (key, label) in enumerate(_TRACES.items(), start=1):
            plot = self.addPlot(row=row, col=0)
            for side, text in (
                ("left", label),
                ("bottom", "time, s" if row == len(_TRACES) else ""),
            ):
                plot.getAxis(side).setTextPen("k")
                plot.getAxis(side).enableAutoSIPrefix(False)
                plot.getAxis(side).setLabel(text or None)
            plot.getAxis("left").setWidth(70)
            self.curves[key] = plot.plot(pen=COLOURS[0])

    def draw(self, overview: Overview) -> None:
        shown = self._chosen(overview)
        states = [each["states"] for each in overview.loops[shown[0]]] if shown else []
        rows = [each["prn"] == shown[1] for each in states] if shown else []
        self.heading.setText(f"Loops, {shown[0]} {shown[2]}" if shown else "Loops", color="k")

        def joined(key: str) -> object:
            return np.concatenate([[], *(e[key][own] for e, own in zip(states, rows, strict=True))])

        for key, curve in self.curves.items():
            curve.setData(joined("t"), joined(key))

    def _chosen(self, overview: Overview) -> tuple[str, int, str] | None:
        for signal, records in sorted(overview.loops.items()):
            for prn in np.unique(records[-1]["states"]["prn"]).tolist():
                name = overview.name_of(signal, prn)
                if self.prn in (0, prn) and self.satellite in ("", name):
                    return signal, prn, name
        return None
