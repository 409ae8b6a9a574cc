# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt widget that shows a whole receiver."""

from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from gnss_icd.display import widgets
from gnss_icd.display.overview import Overview

_EVENTS = 50
_SIZE = QtCore.QSize(1280, 720)
_ALARM = "background: #b3261e; color: white; padding: 6px"


class Dashboard(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.status, self.peak = widgets.StatusTable(), widgets.CorrelationPlot()
        self.alarm, self.events = QtWidgets.QLabel(), QtWidgets.QPlainTextEdit()
        self._spectrum = widgets.SpectrumPlot()
        self._rows: tuple[dict[Any, int], ...] = (
            {widgets.SkyPlot(): 1, widgets.Cn0Bars(): 2, widgets.PositionPlot(): 1},
            {self.status: 2, self.peak: 1, self._spectrum: 1},
        )
        self.alarm.setTextFormat(QtCore.Qt.PlainText)
        self.alarm.setWordWrap(True)
        self.alarm.setStyleSheet(_ALARM)
        self.events.setReadOnly(True)
        self.events.setMaximumHeight(110)
        self.events.setPlaceholderText("Events")
        self.status.headline.setStyleSheet("font-weight: bold")
        self.status.table.setSelectionBehavior(self.status.table.SelectRows)
        self.status.table.cellClicked.connect(self._choose)
        self.status.layout().setContentsMargins(0, 0, 0, 0)

        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(self.status.headline)
        layout.addWidget(self.alarm)
        for own in self._rows:
            layout.addLayout(row := QtWidgets.QHBoxLayout(), 3)
            for each, width in own.items():
                each.setMinimumSize(260 * width, 230)
                row.addWidget(each, width)
        layout.addWidget(self.events, 1)

    def showEvent(self, event: QtGui.QShowEvent) -> None:
        """Companion's window scrolls, and so opens too small for its contents."""
        if not event.spontaneous():
            window = self.window()
            window.resize(window.size().expandedTo(_SIZE.boundedTo(self.screen().availableSize())))

    def draw(self, overview: Overview) -> None:
        for each in (*self._rows[0], *self._rows[1]):
            each.draw(overview)
        self._spectrum.setVisible(bool(overview.spectra))
        self.alarm.setText(overview.alarm["text"] if overview.alarm else "")
        self.alarm.setVisible(bool(overview.alarm))
        latest = overview.latest_events(_EVENTS)
        lines = [f"{each['t']:.1f} s: {each['text']}" for each in latest]
        if overview.summary and "diagnosis" in overview.summary:
            lines.insert(0, overview.summary["diagnosis"])
        if (text := "\n".join(lines)) != self.events.toPlainText():
            self.events.setPlainText(text)

    def _choose(self, row: int, column: int) -> None:
        self.peak.signal, self.peak.satellite = (
            self.status.table.item(row, n).text() for n in (0, 1)
        )
