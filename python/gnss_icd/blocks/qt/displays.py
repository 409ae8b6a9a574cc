# SPDX-License-Identifier: GPL-3.0-or-later
"""The Qt display blocks. Each gives its widget through `qwidget()`."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from gnss_icd.blocks.io.writer_sinks import WriterSink
from gnss_icd.display.overview import Overview
from gnss_icd.errors import InputError
from gnss_icd.navigation.prn_lists import read_prns
from gnss_icd.navigation.systems import Satellite
from gnss_icd.records import Record

_log = logging.getLogger(__name__)

_REFRESH_MS = 300
# Drawing holds Python's lock, which the receiver needs. So a display rests this many times as long.
_REST = 10
# By the type of record. The others are on `records`.
_PORTS = {
    "observables": "observables",
    "measurements": "observables",
    "break": "observables",
    "correlations": "correlations",
    "loops": "loops",
    "spectrum": "spectra",
}


def new_widget(name: str, refresh: Callable[[], None]) -> Any:
    """Qt calls `refresh` on its own thread, for as long as the widget lives."""
    from PyQt5 import QtCore, QtWidgets

    if QtWidgets.QApplication.instance() is None:
        raise InputError("a display needs a QApplication; in Companion, generate for QT GUI")
    from gnss_icd.display import dashboard, receiver_widgets, widgets

    widget = (vars(widgets) | vars(receiver_widgets) | vars(dashboard))[name]()
    timer = QtCore.QTimer(widget)

    def refresh_and_rest() -> None:
        began_s = time.monotonic()
        refresh()
        timer.setInterval(max(_REFRESH_MS, round(1000 * _REST * (time.monotonic() - began_s))))

    timer.timeout.connect(refresh_and_rest)
    timer.start(_REFRESH_MS)
    return widget


def one_satellite(text: str) -> Satellite | None:
    (named, *more) = read_prns(text) if text.strip() else [None]
    if more or isinstance(named, int):
        raise InputError(f"name one satellite with its letter, such as G05, not {text!r}")
    return named


class _Display(WriterSink):
    """Records come on GNU Radio's thread, and are drawn on Qt's."""

    def __init__(self, widget: str, takes: tuple[str, ...]) -> None:
        self._overview, self._lock, self._is_stale = Overview(), threading.Lock(), True
        super().__init__(self._overview, takes)
        self._widget = new_widget(widget, self._refresh)
        self._takes, self._wrong = takes, set[str]()

    def qwidget(self) -> Any:
        return self._widget

    def _handle(self, records: list[Record]) -> None:
        with self._lock:
            super()._handle(records)
            self._is_stale = True
            ports = {_PORTS.get(str(each.get("type")), "records") for each in records}
            for port in sorted(ports - {*self._takes} - self._wrong):
                self._wrong.add(port)
                wanted = " and ".join(f"'{each}'" for each in self._takes)
                text = "%s is connected to '%s', which it does not draw; connect %s instead"
                _log.warning(text, self.name(), port, wanted)

    def _refresh(self) -> None:
        with self._lock:
            if self._is_stale:
                self._is_stale = False
                self._widget.draw(self._overview)
                if self._wrong and hasattr(self._widget, "retitle"):
                    self._widget.retitle(f": connect {self._takes[0]}, not {min(self._wrong)}")


class _SatelliteDisplay(_Display):
    def __init__(self, widget: str, prn: int, satellite: str, takes: str = "correlations") -> None:
        super().__init__(widget, (takes,))
        self.set_prn(prn)
        self.set_satellite(satellite)

    def set_satellite(self, satellite: str) -> None:
        self._widget.satellite, self._is_stale = str(one_satellite(satellite) or ""), True

    def set_prn(self, prn: int) -> None:
        self._widget.prn, self._is_stale = prn, True


class sky_plot(_Display):
    def __init__(self) -> None:
        """Shows where the satellites of the latest fix are; grey ones are left out of it.

        In: `records`, with the fixes.
        """
        super().__init__("SkyPlot", ("records",))


class cn0_bars(_Display):
    def __init__(self) -> None:
        """Shows each tracked signal's C/N0; grey ones are not in phase lock.

        In: `observables`, or tracking's measurements.
        """
        super().__init__("Cn0Bars", ("observables",))


class iq_plot(_SatelliteDisplay):
    def __init__(self, prn: int = 0, satellite: str = "") -> None:
        """Shows one satellite's data prompts, in standard deviations of the noise.

        In: tracking's `correlations`. A `prn` of 0 is the first that is tracked. Where several
        systems share a PRN, name the `satellite` instead, such as "E11".
        """
        super().__init__("IqPlot", prn, satellite)


class correlation_plot(_SatelliteDisplay):
    def __init__(self, prn: int = 0, satellite: str = "") -> None:
        """Shows the shape of one satellite's correlation peak, which multipath distorts.

        In: tracking's `correlations`. A `prn` of 0 is the first that is tracked. Where several
        systems share a PRN, name the `satellite` instead, such as "E11".
        """
        super().__init__("CorrelationPlot", prn, satellite)


class loop_plot(_SatelliteDisplay):
    def __init__(self, prn: int = 0, satellite: str = "") -> None:
        """Shows one satellite's PLL and DLL discriminators and its Doppler, over the last 20 s.

        In: tracking's `loops`. A `prn` of 0 is the first that is tracked. Where several systems
        share a PRN, name the `satellite` instead, such as "E11".
        """
        super().__init__("LoopPlot", prn, satellite, "loops")


class position_plot(_Display):
    def __init__(self) -> None:
        """Shows the scatter of the fixes, or the track of a moving receiver.

        In: `records`, with the fixes.
        """
        super().__init__("PositionPlot", ("records",))


class status_table(_Display):
    def __init__(self) -> None:
        """Shows the latest fix, and each channel's lock, messages and use.

        In: `observables`, and `records` with the messages, events and fixes.
        """
        super().__init__("StatusTable", ("observables", "records"))


class spectrum_plot(_Display):
    def __init__(self) -> None:
        """Shows the input's spectrum as it came, before interference is taken out.

        In: the `spectra` of the receiver or of the conditioner.
        """
        super().__init__("SpectrumPlot", ("spectra",))


class dashboard(_Display):
    def __init__(self) -> None:
        """Shows a whole receiver: fix, alarm, sky, C/N0, track, spectrum, channels and events.

        In: the receiver's `records`, `observables`, `correlations` and `spectra`; it shows what it
        is sent. A click on a channel shows that one's correlation peak.
        """
        super().__init__("Dashboard", ("records", "observables", "correlations", "spectra"))
