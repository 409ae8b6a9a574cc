"""The tracking block."""

import contextlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from gnss_icd.blocks.receive.acquisition import HANDOVER_TAG
from gnss_icd.blocks.runtime.base import SAMPLES_PER_CALL, SYSTEM_PORT, Block, Ports
from gnss_icd.blocks.runtime.inbox import Inbox
from gnss_icd.blocks.runtime.pmts import Pmt, from_pmt
from gnss_icd.blocks.runtime.radio_tags import QUEUE, QueueLevel
from gnss_icd.blocks.runtime.record_streams import RECORD_ITEM, RECORDS_PER_CALL, as_items
from gnss_icd.errors import InputError
from gnss_icd.formats.samples.sample_types import find_sample_type
from gnss_icd.reception.settings import AUTO, Setting
from gnss_icd.reception.tracking.band_tracking import BandTracking
from gnss_icd.reception.tracking.loop_settings import DISCRIMINATORS, LoopSettings
from gnss_icd.signals.band import Band
from gnss_icd.signals.catalog import find_signals, tuned_band
from gnss_icd.signals.description import Signal

_HANDOVERS = pmt.intern("handovers")
_FIXES = pmt.intern("fixes")
_WORK_CALLED_PRODUCE = -2


class tracking(Block):
    def __init__(
        self,
        signal: str | Signal | Iterable[str | Signal] = "gps-l1ca",
        sample_rate: float = 4e6,
        *,
        center_hz: float | None = None,
        interval_s: float = 1.0,
        sample_type: str = "cf32",
        tracking: str = AUTO,
        pll_bandwidth_hz: Setting = AUTO,
        fll_bandwidth_hz: Setting = AUTO,
        dll_bandwidth_hz: Setting = AUTO,
        pll_order: int | str | None = AUTO,
        spacing_chips: Setting = AUTO,
        discriminator: str = DISCRIMINATORS[0],
        integration_s: Setting = AUTO,
    ) -> None:
        """Tracks every satellite that acquisition hands over, together or each with its own loops.

        `signal` may list several of one band. They then share one pass over the samples, which
        several threads make if the load calls for it.

        In: samples of `sample_type`, and the `handovers` of each acquisition block that reads the
        same samples; or else acquisition's tagged output. Out: a stream for each signal, with a
        record for each code period of each satellite; `measurements` of all of them every
        `interval_s`, and lock `events`. The port `aiding` is for the acquisition of the same
        satellites' other signals, `correlations` is for the displays, and `loops` has each
        channel's correlations, discriminators, NCOs and bandwidths. Nothing is computed for a port
        that is not connected.

        Vector tracking follows the oscillator with all satellites together. Given the PVT sink's
        `fixes`, it shares the antenna's motion too. As `tracking`, "auto" is vector, unless the
        PLL's bandwidth or order is set. Bandwidths are noise bandwidths, and the spacing is from
        early to late. What is "auto" or 0 follows the C/N0 or the signal. As `discriminator`,
        "double-delta" resists echoes.

        The PVT sink's `predictions` may come in on `fixes` too. They go on to acquisition's
        `events`.

        If code and carrier show an inverted spectrum, it says so and corrects the `measurements`.
        If it falls behind the radio source, it gives up the least useful channels and says so.
        """
        names = [signal] if isinstance(signal, Signal) else signal
        signals = find_signals(names, [tuned_band(sample_rate, center_hz)])
        super().__init__(
            [find_sample_type(sample_type).item],
            [RECORD_ITEM] * len(signals),
            publishes=["measurements", "events", "aiding", "correlations", "loops", "predictions"],
        )
        band = Band.holding(signals, sample_rate, center_hz)
        loops = LoopSettings(
            tracking,
            pll_bandwidth_hz,
            fll_bandwidth_hz,
            dll_bandwidth_hz,
            pll_order,
            spacing_chips,
            discriminator,
            integration_s,
        )
        self._inbox, self._fixes = Inbox(self.name()), Inbox(self.name())
        self._band = BandTracking(signals, band, interval_s, loops, self._inbox, self._fixes)
        self._unsent: list[NDArray[Any]] = [np.empty(0)] * len(signals)
        self.message_port_register_in(_FIXES)
        self.set_msg_handler(_FIXES, self._on_fix)
        self.message_port_register_in(_HANDOVERS)
        self.set_msg_handler(_HANDOVERS, self._on_handover)
        # GNU Radio would end this block with acquisition, while samples are still to come.
        self.set_msg_handler(SYSTEM_PORT, self._on_system)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._ask_for_large_calls(SAMPLES_PER_CALL, RECORDS_PER_CALL)

    def stop(self) -> bool:
        self._inbox.open_links.clear()
        self._fixes.open_links.clear()
        return super().stop()

    def _accept_link(self, port: Pmt) -> int:
        return (self._fixes if pmt.eq(port, _FIXES) else self._inbox).accept_link()

    def _finish(self) -> None:
        self._band.finish(self._outlet)

    def _on_system(self, message: Pmt) -> None:
        pass

    def _on_handover(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._inbox.put(message):
                self._note_arrival("handovers", record)

    def _on_fix(self, message: Pmt) -> None:
        with self._guard(), contextlib.suppress(InputError):
            if record := self._fixes.put(message):
                self._note_arrival("fixes", record)

    def _needs(self) -> int:
        return 0 if any(map(len, self._unsent)) else 1

    def _work(self, inputs: Ports, outputs: Ports) -> int:
        if self._needs():
            if not (count := self._band.may_take(len(inputs[0]))):
                return self._await_news()
            self._unsent = [*map(as_items, self._take(inputs[0][:count]))]
            self.consume(0, count)
            self._announce_to("events", self._band.events_horizon)
        for port, items in enumerate(self._unsent):
            if count := min(len(items), len(outputs[port])):
                outputs[port][:count] = items[:count]
                self._unsent[port] = items[count:]
                self.produce(port, count)
        return _WORK_CALLED_PRODUCE

    def _take(self, samples: NDArray[Any]) -> list[NDArray[Any]]:
        level, tagged = None, []
        for tag in self._tags(len(samples)):
            if pmt.eq(tag.key, HANDOVER_TAG):
                tagged.append((tag.offset - self._items_read, from_pmt(tag.value)))
            elif pmt.eq(tag.key, QUEUE):
                level = QueueLevel.from_tag(tag.value)
        records = self._band.process(samples, self._outlet, tagged)
        if level:
            self._band.shed(level.held_s, level.is_behind, self._outlet)
        return records
