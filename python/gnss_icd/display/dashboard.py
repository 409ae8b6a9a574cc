# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt widget that shows a whole receiver."""

from PyQt5 import QtCore, QtWidgets

from gnss_icd.display import widgets
from gnss_icd.display.overview import Overview

_EVENTS = 50
_ALARM = "background: #b3261e; color: white; padding: 6px"


class Dashboard(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.status, self.peak = widgets.StatusTable(), widgets.CorrelationPlot()
        self.alarm, self.events = QtWidgets.QLabel(), QtWidgets.QPlainTextEdit()
        self._plots = (
            widgets.SkyPlot(),
            widgets.Cn0Bars(),
            widgets.PositionPlot(),
            widgets.SpectrumPlot(),
            self.peak,
        )
        self.alarm.setTextFormat(QtCore.Qt.PlainText)
        self.alarm.setWordWrap(True)
        self.alarm.setStyleSheet(_ALARM)
        self.events.setReadOnly(True)
        self.events.setPlaceholderText("Events")
        self.status.headline.setStyleSheet("font-weight: bold")
        self.status.table.setSelectionBehavior(self.status.table.SelectRows)
        self.status.table.cellClicked.connect(self._choose)
        self.status.layout().setContentsMargins(0, 0, 0, 0)

        layout = QtWidgets.QGridLayout(self)
        layout.addWidget(self.status.headline, 0, 0, 1, 4)
        layout.addWidget(self.alarm, 1, 0, 1, 4)
        places = (2, 0), (2, 1), (2, 2), (2, 3), (3, 2)
        for each, place in zip(self._plots, places, strict=True):
            each.setMinimumSize(260, 260)
            layout.addWidget(each, *place)
        layout.addWidget(self.status, 3, 0, 1, 2)
        layout.addWidget(self.events, 3, 3)
        for n in range(4):
            layout.setColumnStretch(n, 1)
            layout.setRowStretch(n, n // 2)

    def draw(self, overview: Overview) -> None:
        for each in (self.status, *self._plots):
            each.draw(overview)
        self.alarm.setText(overview.alarm["text"] if overview.alarm else "")
        self.alarm.setVisible(bool(overview.alarm))
        latest = list(overview.events)[: -_EVENTS - 1 : -1]
        lines = [f"{each['t']:.1f} s: {each['text']}" for each in latest]
        if overview.summary and "diagnosis" in overview.summary:
            lines.insert(0, overview.summary["diagnosis"])
        if (text := "\n".join(lines)) != self.events.toPlainText():
            self.events.setPlainText(text)

    def _choose(self, row: int, column: int) -> None:
        self.peak.signal, self.peak.satellite = (
            self.status.table.item(row, n).text() for n in (0, 1)
        )
