"""The blocks that take one signal from samples to measurements and messages."""

import itertools
from typing import Any

import pmt

from gnss_icd.blocks.receive.acquisition import acquisition
from gnss_icd.blocks.receive.bit_sync import bit_sync
from gnss_icd.blocks.receive.frame_sync import frame_sync
from gnss_icd.blocks.receive.overlay_wipeoff import overlay_wipeoff
from gnss_icd.blocks.receive.parsers import message_parser
from gnss_icd.blocks.receive.tracking import tracking
from gnss_icd.navigation.time.weeks import DateHint
from gnss_icd.registry import MESSAGES
from gnss_icd.signals.band import Band
from gnss_icd.signals.description import Signal


class Chain:
    def __init__(
        self,
        signal: Signal,
        band: Band,
        interval_s: float,
        date: str | DateHint | None,
        **searching: Any,
    ) -> None:
        """`searching` goes to the acquisition block."""
        rate, center_hz = band.sample_rate, band.center_hz
        self.acquisition = acquisition(signal, rate, center_hz=center_hz, **searching)
        self.tracking = tracking(signal, rate, center_hz=center_hz, interval_s=interval_s)
        self._symbols = overlay_wipeoff(signal) if signal.pilot else bit_sync(signal)
        if stages := MESSAGES[signal.message].stages:
            self._frames = stages(signal, date)
        else:
            self._frames = [frame_sync(signal), message_parser(signal.message, date)]
        self.parser = self._frames[-1]

    def connect(self, parent: Any, samples: Any) -> None:
        parent.connect(samples, self.acquisition, self.tracking, self._symbols, self._frames[0])
        parent.msg_connect(self.tracking, "events", self.acquisition, "events")
        for earlier, later in itertools.pairwise(self._frames):
            (port,) = pmt.to_python(earlier.message_ports_out())
            parent.msg_connect(earlier, port, later, port)

    def record_ports(self) -> list[tuple[Any, str]]:
        """The ports whose records `receive --json` prints."""
        return [
            (self.acquisition, "acquisitions"),
            (self.tracking, "events"),
            (self.parser, "messages"),
        ]

    def aiding_ports(self) -> list[tuple[Any, str]]:
        return [(self.tracking, "aiding"), (self.parser, "messages")]
