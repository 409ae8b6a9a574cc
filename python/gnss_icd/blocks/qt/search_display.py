# SPDX-License-Identifier: GPL-3.0-or-later
"""The display of the search surface."""

import logging
import threading
import time
from collections.abc import Iterable

import numpy as np

from gnss_icd.blocks.qt.displays import new_widget, one_satellite
from gnss_icd.blocks.runtime.base import Block, Ports
from gnss_icd.blocks.runtime.pmts import Pmt, from_message
from gnss_icd.datatypes import Samples, Values
from gnss_icd.diagnostics import surface
from gnss_icd.formats.samples.sample_types import convert, find_sample_type
from gnss_icd.navigation.systems import SYSTEMS, Satellite
from gnss_icd.reception.frontend.sample_quality import finite
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.channels import tracked_prn
from gnss_icd.signals.description import Signal, cheapest_to_search, searched_alone

_log = logging.getLogger(__name__)

_INTERVAL_S = 1.0
# It rests this many times as long as a surface took, so that the receiver has the processor.
_REST = 5
_COLUMNS = 256


class search_plot(Block):
    def __init__(
        self,
        signals: str | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        satellite: str = "",
        sample_type: str = "cf32",
    ) -> None:
        """Shows one satellite's correlation power over Doppler and code delay, once a second.

        In: samples of `sample_type`, and optionally the receiver's `observables`, which centre the
        plot on the tracked Doppler. `satellite` is a name such as "G05". If it is empty, the plot
        shows the first that is tracked. It works beside the stream, and never holds it up.
        """
        super().__init__([find_sample_type(sample_type).item])
        chosen = find_signals(signals, [tuned_band(sample_rate, center_hz)])
        self._band = Band.holding(chosen, sample_rate, center_hz)
        self._usual, self._signals = cheapest_to_search(chosen), searched_alone(chosen)
        self._dopplers_hz: dict[Signal, dict[int, float]] = {each: {} for each in self._signals}
        self._window: Samples = np.empty(
            max(surface.usual_samples(each, self._band) for each in self._signals), np.complex64
        )
        self._filled = self._skipped = 0
        self._worker: threading.Thread | None = None
        self._rests_until = 0.0
        self._latest: tuple[str, surface.SearchSurface] | None = None
        self.set_satellite(satellite)
        self._widget = new_widget("SearchPlot", self._refresh)
        self._listen("observables", self._on_observables)

    def qwidget(self) -> object:
        return self._widget

    def set_satellite(self, satellite: str) -> None:
        named = one_satellite(satellite)
        if named and not any(SYSTEMS[named.system].host == each.system for each in self._signals):
            # An exception from a chooser's callback would end the whole program.
            _log.warning("%s sends none of the signals that the search plot has", named)
            named = None
        self._satellite = named

    def _on_observables(self, message: Pmt) -> None:
        record: Values = from_message(message) or {}
        with self._guard():
            for signal in (each for each in self._signals if each.name == record.get("signal")):
                tracked = record.get("satellites") or ()
                self._dopplers_hz[signal] = {
                    tracked_prn(e): e["doppler_hz"] or 0.0 for e in tracked
                }

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        samples = inputs[0]
        self.consume(0, len(samples))
        if self._skipped > 0 or time.monotonic() < self._rests_until:
            self._skipped -= len(samples)
            return 0
        room = self._window[self._filled : self._filled + len(samples)]
        convert(samples[: len(room)], room)
        self._filled += len(room)
        if self._filled == len(self._window):
            self._filled, self._skipped = 0, round(_INTERVAL_S * self._band.sample_rate)
            self._rests_until = np.inf
            arguments = finite(self._window), *self._shown()
            self._worker = threading.Thread(target=self._compute, args=arguments)
            self._worker.start()
        return 0

    def _shown(self) -> tuple[Signal, int]:
        if named := self._satellite:
            return next(
                each for each in self._signals if each.system == SYSTEMS[named.system].host
            ), named.prn
        tracked = ((signal, prn) for signal, own in self._dopplers_hz.items() for prn in own)
        return next(tracked, (self._usual, self._usual.default_prns[0]))

    def _compute(self, samples: Samples, signal: Signal, prn: int) -> None:
        began = time.monotonic()
        with self._guard():
            (prn,) = self._band.tracked_prns(signal, [prn]) or [prn]
            dopplers_hz = surface.dopplers_around(signal, self._dopplers_hz[signal].get(prn, 0.0))
            own = samples[: surface.usual_samples(signal, self._band)]
            found = surface.search_surface(own, self._band, signal, prn, dopplers_hz)
            name = f"{signal.name} {Satellite.of(signal.system, prn)}"
            self._latest = name, found.reduced(_COLUMNS)
        self._rests_until = began + (1 + _REST) * (time.monotonic() - began)

    def _close(self) -> None:
        if self._worker:
            self._worker.join()

    def _refresh(self) -> None:
        latest, self._latest = self._latest, None
        if latest:
            self._widget.show_surface(*latest)
