"""The Qt display blocks. Each gives its widget through `qwidget()`."""

import threading
from typing import Any

from gnss_icd.blocks.io.writer_sinks import WriterSink
from gnss_icd.datatypes import Record
from gnss_icd.display.overview import Overview
from gnss_icd.errors import InputError
from gnss_icd.navigation.prn_lists import read_prns

_REFRESH_MS = 300


class _Display(WriterSink):
    """Records come on GNU Radio's thread, and are drawn on Qt's."""

    def __init__(self, widget: str, takes: tuple[str, ...]) -> None:
        from PyQt5 import QtCore, QtWidgets

        if QtWidgets.QApplication.instance() is None:
            raise InputError("a display needs a QApplication; in Companion, generate for QT GUI")
        from gnss_icd.display import widgets

        self._overview, self._lock, self._is_stale = Overview(), threading.Lock(), True
        super().__init__(self._overview, takes)
        self._widget = getattr(widgets, widget)()
        self._timer = QtCore.QTimer(self._widget)
        self._timer.timeout.connect(self._refresh)
        self._timer.start(_REFRESH_MS)

    def qwidget(self) -> Any:
        return self._widget

    def _handle(self, records: list[Record]) -> None:
        with self._lock:
            super()._handle(records)
            self._is_stale = True

    def _refresh(self) -> None:
        with self._lock:
            if self._is_stale:
                self._is_stale = False
                self._widget.draw(self._overview)


class _SatelliteDisplay(_Display):
    def __init__(self, widget: str, prn: int, satellite: str) -> None:
        super().__init__(widget, ("correlations",))
        self.set_prn(prn)
        self.set_satellite(satellite)

    def set_satellite(self, satellite: str) -> None:
        (named, *more) = read_prns(satellite) if satellite.strip() else [None]
        if more or isinstance(named, int):
            raise InputError(f"name one satellite with its letter, such as G05, not {satellite!r}")
        self._widget.satellite, self._is_stale = str(named or ""), True

    def set_prn(self, prn: int) -> None:
        self._widget.prn, self._is_stale = prn, True


class sky_plot(_Display):
    """Shows where the satellites of the latest fix are; grey ones are left out of it.

    In: `records`, with the fixes.
    """

    def __init__(self) -> None:
        super().__init__("SkyPlot", ("records",))


class cn0_bars(_Display):
    """Shows each tracked signal's C/N0; grey ones are not in phase lock.

    In: `observables`, or tracking's measurements.
    """

    def __init__(self) -> None:
        super().__init__("Cn0Bars", ("observables",))


class iq_plot(_SatelliteDisplay):
    """Shows one satellite's data prompts, in standard deviations of the noise.

    In: tracking's `correlations`. A `prn` of 0 is the first that is tracked. Where several systems
    share a PRN, name the `satellite` instead, such as "E11".
    """

    def __init__(self, prn: int = 0, satellite: str = "") -> None:
        super().__init__("IqPlot", prn, satellite)


class correlation_plot(_SatelliteDisplay):
    """Shows the shape of one satellite's correlation peak, which multipath distorts.

    In: tracking's `correlations`. A `prn` of 0 is the first that is tracked. Where several systems
    share a PRN, name the `satellite` instead, such as "E11".
    """

    def __init__(self, prn: int = 0, satellite: str = "") -> None:
        super().__init__("CorrelationPlot", prn, satellite)


class position_plot(_Display):
    """Shows the scatter of the fixes, or the track of a moving receiver.

    In: `records`, with the fixes.
    """

    def __init__(self) -> None:
        super().__init__("PositionPlot", ("records",))


class status_table(_Display):
    """Shows the latest fix, and each channel's lock, messages and use.

    In: `observables`, and `records` with the messages, events and fixes.
    """

    def __init__(self) -> None:
        super().__init__("StatusTable", ("observables", "records"))
