# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt widgets. Each draws an overview when it is told to, on Qt's own thread."""

import itertools
import math

import numpy as np
from PyQt5 import QtCore, QtWidgets  # first, or pyqtgraph may take another Qt than GNU Radio's

from gnss_icd.records import CorrelationPeak, Correlations

import pyqtgraph as pg  # isort: skip

from gnss_icd.display.overview import COLOURS, COLUMNS, Overview
from gnss_icd.display.panels import spectrum_mhz
from gnss_icd.display.svg import Axis

_GREY = "#999999"
_LOWEST_DBHZ = 15
LEAST_SIZE = (320, 260)


class Plot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, title: str, bottom: str = "", left: str = "", square: bool = False) -> None:
        super().__init__(background="w")
        self.setMinimumSize(*LEAST_SIZE)
        self.setAspectLocked(square)
        self.name = title
        self.retitle()
        for side, label in (("bottom", bottom), ("left", left)):
            self.showAxis(side, bool(label))
            self.getAxis(side).setTextPen("k")
            self.getAxis(side).enableAutoSIPrefix(False)
            if label:
                self.setLabel(side, label)

    def retitle(self, more: str = "") -> None:
        self.setTitle(self.name + more, color="k")

    def label(self, text: str, x: float, y: float, colour: str) -> None:
        item = pg.TextItem(text, colour, anchor=(0.5, 0.5))
        item.setPos(x, y)
        self.addItem(item)


class SkyPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Sky", square=True)
        self.setRange(xRange=(-100, 100), yRange=(-100, 100))

    def draw(self, overview: Overview) -> None:
        self.clear()
        turn = np.linspace(0, math.tau, 91)
        for ring in (30, 60, 90):
            self.plot(ring * np.sin(turn), ring * np.cos(turn), pen=_GREY, antialias=True)
        for text, east, north in (("N", 0, 98), ("E", 98, 0), ("S", 0, -98), ("W", -98, 0)):
            self.label(text, east, north, "k")
        for each in sorted(overview.tracked(), key=lambda each: each.is_used):
            if each.sight:
                radius = 90 - each.sight["elevation_deg"]
                azimuth = math.radians(each.sight["azimuth_deg"])
                x, y = radius * math.sin(azimuth), radius * math.cos(azimuth)
                brush = overview.colour(each.signal) if each.is_used else _GREY
                self.addItem(pg.ScatterPlotItem([x], [y], size=28, pen=None, brush=brush))
                self.label(str(each.satellite), x, y, "w")


class Cn0Bars(Plot):
    def __init__(self) -> None:
        super().__init__("C/N0", "satellite", "dB-Hz")
        self.setYRange(_LOWEST_DBHZ, 55)

    def draw(self, overview: Overview) -> None:
        self.clear()
        if channels := overview.tracked():
            brushes = [overview.colour(e.signal) if e.is_locked else _GREY for e in channels]
            heights = [each.cn0_dbhz for each in channels]
            self.addItem(
                pg.BarGraphItem(x=range(len(channels)), height=heights, width=0.8, brushes=brushes)
            )
        # Turned on their side, the names of a whole sky fit on their bars.
        for n, each in enumerate(channels):
            name = pg.TextItem(str(each.satellite), "w", anchor=(0, 0.5), angle=90)
            name.setPos(n, _LOWEST_DBHZ)
            self.addItem(name)
        self.getAxis("bottom").setTicks([[]])
        self.retitle(
            "".join(f' <span style="color: {v}">{k}</span>' for k, v in overview.colours().items())
        )


class _OneSatellite(Plot):
    prn, satellite, signal = 0, "", ""

    def chosen(self, overview: Overview) -> tuple[Correlations, CorrelationPeak] | None:
        """The correlations record and its satellite: the one that was asked for, or the first."""
        self.clear()
        for name, record, each in overview.peaks():
            is_asked_for = self.prn in (0, each["prn"]) and self.satellite in ("", name)
            if is_asked_for and self.signal in ("", record["signal"]):
                self.retitle(f", {record['signal']} {name}")
                return record, each
        self.retitle()
        return None


class IqPlot(_OneSatellite):
    def __init__(self) -> None:
        super().__init__("Prompts", "I", "Q", square=True)

    def draw(self, overview: Overview) -> None:
        if (found := self.chosen(overview)) and (across := found[1]["in_phase"]):
            self.addItem(
                pg.ScatterPlotItem(
                    across, found[1]["quadrature"], size=4, pen=None, brush=COLOURS[0]
                )
            )
            reach = 1.1 * max(map(abs, across))
            self.setRange(xRange=(-reach, reach), yRange=(-reach / 2, reach / 2))


class CorrelationPlot(_OneSatellite):
    def __init__(self) -> None:
        super().__init__("Correlation", "chips", "magnitude")
        self.setYRange(0, 1)

    def draw(self, overview: Overview) -> None:
        if found := self.chosen(overview):
            self.plot(
                found[0]["chips"],
                found[1]["magnitudes"],
                pen=pg.mkPen(COLOURS[0], width=2),
                antialias=True,
            )


class PositionPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Fixes about their mean", "east, m", "north, m", square=True)
        self.showGrid(True, True, 0.2)

    def draw(self, overview: Overview) -> None:
        self.clear()
        local_m = overview.local_m()
        for points, size, colour in ((local_m, 5, COLOURS[0]), (local_m[-1:], 9, COLOURS[5])):
            self.addItem(
                pg.ScatterPlotItem(points[:, 0], points[:, 1], size=size, pen=None, brush=colour)
            )


class SpectrumPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Spectrum", "MHz", "dBFS/Hz")
        self.showGrid(True, True, 0.2)

    def draw(self, overview: Overview) -> None:
        """Several inputs lie on top of each other, about their centres."""
        self.clear()
        records = overview.latest_spectra()
        for each, colour in zip(records, itertools.cycle(COLOURS)):
            center_mhz = (each["center_hz"] or 0.0) / 1e6 * (len(records) > 1)
            self.plot(spectrum_mhz(each) - center_mhz, each["densities_db"], pen=colour)
        if records:
            _, low, high = Axis.around("", [each["densities_db"] for each in records], 20)
            self.setYRange(low, high)


class StatusTable(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline, self.table = QtWidgets.QLabel(), QtWidgets.QTableWidget(0, len(COLUMNS))
        self.headline.setTextFormat(QtCore.Qt.PlainText)
        self.table.setHorizontalHeaderLabels(COLUMNS)
        self.table.setEditTriggers(self.table.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(20)
        self.table.horizontalHeader().setSectionResizeMode(QtWidgets.QHeaderView.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.setMinimumSize(*LEAST_SIZE)
        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(self.headline)
        layout.addWidget(self.table)

    def draw(self, overview: Overview) -> None:
        self.headline.setText(overview.headline())
        self.table.setRowCount(len(channels := overview.tracked()))
        for row, each in enumerate(channels):
            for column, text in enumerate(each.cells()):
                self.table.setItem(row, column, QtWidgets.QTableWidgetItem(text))
